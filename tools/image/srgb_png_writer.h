/* Plain 8-bit sRGB PNG files, for people to look at. `rgb` is rows of R, G, B without padding. */
#ifndef HDRSINK_TOOLS_IMAGE_SRGB_PNG_WRITER_H
#define HDRSINK_TOOLS_IMAGE_SRGB_PNG_WRITER_H

#include "core/frame/frame.h"

/* Appends a whole file. */
void srgb_png_append(struct buffer *file, const uint8_t *rgb, struct extent extent);
/* The file appears whole or not at all, and its folder is created if need be. */
bool srgb_png_write(const char *path, const uint8_t *rgb, struct extent extent,
                    struct error *error);

#endif
