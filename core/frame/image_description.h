/* What a Wayland client has told its compositor of a surface's pixels. */
#ifndef HDRSINK_CORE_FRAME_IMAGE_DESCRIPTION_H
#define HDRSINK_CORE_FRAME_IMAGE_DESCRIPTION_H

#include <stdint.h>

#include "core/frame/metadata.h"

/* It travels from the compositor to the driver as bytes, so every field has four. */
struct image_description {
    uint32_t transfer;    /* an enum transfer */
    uint32_t is_extended; /* floats below 0 and above 1 have a meaning */
    struct primaries primaries;
    float nits; /* of 1.0; 0: `sdr-white` */
    uint32_t has_metadata;
    struct metadata metadata; /* 0 where the client gave none */
};

/* What a surface without a description holds. */
struct image_description image_description_srgb(void);
/* Whether pixels can be decoded by it. */
bool image_description_is_valid(const struct image_description *description);
bool image_description_identical(const struct image_description *a,
                                 const struct image_description *b);
/* Whether it can be brighter than SDR white. */
bool image_description_is_hdr(const struct image_description *description);
/* Writes the object that the journal holds. The metadata is not part of it. */
void image_description_write_json(struct json_out *out, const char *key,
                                  const struct image_description *description);

#endif
