/* What a container says about its pixels, and how that becomes the fields of an image. This is the
 * reader's inside: others use tools/image/image.h. */
#ifndef HDRSINK_TOOLS_IMAGE_IMAGE_TAGS_H
#define HDRSINK_TOOLS_IMAGE_IMAGE_TAGS_H

#include "core/base/cursor.h"
#include "tools/image/decoded_image.h"

/* One of the two standard metadata records, in the file's memory. */
struct wire_record {
    const uint8_t *bytes; /* NULL where there is none */
    const struct metadata_wire *wire;
};

/* Start from zero, and finish `json` afterwards. */
struct image_tags {
    bool has_cicp;
    struct cicp cicp;
    bool cicp_is_weak; /* only the AV1 stream gave it, and so a profile outranks it */
    bool has_profile_cicp;
    struct cicp profile_cicp;
    bool says_srgb; /* in some other way than by CICP */
    struct wire_record mastering, light_levels;
    struct buffer json; /* empty where there is none */
};

/* Sets the colour and the metadata of `image`. Fails on a code that is not supported. */
bool image_tags_apply(const struct image_tags *tags, struct decoded_image *image,
                      struct error *error);

/* Takes the name and the code points of an ICC profile. `label` is the container's for it, or "".
 */
void image_tags_take_profile(struct image_tags *tags, struct cursor profile, const char *label,
                             struct decoded_image *image);

/* Sets the size, if it is within the limits. */
bool image_set_extent(struct decoded_image *image, uint32_t width, uint32_t height,
                      struct error *error);
/* Makes room for the samples, and for `beyond_range` if `cicp` calls for it. */
bool image_allocate(struct decoded_image *image, struct error *error);
/* Adds a warning, unless the image has the same one or is full. */
void image_warn(struct decoded_image *image, const char *format, ...) PRINTF_LIKE(2, 3);

/* Each fills a zeroed image from a file that starts with its format's signature. */
bool image_png_decode(struct cursor file, struct decoded_image *image, struct error *error);
bool image_avif_decode(struct cursor file, struct decoded_image *image, struct error *error);

#endif
