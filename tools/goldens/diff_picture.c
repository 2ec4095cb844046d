#include "tools/goldens/diff_picture.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/file.h"
#include "tools/cli/containment.h"
#include "tools/difference/heat.h"
#include "tools/drawing/canvas.h"
#include "tools/goldens/explain.h"
#include "tools/image/srgb_png_writer.h"
#include "tools/image/tone_map.h"

/* In dots. */
enum {
    MARGIN = 3,
    CAPTION_HEIGHT = GLYPH_HEIGHT + 2 * MARGIN,
    LEAST_PANEL_WIDTH = 8 * GLYPH_ADVANCE,
    DOTS_A_PANEL = 320,
};
enum { BACKGROUND = 48, HEAT_PANEL = SIDE_COUNT };

struct sheet {
    struct canvas canvas;
    size_t panel_width; /* in dots, with the gap that follows */
};

bool diff_picture_check_folder(const char *folder, const struct pairing *pairing,
                               struct error *error)
{
    for (size_t side = 0; pairing->of_folders && side < SIDE_COUNT; side++)
        if (containment_holds(pairing->roots[side], folder))
            return error_set(error,
                             "--diff %s lies in %s, where its pictures would count as frames",
                             folder, pairing->roots[side]);
    return true;
}

static uint8_t *panel_row(const struct sheet *sheet, size_t panel, size_t y)
{
    const struct canvas *canvas = &sheet->canvas;
    return canvas->rgb + 3 * ((CAPTION_HEIGHT * canvas->dot + y) * canvas->width +
                              panel * sheet->panel_width * canvas->dot);
}

/* Both sides get one tone curve, or a brighter picture would look the same. */
static bool draw_sides(const struct sheet *sheet, const struct comparison *comparison,
                       struct tables *tables)
{
    double peak = 0;
    for (size_t side = 0; side < SIDE_COUNT; side++) {
        struct measured levels;
        if (!image_measure(&comparison->files[side].image, &levels, NULL))
            return false;
        peak = fmax(peak, (double)levels.max_nits);
    }
    const struct tone_map map = tone_map_make(peak, comparison->files[GOLDEN].image.sdr_white, 0);
    bool ok = true;
    for (size_t side = 0; ok && side < SIDE_COUNT; side++) {
        const struct decoded_image *image = &comparison->files[side].image;
        const size_t width = image->extent.width;
        struct image_light *light = tables_take_light(tables, image);
        float *nits = malloc(3 * width * sizeof *nits);
        ok = light && nits;
        for (size_t y = 0; ok && y < image->extent.height; y++) {
            image_light_row(light, image->samples + 3 * y * width, width, nits);
            tone_map_row(&map, nits, width, panel_row(sheet, side, y));
        }
        canvas_write(&sheet->canvas, side * sheet->panel_width + MARGIN, MARGIN, side_names[side]);
        free(nits);
        tables_return_light(tables, light);
    }
    return ok;
}

static void draw_key(const struct sheet *sheet, float unit)
{
    size_t left = HEAT_PANEL * sheet->panel_width + MARGIN;
    canvas_write(&sheet->canvas, left, MARGIN, "Delta E");
    left += LEAST_PANEL_WIDTH;
    for (size_t i = 0; i < HEAT_BANDS; i++) {
        char label[32];
        text_format(label, sizeof label, ">%g",
                    (double)(unit * (i > 0 ? heat_bands[i - 1].top : 1)));
        const size_t width = (strlen(label) + 2) * GLYPH_ADVANCE;
        if (left + width > (HEAT_PANEL + 1) * sheet->panel_width - MARGIN)
            return;
        canvas_fill(&sheet->canvas, left, MARGIN, GLYPH_WIDTH, GLYPH_HEIGHT, heat_bands[i].rgb);
        canvas_write(&sheet->canvas, left + GLYPH_ADVANCE, MARGIN, label);
        left += width;
    }
}

/* A frame some way around the box keeps a few pixels findable in a picture that is scaled down. */
static bool is_on_frame(struct region box, size_t dot, size_t x, size_t y)
{
    const size_t across = x < box.x                ? box.x - x
                          : x >= box.x + box.width ? x + 1 - box.x - box.width
                                                   : 0;
    const size_t along = y < box.y                 ? box.y - y
                         : y >= box.y + box.height ? y + 1 - box.y - box.height
                                                   : 0;
    const size_t away = across > along ? across : along;
    return box.width > 0 && away > MARGIN * dot && away <= (MARGIN + 1) * dot;
}

/* Where nothing differs, a dim picture of the frame shows the way. */
static void draw_heat(const struct sheet *sheet, const struct comparison *comparison)
{
    const struct difference *difference = &comparison->difference;
    size_t at = 0;
    for (size_t y = 0; y < difference->extent.height; y++) {
        const uint8_t *actual = panel_row(sheet, ACTUAL, y);
        uint8_t *out = panel_row(sheet, HEAT_PANEL, y);
        for (size_t x = 0; x < difference->extent.width; x++, at++) {
            const uint8_t *color = is_on_frame(comparison->summary.box, sheet->canvas.dot, x, y)
                                       ? canvas_ink
                                       : heat_color(difference, at);
            if (color)
                memcpy(out + 3 * x, color, 3);
            else
                memset(out + 3 * x, 8 + actual[3 * x + 1] / 4, 3);
        }
    }
    draw_key(sheet, heat_unit(comparison->criteria));
}

static uint32_t larger(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

void diff_picture_draw(struct comparison *comparison, struct tables *tables)
{
    const struct compared_file *files = comparison->files;
    if (comparison->status != FRAME_DIFFERS || !files[GOLDEN].decoded || !files[ACTUAL].decoded)
        return;
    const struct extent golden = files[GOLDEN].image.extent;
    const struct extent actual = files[ACTUAL].image.extent;
    const uint32_t width = larger(golden.width, actual.width);
    const uint32_t dot = width / DOTS_A_PANEL + 1;
    const uint32_t panel_width = larger((width + dot - 1) / dot, LEAST_PANEL_WIDTH) + MARGIN;
    const uint32_t panels = comparison->measured ? HEAT_PANEL + 1 : SIDE_COUNT;
    const struct extent extent = {(panels * panel_width - MARGIN) * dot,
                                  CAPTION_HEIGHT * dot + larger(golden.height, actual.height)};
    const size_t size = (size_t)3 * extent.width * extent.height;
    const struct sheet sheet = {{image_memory(size), extent.width, dot}, panel_width};
    if (sheet.canvas.rgb)
        memset(sheet.canvas.rgb, BACKGROUND, size);
    if (sheet.canvas.rgb && draw_sides(&sheet, comparison, tables)) {
        if (comparison->measured)
            draw_heat(&sheet, comparison);
        srgb_png_append(&comparison->diff_picture, sheet.canvas.rgb, extent);
    } else {
        comparison->diff_picture.failed = true;
    }
    free(sheet.canvas.rgb);
}

bool diff_picture_store(const char *folder, const struct comparison *comparison,
                        struct error *error)
{
    const struct buffer *file = &comparison->diff_picture;
    struct buffer path = {0};
    buffer_printf(&path, "%s/%s-diff.png", folder, comparison->pair->name);
    const char *text = buffer_text(&path);
    bool ok = true;
    if (path.failed || file->failed)
        ok = error_no_memory(error);
    else if (file->size > 0)
        ok = file_make_parent(text, error) && file_replace(text, file->data, file->size, error);
    else if (file_exists(text) && unlink(text) != 0)
        ok = error_from_errno(error, "cannot remove %s", text);
    buffer_finish(&path);
    return ok;
}
