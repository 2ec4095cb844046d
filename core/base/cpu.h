/* Which vector code this CPU runs. */
#ifndef HDRSINK_CORE_BASE_CPU_H
#define HDRSINK_CORE_BASE_CPU_H

#include <stdbool.h>

/* With BMI2 and F16C. */
bool cpu_has_avx2(void);
/* Compiles a function for such a CPU. */
#ifdef __x86_64__
#define CPU_TARGET_AVX2 __attribute__((target("avx2,bmi2,f16c")))
#define CPU_INLINE_AVX2 CPU_TARGET_AVX2 __attribute__((always_inline)) inline
#else
#define CPU_TARGET_AVX2
#endif

#endif
