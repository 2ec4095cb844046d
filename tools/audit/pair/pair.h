/* One moment of an application, as it drew it for an SDR display and for an HDR one. Both pictures
 * are averaged over a grid of cells, which takes out dither and makes their size matter little. */
#ifndef HDRSINK_TOOLS_AUDIT_PAIR_PAIR_H
#define HDRSINK_TOOLS_AUDIT_PAIR_PAIR_H

#include "tools/audit/pair/rgb.h"
#include "tools/image/image.h"

/* An SDR channel from here up may have been clipped. */
#define PAIR_SDR_CLIPPED 0.97F
/* From here up, a tone mapper may have put what is twice as bright as white. */
#define PAIR_SDR_SHOULDER 0.4F

struct cell {
    struct rgb sdr; /* BT.709, where white is 1 */
    struct rgb hdr; /* BT.2020, in nits */
    bool even;      /* no edge runs through it in either picture */
    uint8_t marks;  /* bit n: it offends against enum aspect n */
};

struct pair {
    const struct decoded_image *sdr, *hdr; /* borrowed */
    struct image_light *sdr_light, *hdr_light;
    struct color_space_info space; /* of the HDR swapchain */
    struct extent grid;
    uint32_t cell_size; /* in pixels; what is left over at the right and the bottom is in no cell */
    struct cell *cells; /* row by row */
    size_t cell_count;
    struct rgb_matrix to_bt709, to_bt2020;
};

/* The images have one extent. False without memory; finish the pair even then. */
bool pair_init(struct pair *pair, const struct decoded_image *sdr, const struct decoded_image *hdr);
void pair_finish(struct pair *pair);

/* The cell that holds a pixel, or the nearest one. */
struct cell *pair_cell_at(const struct pair *pair, uint32_t x, uint32_t y);
/* How much of the SDR picture's contrast one rising curve of the HDR picture's light accounts for,
 * from 0 to 1. Every tone curve and every wrong encoding is such a curve; another scene is not.
 * Negative if the SDR picture has no contrast. */
double pair_likeness(const struct pair *pair);

/* The value below which `share` of them lie. It sorts them, and there is at least one. */
float pair_quantile(float *values, size_t count, double share);
double pair_srgb_encode(double light);

#endif
