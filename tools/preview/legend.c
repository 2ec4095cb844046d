#include "tools/preview/legend.h"

#include <string.h>

#include "tools/image/tone_map.h"

/* In dots, which are squares of as many pixels as the width allows. */
enum {
    GLYPH_WIDTH = 5,
    GLYPH_HEIGHT = 7,
    ADVANCE = GLYPH_WIDTH + 1,
    LEFT_MARGIN = 36,
    RIGHT_MARGIN = 20,
    LEAST_BAND_WIDTH = 35,
    LEAST_WIDTH = LEFT_MARGIN + FALSE_COLOR_BANDS * LEAST_BAND_WIDTH + RIGHT_MARGIN,
    BAR_TOP = 6,
    BAR_HEIGHT = 11,
    TICK_HEIGHT = 3,
    LABEL_TOP = BAR_TOP + BAR_HEIGHT + TICK_HEIGHT + 2,
    HEIGHT = LABEL_TOP + GLYPH_HEIGHT + 5,
};

static const uint8_t ink[3] = {232, 232, 232};

static const char alphabet[] = "0123456789.nits";
/* Each row's dots, with the leftmost in the highest of five bits. */
static const uint8_t glyphs[sizeof alphabet - 1][GLYPH_HEIGHT] = {
    {14, 17, 17, 17, 17, 17, 14}, {4, 12, 4, 4, 4, 4, 14},  {14, 17, 1, 2, 4, 8, 31},
    {14, 17, 1, 6, 1, 17, 14},    {2, 6, 10, 18, 31, 2, 2}, {31, 16, 30, 1, 1, 17, 14},
    {6, 8, 16, 30, 17, 17, 14},   {31, 1, 2, 2, 4, 4, 4},   {14, 17, 17, 14, 17, 17, 14},
    {14, 17, 17, 15, 1, 2, 12},   {0, 0, 0, 0, 0, 0, 4},    {0, 0, 30, 17, 17, 17, 17},
    {4, 0, 12, 4, 4, 4, 14},      {8, 8, 30, 8, 8, 8, 6},   {0, 0, 15, 16, 14, 1, 30},
};

struct canvas {
    uint8_t *rgb;
    size_t width; /* in pixels */
    size_t dot;
};

static uint32_t dot_size(uint32_t width)
{
    return (width / LEAST_WIDTH * 3 + 3) / 4;
}

struct extent legend_extent(uint32_t picture_width)
{
    const uint32_t width = picture_width > LEAST_WIDTH ? picture_width : LEAST_WIDTH;
    return (struct extent){width, HEIGHT * dot_size(width)};
}

static void fill(const struct canvas *canvas, size_t left, size_t top, size_t width, size_t height,
                 const uint8_t color[3])
{
    for (size_t y = top * canvas->dot; y < (top + height) * canvas->dot; y++)
        for (size_t x = left * canvas->dot; x < (left + width) * canvas->dot; x++)
            memcpy(canvas->rgb + 3 * (y * canvas->width + x), color, 3);
}

static void write_centered(const struct canvas *canvas, size_t middle, size_t top, const char *text)
{
    for (size_t left = middle - (strlen(text) * ADVANCE - 1) / 2; *text; text++, left += ADVANCE) {
        const uint8_t *glyph = glyphs[strchr(alphabet, *text) - alphabet];
        for (size_t y = 0; y < GLYPH_HEIGHT; y++)
            for (size_t x = 0; x < GLYPH_WIDTH; x++)
                if (glyph[y] >> (GLYPH_WIDTH - 1 - x) & 1)
                    fill(canvas, left + x, top + y, 1, 1, ink);
    }
}

static void mark(const struct canvas *canvas, size_t x, float nits)
{
    char label[16];
    text_format(label, sizeof label, "%g", (double)nits);
    fill(canvas, x, BAR_TOP + BAR_HEIGHT, 1, TICK_HEIGHT, ink);
    write_centered(canvas, x, LABEL_TOP, label);
}

void legend_draw(uint8_t *rgb, struct extent extent)
{
    const struct canvas canvas = {rgb, extent.width, dot_size(extent.width)};
    const size_t band_width =
        (extent.width / canvas.dot - LEFT_MARGIN - RIGHT_MARGIN) / FALSE_COLOR_BANDS;
    memset(rgb, LEGEND_BACKGROUND, (size_t)3 * extent.width * extent.height);
    write_centered(&canvas, LEFT_MARGIN / 2, BAR_TOP + (BAR_HEIGHT - GLYPH_HEIGHT) / 2, "nits");
    mark(&canvas, LEFT_MARGIN, 0);
    for (size_t i = 0; i < FALSE_COLOR_BANDS; i++) {
        const size_t left = LEFT_MARGIN + i * band_width;
        fill(&canvas, left, BAR_TOP, band_width, BAR_HEIGHT, false_color_bands[i].rgb);
        mark(&canvas, left + band_width - 1, false_color_bands[i].top_nits);
    }
}
