#include "core/color/kernel_choice.h"

#include "core/color/kernels_avx2.h"
#include "core/color/kernels_avx512.h"

void kernels_choose(struct kernels *kernels, enum cpu_level level)
{
    kernels_init_plain(kernels);
    if (level >= CPU_AVX2)
        kernels_override_avx2(kernels);
    if (level >= CPU_AVX512)
        kernels_override_avx512(kernels);
}
