/* The best kernels for this CPU. */
#ifndef HDRSINK_CORE_COLOR_KERNEL_CHOICE_H
#define HDRSINK_CORE_COLOR_KERNEL_CHOICE_H

#include "core/color/kernels.h"

/* The plain set, overridden where `vector` is set and this CPU allows. */
void kernels_choose(struct kernels *kernels, bool vector);

#endif
