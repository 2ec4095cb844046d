#include "tools/drawing/canvas.h"

#include <string.h>

const uint8_t canvas_ink[3] = {232, 232, 232};

static const char alphabet[] = "0123456789.nitsacdeglouDE>";
/* Each row's dots, with the leftmost in the highest of five bits. */
static const uint8_t glyphs[sizeof alphabet - 1][GLYPH_HEIGHT] = {
    {14, 17, 17, 17, 17, 17, 14}, {4, 12, 4, 4, 4, 4, 14},    {14, 17, 1, 2, 4, 8, 31},
    {14, 17, 1, 6, 1, 17, 14},    {2, 6, 10, 18, 31, 2, 2},   {31, 16, 30, 1, 1, 17, 14},
    {6, 8, 16, 30, 17, 17, 14},   {31, 1, 2, 2, 4, 4, 4},     {14, 17, 17, 14, 17, 17, 14},
    {14, 17, 17, 15, 1, 2, 12},   {0, 0, 0, 0, 0, 0, 4},      {0, 0, 30, 17, 17, 17, 17},
    {4, 0, 12, 4, 4, 4, 14},      {8, 8, 30, 8, 8, 8, 6},     {0, 0, 15, 16, 14, 1, 30},
    {0, 0, 14, 1, 15, 17, 15},    {0, 0, 15, 16, 16, 16, 15}, {1, 1, 15, 17, 17, 17, 15},
    {0, 0, 14, 17, 31, 16, 15},   {0, 0, 15, 17, 15, 1, 30},  {12, 4, 4, 4, 4, 4, 14},
    {0, 0, 14, 17, 17, 17, 14},   {0, 0, 17, 17, 17, 17, 15}, {30, 17, 17, 17, 17, 17, 30},
    {31, 16, 16, 30, 16, 16, 31}, {0, 8, 4, 2, 4, 8, 0},
};

void canvas_fill(const struct canvas *canvas, size_t left, size_t top, size_t width, size_t height,
                 const uint8_t color[3])
{
    for (size_t y = top * canvas->dot; y < (top + height) * canvas->dot; y++)
        for (size_t x = left * canvas->dot; x < (left + width) * canvas->dot; x++)
            memcpy(canvas->rgb + 3 * (y * canvas->width + x), color, 3);
}

void canvas_write(const struct canvas *canvas, size_t left, size_t top, const char *text)
{
    for (; *text; text++, left += GLYPH_ADVANCE) {
        const char *letter = strchr(alphabet, *text);
        for (size_t y = 0; letter && y < GLYPH_HEIGHT; y++)
            for (size_t x = 0; x < GLYPH_WIDTH; x++)
                if (glyphs[letter - alphabet][y] >> (GLYPH_WIDTH - 1 - x) & 1)
                    canvas_fill(canvas, left + x, top + y, 1, 1, canvas_ink);
    }
}
