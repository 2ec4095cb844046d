/* A few rectangles that cover all that was added to them. */
#ifndef HDRSINK_TOOLS_TEST_REGIONS_H
#define HDRSINK_TOOLS_TEST_REGIONS_H

#include "core/frame/frame.h"

enum { REGION_LIMIT = 6 };

/* A zeroed one is empty. No two of its rectangles touch. */
struct regions {
    struct region list[REGION_LIMIT];
    size_t count;
};

/* Joins what touches, and beyond the limit those two that take in the least with them. */
void regions_add(struct regions *regions, struct region region);
uint64_t regions_area(const struct regions *regions);

#endif
