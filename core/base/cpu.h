/* Which vector code this CPU runs. */
#ifndef HDRSINK_CORE_BASE_CPU_H
#define HDRSINK_CORE_BASE_CPU_H

#include <stdbool.h>

/* Each has all that the one before has. */
enum cpu_level {
    CPU_PLAIN,
    CPU_AVX2,   /* with BMI2 and F16C */
    CPU_AVX512, /* as Ice Lake and Zen 4 have it; older CPUs slow down for it */
};

/* The highest one, or CPU_PLAIN without `vector`. It heeds glibc's mask, so that
 * GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX512F shows how a CPU without AVX-512 fares. */
enum cpu_level cpu_level(bool vector);
bool cpu_has_avx2(void);

/* These compile a function for such a CPU. */
#ifdef __x86_64__
#define CPU_TARGET_AVX2 __attribute__((target("avx2,bmi2,f16c")))
#define CPU_INLINE_AVX2 CPU_TARGET_AVX2 __attribute__((always_inline)) inline
#define CPU_TARGET_AVX512                                                                          \
    __attribute__((target("avx2,bmi2,f16c,avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,"          \
                          "avx512vbmi2,avx512vnni,gfni")))
#define CPU_INLINE_AVX512 CPU_TARGET_AVX512 __attribute__((always_inline)) inline
#else
#define CPU_TARGET_AVX2
#define CPU_TARGET_AVX512
#endif

#endif
