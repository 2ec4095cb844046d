/* A base block of E-EDID 1.4, a CTA-861 block for HDR, and DisplayID 1.3 blocks for the modes that
 * the base block cannot hold. */
#include "core/display/edid_writer.h"

#include <math.h>
#include <string.h>

#include "core/display/edid.h"

enum { DESCRIPTOR_SIZE = 18, BASE_DESCRIPTORS = 54, BASE_TIMING_LIMIT = 3, NAME_LIMIT = 13 };
enum { CLOCK_UNIT_HERTZ = 10000, MIN_CLOCK = 1000, MIN_BLANK_WIDTH = 80, MIN_BLANK_HEIGHT = 23 };
enum { FRONT_WIDTH = 8, SYNC_WIDTH = 32, FRONT_HEIGHT = 3, SYNC_HEIGHT = 8 };
enum { DISPLAYID_PAYLOAD = 121, DISPLAYID_TIMING_SIZE = 20 };

/* The largest values that a kind of timing can store. */
struct timing_limits {
    uint32_t length, clock;
};

static const struct timing_limits base_limits = {4095, UINT16_MAX};
static const struct timing_limits displayid_limits = {UINT16_MAX, 1 << 24};

struct timing {
    struct extent active, blank;
    uint32_t clock; /* 0: the mode does not fit */
};

static void put_little(uint8_t *to, uint32_t value, size_t size)
{
    for (size_t i = 0; i < size; i++)
        to[i] = (uint8_t)(value >> 8 * i);
}

static uint8_t checksum(const uint8_t *bytes, size_t size)
{
    uint32_t sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += bytes[i];
    return (uint8_t)(0U - sum);
}

static void append_block(struct buffer *out, uint8_t block[EDID_BLOCK_SIZE])
{
    block[EDID_BLOCK_SIZE - 1] = checksum(block, EDID_BLOCK_SIZE - 1);
    buffer_append(out, block, EDID_BLOCK_SIZE);
}

/* The clock is coarse, so this looks for a blanking that gives the rate to the millihertz. Readers
 * take a clock below 10 MHz for damage, so a small mode gets a long one. */
static struct timing find_timing(struct display_mode mode, struct timing_limits limits)
{
    enum { SEARCH = 128 };
    const struct extent active = mode.extent;
    const double rate = mode.millihertz / 1000.0;
    const uint32_t side = (uint32_t)ceil(sqrt((double)MIN_CLOCK * CLOCK_UNIT_HERTZ / rate));
    struct extent least = {MIN_BLANK_WIDTH, MIN_BLANK_HEIGHT};
    if ((uint64_t)active.width * active.height < (uint64_t)side * side) {
        least.width += side > active.width ? side - active.width : 0;
        least.height += side > active.height ? side - active.height : 0;
    }
    for (uint32_t i = 0; i < SEARCH * SEARCH; i++) {
        const struct extent blank = {least.width + i % SEARCH, least.height + i / SEARCH};
        const double total = (double)(active.width + blank.width) * (active.height + blank.height);
        const double clock = round(total * rate / CLOCK_UNIT_HERTZ);
        if (clock <= limits.clock && active.width <= limits.length &&
            active.height <= limits.length &&
            fabs(clock * CLOCK_UNIT_HERTZ / total - rate) < 0.0004)
            return (struct timing){active, blank, (uint32_t)clock};
    }
    return (struct timing){0};
}

/* Two values of twelve bits: their low bytes, then their high bits in one. */
static void put_pair(uint8_t *to, uint32_t first, uint32_t second)
{
    to[0] = (uint8_t)first;
    to[1] = (uint8_t)second;
    to[2] = (uint8_t)(first >> 8 << 4 | second >> 8);
}

static void put_base_timing(uint8_t *to, struct timing timing, struct extent centimetres)
{
    put_little(to, timing.clock, 2);
    put_pair(to + 2, timing.active.width, timing.blank.width);
    put_pair(to + 5, timing.active.height, timing.blank.height);
    to[8] = FRONT_WIDTH;
    to[9] = SYNC_WIDTH;
    to[10] = FRONT_HEIGHT << 4 | SYNC_HEIGHT;
    put_pair(to + 12, centimetres.width * 10, centimetres.height * 10);
    to[17] = 0x1A; /* separate digital sync, positive across and negative down */
}

static void put_name(uint8_t *to, const char *name)
{
    size_t length = 0;
    to[3] = 0xFC;
    memset(to + 5, ' ', NAME_LIMIT);
    while (*name && length < NAME_LIMIT) {
        const uint32_t character = text_next_character(&name);
        to[5 + length++] = character >= ' ' && character <= '~' ? (uint8_t)character : '?';
    }
    while (length > 0 && to[4 + length] == ' ')
        length--;
    if (length == 0)
        to[5 + length++] = '?';
    if (length < NAME_LIMIT)
        to[5 + length] = '\n';
}

/* Ten bits each: two bytes with the low bits of all eight values, then their high bytes. */
static void put_primaries(uint8_t to[10], const struct primaries *p)
{
    const float values[] = {p->red.x,  p->red.y,  p->green.x, p->green.y,
                            p->blue.x, p->blue.y, p->white.x, p->white.y};
    memset(to, 0, 2);
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        const uint32_t code = (uint32_t)lroundf(fminf(values[i] * 1024, 1023));
        to[i / 4] |= (uint8_t)((code & 3) << (6 - 2 * (i % 4)));
        to[2 + i] = (uint8_t)(code >> 2);
    }
}

static struct extent centimetres_of(const struct display *display)
{
    const struct extent size = display_millimetres(display->modes[0].extent);
    const struct extent rounded = {(size.width + 5) / 10, (size.height + 5) / 10};
    /* 0x0 is "unknown". Checkers doubt a monitor of less than 10 cm. */
    return rounded.width >= 10 && rounded.height >= 10 && rounded.width <= UINT8_MAX &&
                   rounded.height <= UINT8_MAX
               ? rounded
               : (struct extent){0, 0};
}

/* Returns how many of the modes it holds: all, or none but for a first timing, which it must have.
 */
static uint32_t fill_base(uint8_t *block, const struct display *display)
{
    /* Maker "HDS", product 1, no serial number, model year 2024, version 1.4. */
    static const uint8_t identity[] = {0x20, 0x93, 1, 0, 0, 0, 0, 0, 0xFF, 34, 1, 4};
    const struct extent centimetres = centimetres_of(display);
    uint8_t srgb[10];
    memcpy(block, EDID_HEADER, EDID_HEADER_SIZE);
    memcpy(block + EDID_HEADER_SIZE, identity, sizeof identity);
    block[20] = display_is_hdr(display) ? 0xB5 : 0xA5; /* DisplayPort, 10 or 8 bits */
    block[21] = (uint8_t)centimetres.width;
    block[22] = (uint8_t)centimetres.height;
    block[23] = 120; /* gamma 2.2 */
    put_primaries(block + 25, &display->primaries);
    put_primaries(srgb, &color_bt709);
    /* The first timing is the native one; the default colour space may be sRGB. */
    block[24] = memcmp(block + 25, srgb, sizeof srgb) == 0 ? 0x06 : 0x02;
    memset(block + 38, 1, 16); /* no standard timings */

    uint8_t *descriptor = block + BASE_DESCRIPTORS;
    uint32_t held = 0;
    for (; held < display->mode_count && held < BASE_TIMING_LIMIT; held++) {
        const struct timing timing = find_timing(display->modes[held], base_limits);
        if (timing.clock == 0)
            break;
        put_base_timing(descriptor + held * DESCRIPTOR_SIZE, timing, centimetres);
    }
    if (held == 0)
        put_base_timing(descriptor, find_timing(display_default_mode, base_limits), centimetres);
    const uint32_t used = held > 0 ? held : 1;
    put_name(descriptor + used * DESCRIPTOR_SIZE, display->name);
    for (uint32_t i = used + 1; i <= BASE_TIMING_LIMIT; i++)
        descriptor[i * DESCRIPTOR_SIZE + 3] = 0x10; /* unused */
    return held;
}

static uint8_t max_code(float nits)
{
    return (uint8_t)lround(fmin(fmax(32 * log2((double)nits / 50), 1), UINT8_MAX));
}

static uint8_t min_code(const struct display_range *range)
{
    const double max = 50 * exp2(max_code(range->max) / 32.0);
    const long code = lround(fmin(255 * sqrt((double)range->min * 100 / max), UINT8_MAX));
    return code == 0 && range->min > 0 ? 1 : (uint8_t)code;
}

static bool offers(const struct display *display, enum color_space space)
{
    for (uint32_t i = 0; i < display->format_count; i++)
        if (display->formats[i].color_space == space)
            return true;
    return false;
}

static void append_cta(struct buffer *out, const struct display *display)
{
    const struct display_range *range = &display->range;
    const struct display_range *undimmed = display_range_at(display, false);
    /* A system that offers scRGB or another HDR space sends it to the monitor as PQ. */
    bool pq = false;
    for (enum color_space space = 0; space < COLOR_SPACE_COUNT; space++)
        pq |= color_spaces[space].is_hdr && space != SPACE_HLG && offers(display, space);
    const uint8_t curves = (uint8_t)(1 | pq << 2 | offers(display, SPACE_HLG) << 3);
    const uint8_t hertz = (uint8_t)fmin(round(display->modes[0].millihertz / 1000.0), UINT8_MAX);
    /* clang-format off */
    const uint8_t blocks[] = {
        /* Video capability: selectable quantisation, and always underscanned. */
        0xE2, 0, 0x4A,
        /* Colorimetry: BT.2020 RGB, and sRGB by default. */
        0xE3, 5, 0x80, 0x10,
        /* HDR static metadata, of type 1. */
        0xE6, 6, curves, 1, max_code(range->max), max_code(range->full_frame), min_code(range),
        /* AMD's FreeSync block, version 2, with its luminances. */
        0x6D, 0x1A, 0, 0, 2, display->local_dimming ? 0x0A : 0x02, hertz, hertz, 0, 0x04,
        max_code(range->max), min_code(range), max_code(undimmed->max), min_code(undimmed),
    };
    /* clang-format on */
    enum { FREESYNC_SIZE = 14 };
    const bool has_freesync = display->local_dimming || offers(display, SPACE_NATIVE);
    const size_t size = sizeof blocks - (has_freesync ? 0 : FREESYNC_SIZE);
    uint8_t block[EDID_BLOCK_SIZE] = {0x02, 3, (uint8_t)(4 + size), 0x80};
    memcpy(block + 4, blocks, size);
    append_block(out, block);
}

/* Type I, in which each number is stored less one. */
static void put_displayid_timing(uint8_t *to, struct timing timing, bool is_preferred)
{
    enum { POSITIVE = 0x8000, ASPECT_BY_PIXELS = 8 };
    const uint32_t fields[] = {timing.active.width, timing.blank.width,   FRONT_WIDTH + POSITIVE,
                               SYNC_WIDTH,          timing.active.height, timing.blank.height,
                               FRONT_HEIGHT,        SYNC_HEIGHT};
    put_little(to, timing.clock - 1, 3);
    to[3] = (is_preferred ? 0x80 : 0) | ASPECT_BY_PIXELS;
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        put_little(to + 4 + 2 * i, fields[i] - 1, 2);
}

/* The blocks that the first section must have. Returns their size. */
static size_t put_displayid_identity(uint8_t *to, const struct display *display)
{
    /* clang-format off */
    static const uint8_t blocks[] = {
        /* Product identification, as in the base block. */
        0x00, 0, 12, 'H', 'D', 'S', 1, 0, 0, 0, 0, 0, 0xFF, 24, 0,
        /* Display parameters: no size in millimetres, and gamma 2.2. */
        0x01, 0, 12, 0, 0, 0, 0, 0, 0, 0, 0, 0, 120, 0, 0,
        /* Display interface: DisplayPort 1.4 on one link, and RGB of 8 or 10 bits. */
        0x0F, 0, 10, 0xA1, 0x14, 0x06, 0, 0, 0, 0, 0, 0, 0,
    };
    /* clang-format on */
    const struct extent size = display->modes[0].extent;
    const double aspect = fmax(size.width, size.height) / fmin(size.width, size.height);
    memcpy(to, blocks, sizeof blocks);
    put_little(to + 22, size.width, 2);
    put_little(to + 24, size.height, 2);
    to[28] = (uint8_t)fmin(round(aspect * 100) - 100, UINT8_MAX);
    to[29] = display_is_hdr(display) ? 0x99 : 0x77;
    return sizeof blocks;
}

static void append_displayid(struct buffer *out, const struct display *display, uint32_t held)
{
    enum { HEAD = 5, PRODUCT_MONITOR = 3, FIRST_TIMINGS = 3, LATER_TIMINGS = 5 };
    /* The first mode comes again, since a section has to name a preferred one. */
    struct timing timings[DISPLAY_MODE_LIMIT];
    uint32_t count = 0;
    for (uint32_t i = 0; i < display->mode_count; i++)
        if ((i == 0 || i >= held) &&
            (timings[count] = find_timing(display->modes[i], displayid_limits)).clock > 0)
            count++;
    for (uint32_t next = 0; next < count;) {
        uint8_t block[EDID_BLOCK_SIZE] = {0x70, 0x13, DISPLAYID_PAYLOAD};
        uint8_t *at = block + HEAD;
        const uint32_t room = next == 0 ? FIRST_TIMINGS : LATER_TIMINGS;
        if (next == 0) {
            block[3] = PRODUCT_MONITOR;
            block[4] = (uint8_t)((count + LATER_TIMINGS - 1 - FIRST_TIMINGS) / LATER_TIMINGS);
            at += put_displayid_identity(at, display);
        }
        const uint32_t here = count - next < room ? count - next : room;
        at[0] = 0x03;
        at[1] = 1;
        at[2] = (uint8_t)(here * DISPLAYID_TIMING_SIZE);
        for (uint32_t i = 0; i < here; i++, next++)
            put_displayid_timing(at + 3 + i * DISPLAYID_TIMING_SIZE, timings[next], next == 0);
        block[HEAD + DISPLAYID_PAYLOAD] = checksum(block + 1, HEAD - 1 + DISPLAYID_PAYLOAD);
        append_block(out, block);
    }
}

void edid_write(struct buffer *out, const struct display *display)
{
    if (display->edid_size > 0) {
        buffer_append(out, display->edid, display->edid_size);
        return;
    }
    uint8_t base[EDID_BLOCK_SIZE] = {0};
    struct buffer extensions = {0};
    const uint32_t held = fill_base(base, display);
    if (display_is_hdr(display)) {
        base[35] = 0x20; /* CTA-861 demands 640x480 at 60 Hz */
        append_cta(&extensions, display);
    }
    if (held < display->mode_count)
        append_displayid(&extensions, display, held);
    base[EDID_BLOCK_SIZE - 2] = (uint8_t)(extensions.size / EDID_BLOCK_SIZE);
    append_block(out, base);
    buffer_append(out, extensions.data, extensions.size);
    out->failed |= extensions.failed;
    buffer_finish(&extensions);
}
