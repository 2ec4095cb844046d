/* One value of many by its rank, with no sorting. */
#ifndef HDRSINK_TOOLS_DIFFERENCE_PERCENTILE_H
#define HDRSINK_TOOLS_DIFFERENCE_PERCENTILE_H

#include <stddef.h>

/* The value that has `above` others before it in falling order. None is negative or NaN, and there
 * are more than `above`. It is quickest where those are few. */
float percentile_from_top(const float *values, size_t count, size_t above);

#endif
