/* Rectangles and labels on an 8-bit RGB picture. Places are in dots, which are squares of pixels.
 */
#ifndef HDRSINK_TOOLS_DRAWING_CANVAS_H
#define HDRSINK_TOOLS_DRAWING_CANVAS_H

#include <stddef.h>
#include <stdint.h>

enum { GLYPH_WIDTH = 5, GLYPH_HEIGHT = 7, GLYPH_ADVANCE = GLYPH_WIDTH + 1 };

/* Nothing is clipped: the caller stays within the picture. */
struct canvas {
    uint8_t *rgb; /* borrowed */
    size_t width; /* in pixels */
    size_t dot;
};

extern const uint8_t canvas_ink[3];

void canvas_fill(const struct canvas *canvas, size_t left, size_t top, size_t width, size_t height,
                 const uint8_t color[3]);
/* There are glyphs for numbers, and for the few words that labels use. Others are left blank. */
void canvas_write(const struct canvas *canvas, size_t left, size_t top, const char *text);

#endif
