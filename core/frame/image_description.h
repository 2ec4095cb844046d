/* What a Wayland client has told its compositor of the meaning of a surface's pixels. */
#ifndef HDRSINK_CORE_FRAME_IMAGE_DESCRIPTION_H
#define HDRSINK_CORE_FRAME_IMAGE_DESCRIPTION_H

#include "core/color/color_space.h"
#include "core/frame/metadata.h"

/* It travels from the compositor to the driver as bytes, so every field has four. */
struct image_description {
    uint32_t transfer;    /* an enum transfer */
    uint32_t is_extended; /* floats below 0 and above 1 have a meaning */
    struct primaries primaries;
    float nits; /* of 1.0; 0: `sdr-white` */
};

/* Of a colour space that has primaries of its own. */
struct image_description image_description_of(enum color_space space);
/* Whether pixels can be decoded by it. */
bool image_description_is_valid(const struct image_description *description);
/* The first colour space that means the same, or else SPACE_PASS_THROUGH. */
enum color_space image_description_space(const struct image_description *description);
/* The row of that colour space, or else one whose primaries point into `description`. */
struct color_space_info image_description_info(const struct image_description *description);
const char *image_description_transfer_name(const struct image_description *description);

/* The object that the journal holds. Only a valid one is read. */
void image_description_write_json(struct json_out *out, const char *key,
                                  const struct image_description *description);
bool image_description_read_json(const json_t *object, struct image_description *description,
                                 struct error *error);

#endif
