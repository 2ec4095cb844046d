#include "core/display/edid_modes.h"

#include <string.h>

#include "core/base/bytes.h"

static uint64_t rank(struct display_mode mode)
{
    return ((uint64_t)mode.extent.width * mode.extent.height) << 32 | mode.millihertz;
}

static bool is_usable(struct display_mode mode)
{
    return mode.extent.width >= 1 && mode.extent.width <= FRAME_EXTENT_LIMIT &&
           mode.extent.height >= 1 && mode.extent.height <= FRAME_EXTENT_LIMIT &&
           mode.millihertz >= 1000;
}

static void add(struct display *display, struct display_mode mode)
{
    if (!is_usable(mode))
        return;
    uint32_t at = display->mode_count;
    for (uint32_t i = display->mode_count; i-- > 0;) {
        const struct display_mode listed = display->modes[i];
        if (extent_equal(listed.extent, mode.extent) && listed.millihertz == mode.millihertz)
            return;
        if (i > 0 && rank(listed) < rank(mode))
            at = i;
    }
    if (at == DISPLAY_MODE_LIMIT)
        return;
    display->mode_count += display->mode_count < DISPLAY_MODE_LIMIT;
    memmove(&display->modes[at + 1], &display->modes[at],
            (display->mode_count - 1 - at) * sizeof mode);
    display->modes[at] = mode;
}

static struct display_mode mode_of(struct extent active, struct extent blank, uint64_t clock_hertz)
{
    const uint64_t total = (uint64_t)(active.width + blank.width) * (active.height + blank.height);
    const uint64_t millihertz = total > 0 ? (clock_hertz * 1000 + total / 2) / total : 0;
    return (struct display_mode){
        active, millihertz <= DISPLAY_HERTZ_LIMIT * 1000 ? (uint32_t)millihertz : 0};
}

/* Twelve bits: a byte, and four more from `high` at `shift`. */
static uint32_t twelve_bits(uint32_t low, uint32_t high, uint32_t shift)
{
    return (high >> shift & 15) << 8 | low;
}

void edid_modes_add_detailed(struct display *display, const uint8_t *descriptor)
{
    const uint8_t *d = descriptor;
    const bool interlaced = d[17] & 0x80;
    if (!interlaced)
        add(display,
            mode_of((struct extent){twelve_bits(d[2], d[4], 4), twelve_bits(d[5], d[7], 4)},
                    (struct extent){twelve_bits(d[3], d[4], 0), twelve_bits(d[6], d[7], 0)},
                    (uint64_t)bytes_get16_little(d) * 10000));
}

void edid_modes_add_established(struct display *display, const uint8_t *bits)
{
    /* From the top bit of the first byte; the empty one is interlaced. */
    static const struct display_mode modes[] = {
        {{720, 400}, 70082},  {{720, 400}, 87850},  {{640, 480}, 59940},  {{640, 480}, 66667},
        {{640, 480}, 72809},  {{640, 480}, 75000},  {{800, 600}, 56250},  {{800, 600}, 60317},
        {{800, 600}, 72188},  {{800, 600}, 75000},  {{832, 624}, 74551},  {{0, 0}, 0},
        {{1024, 768}, 60004}, {{1024, 768}, 70069}, {{1024, 768}, 75029}, {{1280, 1024}, 75025},
        {{1152, 870}, 75062},
    };
    for (size_t i = 0; i < COUNT_OF(modes); i++)
        if (bits[i / 8] & 0x80 >> i % 8)
            add(display, modes[i]);
}

void edid_modes_add_standard(struct display *display, struct cursor timings, uint8_t revision)
{
    const struct extent aspects[] = {{16, revision < 3 ? 16 : 10}, {4, 3}, {5, 4}, {16, 9}};
    while (!timings.overrun && timings.size >= 2) {
        const uint8_t *timing = cursor_take(&timings, 2).data;
        const uint32_t width = (timing[0] + 31U) * 8;
        const struct extent aspect = aspects[timing[1] >> 6];
        /* Unused slots should be 01 01, and some monitors fill them with spaces. */
        if (timing[0] > 1 && !(timing[0] == ' ' && timing[1] == ' '))
            add(display, (struct display_mode){{width, width * aspect.height / aspect.width},
                                               ((timing[1] & 63U) + 60) * 1000});
    }
}

/* CTA-861's video identification codes, but for interlaced formats and those that repeat pixels.
 * Each row is a run of codes with one size. */
static const struct video_codes {
    uint8_t first;
    struct extent extent;
    uint8_t hertz[8];
} video_codes[] = {
    /* clang-format off */
    {1, {640, 480}, {60}},
    {2, {720, 480}, {60, 60}},
    {4, {1280, 720}, {60}},
    {16, {1920, 1080}, {60}},
    {17, {720, 576}, {50, 50}},
    {19, {1280, 720}, {50}},
    {31, {1920, 1080}, {50, 24, 25, 30}},
    {41, {1280, 720}, {100}},
    {42, {720, 576}, {100, 100}},
    {47, {1280, 720}, {120}},
    {48, {720, 480}, {120, 120}},
    {52, {720, 576}, {200, 200}},
    {56, {720, 480}, {240, 240}},
    {60, {1280, 720}, {24, 25, 30}},
    {63, {1920, 1080}, {120, 100}},
    {65, {1280, 720}, {24, 25, 30, 50, 60, 100, 120}},
    {72, {1920, 1080}, {24, 25, 30, 50, 60, 100, 120}},
    {79, {1680, 720}, {24, 25, 30, 50, 60, 100, 120}},
    {86, {2560, 1080}, {24, 25, 30, 50, 60, 100, 120}},
    {93, {3840, 2160}, {24, 25, 30, 50, 60}},
    {98, {4096, 2160}, {24, 25, 30, 50, 60}},
    {103, {3840, 2160}, {24, 25, 30, 50, 60}},
    {108, {1280, 720}, {48, 48}},
    {110, {1680, 720}, {48}},
    {111, {1920, 1080}, {48, 48}},
    {113, {2560, 1080}, {48}},
    {114, {3840, 2160}, {48}},
    {115, {4096, 2160}, {48}},
    {116, {3840, 2160}, {48, 100, 120, 100, 120}},
    {121, {5120, 2160}, {24, 25, 30, 48, 50, 60, 100}},
    {193, {5120, 2160}, {120}},
    {194, {7680, 4320}, {24, 25, 30, 48, 50, 60, 100, 120}},
    {202, {7680, 4320}, {24, 25, 30, 48, 50, 60, 100, 120}},
    {210, {10240, 4320}, {24, 25, 30, 48, 50, 60, 100, 120}},
    {218, {4096, 2160}, {100, 120}},
    /* clang-format on */
};

static void add_video_code(struct display *display, uint32_t code)
{
    for (size_t i = 0; i < COUNT_OF(video_codes); i++) {
        const struct video_codes *row = &video_codes[i];
        if (code < row->first || code - row->first >= COUNT_OF(row->hertz))
            continue;
        const uint32_t millihertz = row->hertz[code - row->first] * 1000U;
        const bool is_ntsc = row->extent.height == 480;
        add(display,
            (struct display_mode){row->extent, is_ntsc ? millihertz * 1000 / 1001 : millihertz});
    }
}

void edid_modes_add_video_codes(struct display *display, struct cursor codes)
{
    for (size_t i = 0; i < codes.size; i++) {
        const uint32_t code = codes.data[i];
        const bool marked_native = code >= 129 && code <= 192;
        add_video_code(display, marked_native ? code - 128 : code);
    }
}

void edid_modes_add_hdmi_codes(struct display *display, struct cursor block)
{
    static const uint8_t cta_codes[] = {0, 95, 94, 93, 98};
    cursor_take(&block, 7);
    const uint64_t present = cursor_uint(&block, 1);
    if (!(present & 0x20))
        return;
    /* Latencies for progressive and for interlaced video, then a byte about 3D. */
    cursor_take(&block, (present & 0x80 ? 2U : 0U) + (present & 0x40 ? 2U : 0U) + 1);
    const uint64_t count = cursor_uint(&block, 1) >> 5;
    const struct cursor codes = cursor_take(&block, count);
    for (size_t i = 0; i < codes.size; i++)
        if (codes.data[i] < COUNT_OF(cta_codes))
            add_video_code(display, cta_codes[codes.data[i]]);
}

void edid_modes_add_displayid(struct display *display, struct cursor timings, size_t timing_size,
                              uint32_t clock_unit_hertz, struct display_mode *preferred)
{
    while (!timings.overrun && timings.size >= timing_size) {
        /* Each number is stored less one. */
        const uint8_t *t = cursor_take(&timings, timing_size).data;
        const uint64_t clock = ((uint64_t)t[2] << 16 | bytes_get16_little(t)) + 1;
        const struct extent active = {bytes_get16_little(t + 4) + 1U,
                                      bytes_get16_little(t + 12) + 1U};
        const struct extent blank = {bytes_get16_little(t + 6) + 1U,
                                     bytes_get16_little(t + 14) + 1U};
        const bool interlaced = t[3] & 0x10;
        const struct display_mode mode = mode_of(active, blank, clock * clock_unit_hertz);
        if (interlaced)
            continue;
        add(display, mode);
        if (preferred && t[3] & 0x80 && !is_usable(*preferred))
            *preferred = mode;
    }
}

void edid_modes_prefer(struct display *display, struct display_mode mode)
{
    const struct display before = *display;
    display->mode_count = 0;
    add(display, mode);
    for (uint32_t i = 0; i < before.mode_count; i++)
        add(display, before.modes[i]);
}
