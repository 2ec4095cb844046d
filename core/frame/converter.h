/* Turns rows of swapchain pixels into the samples that a file stores, and measures their light. */
#ifndef HDRSINK_CORE_FRAME_CONVERTER_H
#define HDRSINK_CORE_FRAME_CONVERTER_H

#include "core/color/kernels.h"
#include "core/frame/frame.h"

/* Stored rows are R, G, B, big-endian, scaled to the whole range of `sample_size` bytes. */
struct sample_layout {
    struct cicp cicp;
    uint32_t sample_size;      /* 1 or 2 */
    uint32_t significant_bits; /* 8, 10 or 16; below 16 the samples are the source's own codes */
};

/* Unchanging once made, so any number of threads may use one. */
struct converter;

/* With `keep_source` the codes stay as they are where H.273 can label them; all else becomes PQ.
 * NULL without memory. */
struct converter *converter_create(const struct frame_info *frame, bool keep_source,
                                   const struct kernels *kernels);
void converter_destroy(struct converter *converter);
/* Whether it also serves this frame. */
bool converter_suits(const struct converter *converter, const struct frame_info *frame);
const struct sample_layout *converter_layout(const struct converter *converter);
/* Writes count * 3 samples. With `out` NULL it only measures. */
void converter_row(const struct converter *converter, const uint8_t *pixels, size_t count,
                   uint8_t *out, struct tally *tally);

#endif
