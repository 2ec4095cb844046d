/* The kernels for x86-64 with AVX2. */
#ifndef HDRSINK_CORE_COLOR_KERNELS_AVX2_H
#define HDRSINK_CORE_COLOR_KERNELS_AVX2_H

#include "core/base/cpu.h"
#include "core/color/kernels.h"

/* Only where cpu_has_avx2 says so. */
void kernels_override_avx2(struct kernels *kernels);

#endif
