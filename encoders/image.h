/* One reader for PNG and AVIF, ours and other programs'. Content decides the format. */
#ifndef HDRSINK_ENCODERS_IMAGE_H
#define HDRSINK_ENCODERS_IMAGE_H

#include "core/frame.h"
#include "core/metadata_wire.h"

struct image {
    const char *container; /* "PNG" or "AVIF" */
    struct extent extent;
    /* R, G, B of each pixel, row by row: full-range signals, each the nearest 16-bit code. */
    uint16_t *samples;
    uint32_t bits; /* how many of them the file holds, by its depth or its sBIT */

    struct cicp cicp; /* as the file states it, or sRGB's where it does not */
    bool tagged;      /* false: sRGB was assumed */
    struct signal_meaning meaning;

    /* The metadata is exact where the embedded JSON gave it, and else from the standard fields. */
    struct hdr_state hdr;
    bool has_json;                    /* without it, local dimming and HDR Vivid are unknown */
    const struct metadata_wire *wire; /* the fields that limit its precision; NULL where exact */
};

/* The error is one line with the path and the cause. Finish the image even if these fail. Safe on
 * any thread. */
bool image_read(const char *path, struct image *image, struct error *error);
bool image_decode(const uint8_t *data, size_t size, struct image *image, struct error *error);
void image_finish(struct image *image);

/* Decodes samples to absolute light. Unchanging once made; NULL without memory. */
struct image_light *image_light_create(const struct image *image);
void image_light_destroy(struct image_light *light);
/* `count` pixels to linear BT.2020 R, G, B in nits, not clipped. */
void image_light_row(const struct image_light *light, const uint16_t *samples, size_t count,
                     float *nits);

#endif
