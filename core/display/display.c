#include "core/display/display.h"

#include <string.h>

enum {
    BASIC_HDR = 1 << SPACE_SRGB | 1 << SPACE_HDR10 | 1 << SPACE_SCRGB,
    WIDE_HDR = BASIC_HDR | 1 << SPACE_DISPLAY_P3 | 1 << SPACE_HLG | 1 << SPACE_BT2020_LINEAR |
               1 << SPACE_NATIVE,
    EVERY_SPACE = (1 << COLOR_SPACE_COUNT) - 1,
};

const struct display_mode display_default_mode = {{1920, 1080}, 60000};

const char *const display_builtin_names[] = {"hdr1000", "hdr400", "oled", "sdr", "reference", NULL};

/* In the order of their names. */
static const struct builtin {
    const struct primaries *primaries;
    struct display_range range;
    struct display_range undimmed; /* all 0: no local dimming */
    uint32_t spaces;
} builtins[] = {
    {&color_p3, {1000, 600, 0.005F}, {600, 600, 0.1F}, WIDE_HDR},
    {&color_bt709, {400, 320, 0.4F}, {0, 0, 0}, BASIC_HDR},
    {&color_p3, {800, 200, 0.0001F}, {0, 0, 0}, WIDE_HDR},
    {&color_bt709, {203, 203, 0.2F}, {0, 0, 0}, 1 << SPACE_SRGB},
    {&color_bt2020, {10000, 10000, 0}, {10000, 10000, 0}, EVERY_SPACE},
};

void display_builtin(uint32_t index, struct display *display)
{
    const struct builtin *builtin = &builtins[index];
    *display = (struct display){
        .primaries = *builtin->primaries,
        .range = builtin->range,
        .local_dimming = builtin->undimmed.max > 0,
        .undimmed = builtin->undimmed,
        .modes = {display_default_mode},
        .mode_count = 1,
    };
    text_format(display->name, sizeof display->name, "%s", display_builtin_names[index]);
    for (enum color_space space = 0; space < COLOR_SPACE_COUNT; space++)
        if (builtin->spaces >> space & 1)
            display_offer(display, space);
}

const char *display_primaries_fault(const struct primaries *primaries)
{
    const struct chromaticity points[] = {primaries->red, primaries->green, primaries->blue,
                                          primaries->white};
    for (size_t i = 0; i < COUNT_OF(points); i++)
        if (!(points[i].x >= 0 && points[i].x <= 1 && points[i].y >= 0 && points[i].y <= 1))
            return "each x and y must be from 0 to 1";
    if (!color_primaries_in_order(primaries))
        return "red must have the largest x, and green the largest y";
    struct color_matrix matrix;
    if (!color_primaries_surround_white(primaries) ||
        !color_matrix_between(primaries, &color_bt2020, &matrix))
        return "white must lie inside the triangle of the other three";
    return NULL;
}

void display_offer(struct display *display, enum color_space space)
{
    for (enum pixel_format format = 0; format < PIXEL_FORMAT_COUNT; format++) {
        const struct surface_format pair = {format, space};
        if ((color_spaces[space].formats >> format & 1) && !display_offers(display, pair))
            display->formats[display->format_count++] = pair;
    }
}

bool display_offers(const struct display *display, struct surface_format format)
{
    for (uint32_t i = 0; i < display->format_count; i++)
        if (display->formats[i].format == format.format &&
            display->formats[i].color_space == format.color_space)
            return true;
    return false;
}

bool display_is_hdr(const struct display *display)
{
    for (uint32_t i = 0; i < display->format_count; i++)
        if (color_spaces[display->formats[i].color_space].is_hdr)
            return true;
    return false;
}

struct extent display_millimetres(struct extent pixels)
{
    return (struct extent){(pixels.width * 254 + 959) / 960, (pixels.height * 254 + 959) / 960};
}

void display_prefer(struct display *display, struct extent extent)
{
    uint32_t at = 0;
    while (at < display->mode_count && !extent_equal(display->modes[at].extent, extent))
        at++;
    const bool listed = at < display->mode_count;
    const struct display_mode mode = {extent, display->modes[listed ? at : 0].millihertz};
    if (at == DISPLAY_MODE_LIMIT)
        at--;
    else if (!listed)
        display->mode_count++;
    memmove(&display->modes[1], &display->modes[0], at * sizeof mode);
    display->modes[0] = mode;
}

const struct display_range *display_range_at(const struct display *display, bool local_dimming)
{
    return display->local_dimming && !local_dimming ? &display->undimmed : &display->range;
}

struct signal_meaning display_meaning(const struct display *display, struct surface_format format,
                                      bool local_dimming, double sdr_white)
{
    const struct color_space_info *space = &color_spaces[format.color_space];
    if (format.color_space == SPACE_NATIVE) {
        /* The specification is silent; this is how AMD's Cauldron samples render for it. */
        if (!pixel_formats[format.format].is_float)
            return (struct signal_meaning){display->primaries, space->transfer,
                                           (double)display_range_at(display, local_dimming)->max};
        space = &color_spaces[SPACE_SCRGB];
    }
    return (struct signal_meaning){*space->primaries, space->transfer,
                                   space->nits > 0 ? space->nits : sdr_white};
}

struct signal_meaning display_described_meaning(const struct image_description *description,
                                                double sdr_white)
{
    return (struct signal_meaning){description->primaries, (enum transfer)description->transfer,
                                   description->nits > 0 ? (double)description->nits : sdr_white};
}
