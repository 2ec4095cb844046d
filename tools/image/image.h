/* One reader for PNG and AVIF, ours and other programs'. Content decides the format. */
#ifndef HDRSINK_TOOLS_IMAGE_IMAGE_H
#define HDRSINK_TOOLS_IMAGE_IMAGE_H

#include "core/color/measure.h"
#include "tools/image/decoded_image.h"

/* The error is one line with the path and the cause. Finish the image even if these fail. Safe on
 * any thread. */
bool image_read(const char *path, struct decoded_image *image, struct error *error);
bool image_decode(const uint8_t *data, size_t size, struct decoded_image *image,
                  struct error *error);
void image_finish(struct decoded_image *image);
/* The first half of image_read. `file` is zeroed, and the caller's to finish. */
bool image_read_bytes(const char *path, struct buffer *file, struct error *error);

/* Decodes samples to absolute light. Unchanging once made; NULL without memory. */
struct image_light *image_light_create(const struct decoded_image *image);
void image_light_destroy(struct image_light *light);
/* `count` pixels to linear BT.2020 R, G, B in nits, not clipped. */
void image_light_row(const struct image_light *light, const uint16_t *samples, size_t count,
                     float *nits);

/* A sample's light is `nits[sample >> spare_bits]`. */
struct image_curve {
    const float *nits; /* NULL where it depends on the pixel's other samples too */
    uint32_t spare_bits;
};
struct image_curve image_light_curve(const struct image_light *light);

/* Pixels that lie clearly outside each gamut, leaving out those too dark to tell. */
struct gamut_use {
    uint64_t outside_bt709, outside_p3;
};

/* Measures as the driver does. `gamut` may be NULL. False without memory. */
bool image_measure(const struct decoded_image *image, struct measured *measured,
                   struct gamut_use *gamut);

#endif
