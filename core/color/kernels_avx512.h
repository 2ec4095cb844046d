/* The kernels for x86-64 with AVX-512. */
#ifndef HDRSINK_CORE_COLOR_KERNELS_AVX512_H
#define HDRSINK_CORE_COLOR_KERNELS_AVX512_H

#include "core/color/kernels.h"

/* Only at CPU_AVX512. */
void kernels_override_avx512(struct kernels *kernels);

#endif
