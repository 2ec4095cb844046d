#include "tools/audit/exhibit.h"

#include <math.h>
#include <stdlib.h>

#include "tools/image/srgb_png_writer.h"
#include "tools/image/tone_map.h"

enum { WIDEST_PICTURE = 1280 };
/* The plot has these decades of SDR light and of nits, each of so many units. */
enum { SDR_DECADES = 3, NITS_DECADES = 6, DECADE_WIDTH = 150, DECADE_HEIGHT = 44, DOT_SIZE = 2 };
enum { PLOT_WIDTH = SDR_DECADES * DECADE_WIDTH, PLOT_HEIGHT = NITS_DECADES * DECADE_HEIGHT };

static void append_base64(struct buffer *html, const struct buffer *bytes)
{
    static const char digits[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=";
    for (size_t at = 0; at < bytes->size; at += 3) {
        const size_t count = bytes->size - at < 3 ? bytes->size - at : 3;
        uint32_t group = 0;
        char text[4];
        for (size_t i = 0; i < count; i++)
            group |= (uint32_t)bytes->data[at + i] << (16 - 8 * i);
        for (size_t i = 0; i < 4; i++)
            text[i] = digits[i <= count ? group >> (18 - 6 * i) & 63 : 64];
        buffer_append(html, text, sizeof text);
    }
    html->failed |= bytes->failed;
}

struct view {
    const char *caption;
    const struct decoded_image *image;
    double peak_nits;
    const struct pair *marked; /* or NULL */
    enum aspect aspect;
};

static void tint(const struct view *view, uint32_t x, uint32_t y, uint8_t rgb[3])
{
    const uint8_t grey = (uint8_t)((rgb[0] + 2 * rgb[1] + rgb[2]) / 10);
    const bool offends = pair_cell_at(view->marked, x, y)->marks >> view->aspect & 1;
    rgb[0] = offends ? 255 : grey;
    rgb[1] = grey;
    rgb[2] = offends ? 200 : grey;
}

static void append_picture(struct buffer *html, struct view view)
{
    const struct extent whole = view.image->extent;
    const uint32_t longer = whole.width > whole.height ? whole.width : whole.height;
    const uint32_t stride = (longer - 1) / WIDEST_PICTURE + 1;
    const struct extent extent = {(whole.width - 1) / stride + 1, (whole.height - 1) / stride + 1};
    const struct tone_map map = tone_map_make(view.peak_nits, view.image->sdr_white, 0);
    struct image_light *light = image_light_create(view.image);
    uint8_t *pixels = calloc((size_t)extent.width * extent.height, 3);
    uint8_t *rgb = pixels;
    struct buffer file = {.failed = !light || !pixels};
    for (uint32_t y = 0; !file.failed && y < whole.height; y += stride) {
        for (uint32_t x = 0; x < whole.width; x += stride, rgb += 3) {
            float nits[3];
            image_light_row(light, &view.image->samples[3 * ((size_t)y * whole.width + x)], 1,
                            nits);
            tone_map_row(&map, nits, 1, rgb);
            if (view.marked)
                tint(&view, x, y, rgb);
        }
    }
    if (!file.failed)
        srgb_png_append(&file, pixels, extent);
    buffer_printf(html, "<figure><img alt=\"%s\" src=\"data:image/png;base64,", view.caption);
    append_base64(html, &file);
    buffer_printf(html, "\"><figcaption>%s</figcaption></figure>\n", view.caption);
    buffer_finish(&file);
    free(pixels);
    image_light_destroy(light);
}

/* What lies beyond the axes is drawn on their ends. */
static int plot_x(double sdr)
{
    return (int)lround(DECADE_WIDTH * fmin(fmax(SDR_DECADES + log10(sdr), 0), SDR_DECADES));
}

static int plot_y(double nits)
{
    const double decades = log10(COLOR_PQ_PEAK_NITS / fmax(nits, 1e-9));
    return (int)lround(DECADE_HEIGHT * fmin(fmax(decades, 0), NITS_DECADES));
}

static void append_axes(struct buffer *html)
{
    for (int decade = 0; decade <= SDR_DECADES; decade++)
        buffer_printf(html,
                      "<path class=\"grid\" d=\"M%d 0v%d\"/><text x=\"%d\" y=\"%d\">%g</text>",
                      decade * DECADE_WIDTH, PLOT_HEIGHT, decade * DECADE_WIDTH, PLOT_HEIGHT + 18,
                      pow(10, decade - SDR_DECADES));
    for (int decade = 0; decade <= NITS_DECADES; decade++)
        buffer_printf(html,
                      "<path class=\"grid\" d=\"M0 %dh%d\"/>"
                      "<text class=\"nits\" x=\"-8\" y=\"%d\">%g</text>",
                      decade * DECADE_HEIGHT, PLOT_WIDTH, decade * DECADE_HEIGHT + 4,
                      COLOR_PQ_PEAK_NITS / pow(10, decade));
}

/* Bit 0: some cell lies here. Bit 1: one that offends does. */
typedef uint8_t dot_grid[PLOT_HEIGHT / DOT_SIZE + 1][PLOT_WIDTH / DOT_SIZE + 1];

static void append_dots(struct buffer *html, const struct pair *pair, enum aspect aspect)
{
    dot_grid dots = {{0}};
    for (const struct cell *cell = pair->cells; cell < pair->cells + pair->cell_count; cell++) {
        const bool offends = cell->marks >> aspect & 1;
        if (cell->even || offends)
            dots[plot_y((double)rgb_luminance_2020(cell->hdr)) / DOT_SIZE]
                [plot_x(fmax((double)rgb_luminance_709(cell->sdr), 1e-9)) / DOT_SIZE] |=
                1 + offends;
    }
    for (uint8_t offends = 0; offends <= 1; offends++) {
        buffer_printf(html, "<path class=\"dots%s\" d=\"", offends ? " offending" : "");
        for (size_t y = 0; y < COUNT_OF(dots); y++)
            for (size_t x = 0; x < COUNT_OF(dots[0]); x++)
                if (dots[y][x] && dots[y][x] >> 1 == offends)
                    buffer_printf(html, "M%zu %zuh0", x * DOT_SIZE, y * DOT_SIZE);
        buffer_append_text(html, "\"/>");
    }
}

static void append_plot(struct buffer *html, const struct pair *pair, enum aspect aspect)
{
    buffer_printf(html,
                  "<figure><svg role=\"img\" aria-label=\"HDR against SDR light\" "
                  "viewBox=\"-56 -12 %d %d\">",
                  PLOT_WIDTH + 76, PLOT_HEIGHT + 36);
    append_axes(html);
    buffer_printf(html, "<path class=\"guide\" d=\"M0 %dL%d %d\"/>",
                  plot_y(COLOR_SDR_WHITE_NITS / pow(10, SDR_DECADES)), PLOT_WIDTH,
                  plot_y(COLOR_SDR_WHITE_NITS));
    append_dots(html, pair, aspect);
    buffer_append_text(html, "</svg><figcaption>Nits in HDR against SDR light, where white is 1. "
                             "The dashes have a slope of 1, and white at 203 nits.</figcaption>"
                             "</figure>\n");
}

void exhibit_append(struct buffer *html, const struct judged_pair *judged, const struct shot *shot,
                    enum aspect aspect)
{
    const double peak = (double)shot->peak_nits;
    char caption[96];
    text_format(caption, sizeof caption, "%s, with its peak of %.0f nits mapped to white",
                shot->space, peak);
    buffer_append_text(html, "<div class=\"exhibit\">");
    append_picture(html, (struct view){"SDR", &judged->sdr, judged->sdr.sdr_white});
    append_picture(html, (struct view){caption, &judged->hdr, peak});
    if (aspect < ASPECT_COUNT)
        append_picture(html, (struct view){"The offending pixels, in magenta", &judged->hdr, peak,
                                           &judged->pair, aspect});
    append_plot(html, &judged->pair, aspect);
    buffer_append_text(html, "</div>\n");
}
