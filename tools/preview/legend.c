#include "tools/preview/legend.h"

#include <string.h>

#include "tools/drawing/canvas.h"
#include "tools/image/tone_map.h"

/* In dots, which are as large as the width allows. */
enum {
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

static uint32_t dot_size(uint32_t width)
{
    return (width / LEAST_WIDTH * 3 + 3) / 4;
}

struct extent legend_extent(uint32_t picture_width)
{
    const uint32_t width = picture_width > LEAST_WIDTH ? picture_width : LEAST_WIDTH;
    return (struct extent){width, HEIGHT * dot_size(width)};
}

static void write_centered(const struct canvas *canvas, size_t middle, size_t top, const char *text)
{
    canvas_write(canvas, middle - (strlen(text) * GLYPH_ADVANCE - 1) / 2, top, text);
}

static void mark(const struct canvas *canvas, size_t x, float nits)
{
    char label[16];
    text_format(label, sizeof label, "%g", (double)nits);
    canvas_fill(canvas, x, BAR_TOP + BAR_HEIGHT, 1, TICK_HEIGHT, canvas_ink);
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
        canvas_fill(&canvas, left, BAR_TOP, band_width, BAR_HEIGHT, false_color_bands[i].rgb);
        mark(&canvas, left + band_width - 1, false_color_bands[i].top_nits);
    }
}
