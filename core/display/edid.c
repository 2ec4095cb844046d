/* VESA E-EDID 1.4, with the extension blocks of CTA-861 and of DisplayID 1.3 and 2. */
#include "core/display/edid.h"

#include <math.h>
#include <string.h>

#include "core/base/bytes.h"
#include "core/base/log.h"
#include "core/display/edid_modes.h"

enum {
    BASE_REVISION = 19,
    BASE_CHROMATICITIES = 25,
    BASE_ESTABLISHED_TIMINGS = 35,
    BASE_STANDARD_TIMINGS = 38,
    BASE_DESCRIPTORS = 54,
    BASE_EXTENSION_COUNT = 126,
    BLOCK_CHECKSUM = 127,
};
enum { DESCRIPTOR_STANDARD_TIMINGS = 0xFA, DESCRIPTOR_NAME = 0xFC };
enum { EXTENSION_CTA = 0x02, EXTENSION_DISPLAYID = 0x70 };
enum { CTA_VIDEO = 2, CTA_VENDOR = 3, CTA_EXTENDED = 7 };
enum { CTA_HDR_STATIC = 6, CTA_VIDEO_420 = 14, CTA_TIMING_7 = 34, CTA_COUNT_OVERRIDE = 0x78 };
enum { FREESYNC_LUMINANCES_VALID = 0x02, FREESYNC_LOCAL_DIMMING = 0x08 };
enum {
    DISPLAYID_TIMING_1 = 0x03,
    DISPLAYID_PARAMETERS = 0x21,
    DISPLAYID_TIMING_7 = 0x22,
    DISPLAYID_FEATURES = 0x26,
    DISPLAYID_CTA = 0x81,
};
enum { DISPLAYID_HEAD_SIZE = 5, DISPLAYID_TIMING_SIZE = 20 };

/* What the blocks have told. Luminances that they left out are 0. */
struct edid {
    struct display *display; /* takes the name, the primaries and the modes */
    const char *path;
    const uint8_t *data;
    size_t overriding_count;       /* of extension blocks, by the HDMI Forum's data block */
    size_t last_read;              /* the index of an extension block, or 0 */
    struct display_mode preferred; /* by DisplayID */
    bool pq, hlg, freesync_hdr;
    struct display_range desired;          /* CTA's HDR static metadata */
    struct display_range native;           /* DisplayID's display parameters */
    struct display_range dimmed, undimmed; /* AMD's FreeSync block */
};

static void warn_of_damage(const struct edid *edid, const uint8_t *byte, const char *what)
{
    const size_t at = (size_t)(byte - edid->data);
    log_warn_once(
        "%s: block %zu of the EDID is damaged at its byte %zu: %s; HDR support or modes may "
        "be lost",
        edid->path, at / EDID_BLOCK_SIZE, at % EDID_BLOCK_SIZE, what);
}

static void warn_of_overrun(const struct edid *edid, const uint8_t *head, const char *standard,
                            uint32_t tag)
{
    char what[96];
    text_format(what, sizeof what,
                "the %s data block with tag %u runs past the end of its collection", standard, tag);
    warn_of_damage(edid, head, what);
}

static float max_nits(uint64_t code)
{
    return code > 0 ? (float)(50 * exp2((double)code / 32)) : 0;
}

static float min_nits(uint64_t code, float max)
{
    return (float)((double)max * pow((double)code / 255, 2) / 100);
}

static void read_hdr_static(struct edid *edid, struct cursor block)
{
    const uint64_t curves = cursor_uint(&block, 1);
    edid->pq |= curves >> 2 & 1;
    edid->hlg |= curves >> 3 & 1;
    cursor_take(&block, 1);
    edid->desired.max = max_nits(cursor_uint(&block, 1));
    edid->desired.full_frame = max_nits(cursor_uint(&block, 1));
    edid->desired.min = min_nits(cursor_uint(&block, 1), edid->desired.max);
}

static struct display_range read_freesync_range(struct cursor *block)
{
    const float max = max_nits(cursor_uint(block, 1));
    return (struct display_range){.max = max, .min = min_nits(cursor_uint(block, 1), max)};
}

/* AMD has not published the layout; this is how edid-decode reads it. */
static void read_freesync(struct edid *edid, struct cursor block)
{
    cursor_take(&block, 3); /* the OUI */
    const uint64_t version = cursor_uint(&block, 1);
    const uint64_t features = cursor_uint(&block, 1);
    if (version < 2)
        return;
    edid->display->local_dimming = features & FREESYNC_LOCAL_DIMMING;
    cursor_take(&block, 4); /* refresh rates, an MCCS code and transfer curves */
    if (!(features & FREESYNC_LUMINANCES_VALID) || block.size < 4)
        return;
    edid->freesync_hdr = true;
    edid->dimmed = read_freesync_range(&block);
    edid->undimmed = read_freesync_range(&block);
}

static void read_cta_extended(struct edid *edid, struct cursor block)
{
    const uint64_t tag = cursor_uint(&block, 1);
    if (tag == CTA_HDR_STATIC) {
        read_hdr_static(edid, block);
    } else if (tag == CTA_VIDEO_420) {
        edid_modes_add_video_codes(edid->display, block);
    } else if (tag == CTA_TIMING_7) {
        const size_t extra = cursor_uint(&block, 1) >> 4 & 7;
        edid_modes_add_displayid(edid->display, block, DISPLAYID_TIMING_SIZE + extra, 1000, NULL);
    } else if (tag == CTA_COUNT_OVERRIDE) {
        edid->overriding_count = (size_t)cursor_uint(&block, 1);
    }
}

static void read_cta_data_blocks(struct edid *edid, struct cursor blocks)
{
    while (blocks.size > 0) {
        const uint8_t *head = cursor_take(&blocks, 1).data;
        const uint32_t tag = *head >> 5;
        const struct cursor block = cursor_take(&blocks, *head & 31);
        if (block.overrun)
            warn_of_overrun(edid, head, "CTA", tag);
        else if (tag == CTA_VIDEO)
            edid_modes_add_video_codes(edid->display, block);
        else if (tag == CTA_VENDOR && cursor_starts_with(block, "\x03\x0C\x00", 3))
            edid_modes_add_hdmi_codes(edid->display, block);
        else if (tag == CTA_VENDOR && cursor_starts_with(block, "\x1A\x00\x00", 3))
            read_freesync(edid, block);
        else if (tag == CTA_EXTENDED)
            read_cta_extended(edid, block);
    }
}

static void read_cta(struct edid *edid, const uint8_t *block)
{
    const size_t timings = block[2];
    if (timings < 4 || timings > BLOCK_CHECKSUM) {
        if (timings != 0)
            warn_of_damage(edid, block + 2, "its CTA data blocks cannot end where this says");
        return;
    }
    for (size_t at = timings; at + EDID_DESCRIPTOR_SIZE <= BLOCK_CHECKSUM;
         at += EDID_DESCRIPTOR_SIZE)
        edid_modes_add_detailed(edid->display, block + at);
    if (block[1] >= 3)
        read_cta_data_blocks(edid, (struct cursor){block + 4, timings - 4});
}

static struct chromaticity displayid_point(const uint8_t *bytes)
{
    return (struct chromaticity){(float)(bytes_get16_little(bytes) & 0xFFF) / 4096,
                                 (float)(bytes_get16_little(bytes + 1) >> 4) / 4096};
}

/* A half float, where -0 stands for none. */
static float displayid_nits(const uint8_t *bytes)
{
    const double nits =
        pixel_format_signal(&pixel_formats[PIXEL_RGBA16_FLOAT], bytes_get16_little(bytes));
    return isfinite(nits) && nits > 0 ? (float)nits : 0;
}

static void read_displayid_parameters(struct edid *edid, struct cursor block)
{
    if (block.size < 27)
        return;
    const uint8_t *p = block.data;
    const bool is_cie_1931 = !(p[8] & 0x40);
    if (is_cie_1931 && display_primaries_fault(&edid->display->primaries))
        edid->display->primaries =
            (struct primaries){displayid_point(p + 9), displayid_point(p + 12),
                               displayid_point(p + 15), displayid_point(p + 18)};
    const float full_frame = displayid_nits(p + 21);
    edid->native = (struct display_range){fmaxf(displayid_nits(p + 23), full_frame), full_frame,
                                          displayid_nits(p + 25)};
}

static void read_displayid(struct edid *edid, const uint8_t *block)
{
    struct cursor blocks =
        cursor_part((struct cursor){block, BLOCK_CHECKSUM}, DISPLAYID_HEAD_SIZE, block[2]);
    if (blocks.overrun)
        warn_of_damage(edid, block + 2, "its DisplayID section is longer than the block");
    while (blocks.size >= 3) {
        const uint8_t *head = cursor_take(&blocks, 3).data;
        const struct cursor payload = cursor_take(&blocks, head[2]);
        /* From revision 2 of type VII, the bit for "preferred" stands for YCbCr 4:2:0. */
        const bool marks_preferred = (head[1] & 7) < 2;
        if (payload.overrun)
            warn_of_overrun(edid, head, "DisplayID", head[0]);
        else if (head[0] == DISPLAYID_TIMING_1)
            edid_modes_add_displayid(edid->display, payload, DISPLAYID_TIMING_SIZE, 10000,
                                     &edid->preferred);
        else if (head[0] == DISPLAYID_TIMING_7)
            edid_modes_add_displayid(edid->display, payload,
                                     DISPLAYID_TIMING_SIZE + (head[1] >> 4 & 7U), 1000,
                                     marks_preferred ? &edid->preferred : NULL);
        else if (head[0] == DISPLAYID_PARAMETERS)
            read_displayid_parameters(edid, payload);
        else if (head[0] == DISPLAYID_FEATURES && payload.size > 6)
            edid->pq |= payload.data[6] >> 6 & 1; /* BT.2020 with SMPTE ST 2084 */
        else if (head[0] == DISPLAYID_CTA)
            read_cta_data_blocks(edid, payload);
    }
}

/* Ten bits each: two bytes with the low bits of all eight values, then their high bytes. */
static struct chromaticity base_point(const uint8_t *bytes, uint32_t point)
{
    const uint32_t low = (uint32_t)bytes_get16(bytes) >> (12 - 4 * point);
    return (struct chromaticity){(float)(bytes[2 + 2 * point] * 4U + (low >> 2 & 3)) / 1024,
                                 (float)(bytes[3 + 2 * point] * 4U + (low & 3)) / 1024};
}

static void read_name(struct display *display, struct span text)
{
    struct span name;
    span_cut(&text, '\n', &name);
    text_format(display->name, sizeof display->name, "%.*s", SPAN_ARGS(span_trim(name)));
    text_make_printable(display->name);
}

static void read_base(struct display *display, const uint8_t *block)
{
    const uint8_t *points = block + BASE_CHROMATICITIES;
    display->primaries = (struct primaries){base_point(points, 0), base_point(points, 1),
                                            base_point(points, 2), base_point(points, 3)};
    for (size_t at = BASE_DESCRIPTORS; at < BASE_EXTENSION_COUNT; at += EDID_DESCRIPTOR_SIZE) {
        if (bytes_get16(block + at) != 0)
            edid_modes_add_detailed(display, block + at);
        else if (block[at + 3] == DESCRIPTOR_NAME)
            read_name(display, (struct span){(const char *)block + at + 5, 13});
    }
}

/* These come after all other modes, so that none of them becomes the preferred one. */
static void read_legacy_modes(struct display *display, const uint8_t *block)
{
    const uint8_t revision = block[BASE_REVISION];
    edid_modes_add_standard(display, (struct cursor){block + BASE_STANDARD_TIMINGS, 16}, revision);
    for (size_t at = BASE_DESCRIPTORS; at < BASE_EXTENSION_COUNT; at += EDID_DESCRIPTOR_SIZE)
        if (bytes_get16(block + at) == 0 && block[at + 3] == DESCRIPTOR_STANDARD_TIMINGS)
            edid_modes_add_standard(display, (struct cursor){block + at + 5, 12}, revision);
    edid_modes_add_established(display, block + BASE_ESTABLISHED_TIMINGS);
}

/* Fills the gaps of `range` from `fallback`, and makes the three agree. */
static struct display_range settle(struct display_range range, struct display_range fallback)
{
    const float peak = (float)COLOR_PQ_PEAK_NITS;
    range.max = fminf(range.max >= 1 ? range.max : fallback.max, peak);
    range.full_frame = range.full_frame >= 1 ? range.full_frame : fallback.full_frame;
    range.full_frame = fminf(range.full_frame, range.max);
    range.min = range.min > 0 ? range.min : fallback.min;
    range.min = range.min < range.full_frame ? range.min : 0;
    return range;
}

static void settle_luminances(const struct edid *edid, struct display *display)
{
    struct display_range stated = edid->desired;
    if (stated.max == 0 && edid->native.max > 0)
        stated = edid->native;
    else if (stated.max == 0 && edid->dimmed.max > 0)
        stated = edid->dimmed;
    const struct display_range hdr = {DISPLAY_DEFAULT_NITS, (float)COLOR_PQ_PEAK_NITS, 0};
    const struct display_range sdr = {203, (float)COLOR_PQ_PEAK_NITS, 0.2F};
    display->range = settle(stated, edid->pq || edid->hlg ? hdr : sdr);
    if (stated.max > 0 && !edid->pq && !edid->hlg)
        log_warn_once(
            "%s: the EDID states %.0f nits but no PQ support, so the display is SDR; for HDR, save "
            "it as a profile with 'hdrsink displays FILE --json' and delete \"formats\" there",
            edid->path, (double)display->range.max);
    if (display->local_dimming)
        display->undimmed = settle(edid->undimmed, display->range);
}

static void offer_formats(const struct edid *edid, struct display *display)
{
    const bool offered[COLOR_SPACE_COUNT] = {
        [SPACE_SRGB] = true,
        [SPACE_DISPLAY_P3] = edid->pq,
        [SPACE_HDR10] = edid->pq,
        [SPACE_HLG] = edid->hlg,
        [SPACE_SCRGB] = edid->pq,
        [SPACE_BT2020_LINEAR] = edid->pq,
        [SPACE_NATIVE] = edid->pq && edid->freesync_hdr,
    };
    for (enum color_space space = 0; space < COLOR_SPACE_COUNT; space++)
        if (offered[space])
            display_offer(display, space);
}

static bool has_good_checksum(const uint8_t *block)
{
    uint32_t sum = 0;
    for (size_t i = 0; i < EDID_BLOCK_SIZE; i++)
        sum += block[i];
    return sum % 256 == 0;
}

static bool check_blocks(const uint8_t *data, size_t size, size_t extension_count,
                         struct error *error)
{
    for (size_t i = 0; i <= extension_count; i++) {
        if (size < (i + 1) * EDID_BLOCK_SIZE)
            return error_set(error, "the EDID is cut short: it stops after %zu of its %zu bytes",
                             size, (extension_count + 1) * EDID_BLOCK_SIZE);
        if (!has_good_checksum(data + i * EDID_BLOCK_SIZE))
            return error_set(error, "block %zu of the EDID has a wrong checksum", i);
    }
    return true;
}

/* HDMI 2.1 lets more blocks follow than the base block counts. Software that does not know this
 * saves only the first two, which will do if they already tell of HDR. */
static bool read_extensions(struct edid *edid, size_t size, struct error *error)
{
    for (size_t at = EDID_BLOCK_SIZE; at + EDID_BLOCK_SIZE <= size; at += EDID_BLOCK_SIZE) {
        const uint8_t *block = edid->data + at;
        if (edid_has_header(block, EDID_BLOCK_SIZE)) {
            size = at; /* another EDID follows */
            break;
        }
        if ((*block != EXTENSION_CTA && *block != EXTENSION_DISPLAYID) || !has_good_checksum(block))
            continue;
        if (*block == EXTENSION_CTA)
            read_cta(edid, block);
        else
            read_displayid(edid, block);
        edid->last_read = at / EDID_BLOCK_SIZE;
    }
    if (check_blocks(edid->data, size, edid->overriding_count, error))
        return true;
    if (edid->pq)
        log_warn_once("%s: %s; modes may be lost", edid->path, error->text);
    return edid->pq;
}

/* As many blocks as it counts itself; none if those would tell less than was read. */
static void keep_bytes(const struct edid *edid, size_t size)
{
    const size_t counted = edid->data[BASE_EXTENSION_COUNT];
    const size_t most = 1 + (edid->overriding_count > counted ? edid->overriding_count : counted);
    const size_t whole = most * EDID_BLOCK_SIZE <= size ? most : 1 + counted;
    if (whole * EDID_BLOCK_SIZE > DISPLAY_EDID_LIMIT || whole <= edid->last_read)
        return;
    edid->display->edid_size = (uint32_t)(whole * EDID_BLOCK_SIZE);
    memcpy(edid->display->edid, edid->data, edid->display->edid_size);
}

bool edid_read(const uint8_t *data, size_t size, const char *path, struct display *display,
               struct error *error)
{
    if (!edid_has_header(data, size))
        return error_set(error, "an EDID starts with 00 ff ff ff ff ff ff 00");
    /* A lost or damaged block could turn an HDR monitor into an SDR one. */
    if (!check_blocks(data, size, size < EDID_BLOCK_SIZE ? 0 : data[BASE_EXTENSION_COUNT], error))
        return false;
    struct edid edid = {.display = display, .path = path, .data = data};
    *display = (struct display){0};
    read_base(display, data);
    if (!read_extensions(&edid, size, error))
        return false;
    read_legacy_modes(display, data);
    edid_modes_prefer(display, edid.preferred);
    if (display->mode_count == 0)
        display->modes[display->mode_count++] = display_default_mode;
    if (display_primaries_fault(&display->primaries))
        display->primaries = color_bt709;
    settle_luminances(&edid, display);
    offer_formats(&edid, display);
    keep_bytes(&edid, size);
    return true;
}
