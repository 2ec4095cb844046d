/* The rows of both images around the one being measured, as ITP points, converted when they are
 * first needed. Each has its first and its last point once more, just outside it. */
#ifndef HDRSINK_TOOLS_DIFFERENCE_NEIGHBOURHOOD_H
#define HDRSINK_TOOLS_DIFFERENCE_NEIGHBOURHOOD_H

#include "tools/difference/difference.h"

/* Start with the first four. */
struct neighbourhood {
    const struct difference *difference;
    uint32_t reach; /* so many rows either way stay at hand; at most SHIFT_LIMIT */
    float flare;    /* nits that are added to each channel */
    float *memory;  /* borrowed, of neighbourhood_size */
    uint32_t held[2 * SHIFT_LIMIT + 1]; /* the row in each slot, plus 1 */
};

/* In bytes. */
size_t neighbourhood_size(uint32_t width, uint32_t reach);
struct itp_row neighbourhood_row(struct neighbourhood *around, uint32_t y, enum side side);

#endif
