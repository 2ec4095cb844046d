#include "core/color/kernel_choice.h"

#include "core/base/cpu.h"
#include "core/color/kernels_avx2.h"

void kernels_choose(struct kernels *kernels, bool vector)
{
    kernels_init_plain(kernels);
    if (vector && cpu_has_avx2())
        kernels_override_avx2(kernels);
}
