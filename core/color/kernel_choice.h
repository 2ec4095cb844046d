/* The best kernels for this CPU. */
#ifndef HDRSINK_CORE_COLOR_KERNEL_CHOICE_H
#define HDRSINK_CORE_COLOR_KERNEL_CHOICE_H

#include "core/base/cpu.h"
#include "core/color/kernels.h"

/* The plain set, overridden by those up to `level`, which this CPU must have. */
void kernels_choose(struct kernels *kernels, enum cpu_level level);

#endif
