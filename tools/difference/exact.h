/* Whether two pixels are the same at the smaller of their images' bit depths. Where the images are
 * encoded differently, the finer one's light must round to the coarser one's codes. */
#ifndef HDRSINK_TOOLS_DIFFERENCE_EXACT_H
#define HDRSINK_TOOLS_DIFFERENCE_EXACT_H

#include "tools/image/image.h"

enum side { GOLDEN, ACTUAL, SIDE_COUNT };

struct exact {
    enum side coarse;
    uint32_t largest_code;
    enum transfer transfer;
    struct color_matrix from_nits; /* to the coarse image's relative linear light */
    double *edges; /* the light at which each code starts, and the last ends; NULL if alike */
};

/* False without memory. Finish it even then. */
bool exact_init(struct exact *exact, const struct decoded_image *const images[SIDE_COUNT]);
void exact_finish(struct exact *exact);
/* Takes one pixel of each side, as samples and as BT.2020 nits. */
bool exact_holds(const struct exact *exact, const uint16_t *const samples[SIDE_COUNT],
                 const float *const nits[SIDE_COUNT]);

#endif
