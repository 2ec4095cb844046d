/* The difference between two images of one size, pixel by pixel. measuring.h fills it in. */
#ifndef HDRSINK_TOOLS_DIFFERENCE_DIFFERENCE_H
#define HDRSINK_TOOLS_DIFFERENCE_DIFFERENCE_H

#include "tools/difference/criteria.h"
#include "tools/difference/exact.h"
#include "tools/difference/tables.h"

/* Of the pixels that are not left out. */
struct difference_summary {
    uint64_t compared, over, forgiven;
    float max, mean, percentile_99;
    struct region box; /* around those that are over */
    uint32_t worst_x, worst_y;
    float worst_nits[SIDE_COUNT][3];
};

enum pixel_verdict {
    PIXEL_PASSES,
    PIXEL_OVER,
    PIXEL_LEFT_OUT,
    PIXEL_FORGIVEN, /* beyond the threshold, but --perceptual lets it pass */
    PIXEL_MARKED,   /* one of the two, by the size of its patch; none is left in the end */
    PIXEL_VERDICT_COUNT,
};

struct difference_row {
    bool measured;
    uint32_t compared;
    float max;
    double sum;
};

struct difference {
    const struct criteria *criteria; /* these three are borrowed */
    struct tables *tables;
    const struct decoded_image *images[SIDE_COUNT];
    struct extent extent;
    float *delta_e;    /* of each pixel; 0 where it is left out */
    uint8_t *verdicts; /* of each pixel, an enum pixel_verdict */

    struct image_light *lights[SIDE_COUNT];
    bool same_coding; /* equal samples are equal light */
    struct exact exact;
    struct difference_row *rows;
};

/* False without memory. Finish it even then. */
bool difference_init(struct difference *difference, const struct criteria *criteria,
                     struct tables *tables, const struct decoded_image *golden,
                     const struct decoded_image *actual);
void difference_finish(struct difference *difference);

#endif
