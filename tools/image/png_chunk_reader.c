#include "tools/image/png_chunk_reader.h"

#include <isa-l/crc.h>
#include <string.h>

#include "core/base/bytes.h"
#include "encoders/png/deflate.h"
#include "encoders/png/png_chunk.h"
#include "tools/image/cicp.h"
#include "tools/image/icc_profile.h"

enum { HEADER_SIZE = 13, SRGB_GAMMA = 45455, GAMMA_SLACK = 500 };

struct chunk {
    const uint8_t *start;
    char type[5];
    struct cursor data;
    bool intact;
};

enum spelling { STANDARD, DRAFT };

struct walk {
    struct png_chunk_summary *summary;
    struct decoded_image *image;
    bool seen_json;
    const uint8_t *mastering[2], *light_levels[2]; /* by spelling */
    const uint8_t *gamma, *chromaticities, *cicp, *srgb;
};

static bool is(const struct chunk *chunk, const char *type)
{
    return memcmp(chunk->type, type, 4) == 0;
}

static bool next_chunk(struct cursor *file, struct chunk *chunk, struct error *error)
{
    chunk->start = file->data;
    const uint64_t length = cursor_uint(file, 4);
    const struct cursor type = cursor_take(file, 4);
    if (file->overrun)
        return error_set(error, "truncated PNG: it ends before its IEND chunk");
    for (size_t i = 0; i < 4; i++) {
        if ((type.data[i] | 0x20) < 'a' || (type.data[i] | 0x20) > 'z')
            return error_set(error, "damaged PNG: a chunk has no valid name");
        chunk->type[i] = (char)type.data[i];
    }
    chunk->data = cursor_take(file, length);
    const uint64_t crc = cursor_uint(file, 4);
    if (file->overrun)
        return error_set(error, "truncated PNG: it ends within its %s chunk", chunk->type);
    chunk->intact = crc == crc32_gzip_refl(0, type.data, length + 4);
    const bool ancillary = chunk->type[0] & 0x20;
    if (!ancillary && !is(chunk, "IDAT") && !is(chunk, "IHDR") && !is(chunk, "PLTE") &&
        !is(chunk, "IEND"))
        return error_set(error, "damaged or unsupported PNG: it has a critical %s chunk",
                         chunk->type);
    return chunk->intact || ancillary ||
           error_set(error, "damaged PNG: its %s chunk has a wrong checksum", chunk->type);
}

static bool read_header(const struct chunk *chunk, struct png_chunk_summary *summary,
                        struct decoded_image *image, struct error *error)
{
    if (!is(chunk, "IHDR") || chunk->data.size != HEADER_SIZE || !chunk->data.data)
        return error_set(error, "damaged PNG: it does not start with an IHDR chunk");
    const uint8_t *fields = chunk->data.data;
    summary->depth = fields[8];
    summary->color_type = fields[9];
    summary->plain_rows = (fields[10] | fields[11] | fields[12]) == 0;
    image->has_alpha = summary->color_type & COLOR_TYPE_ALPHA;
    image->layout = summary->color_type & COLOR_TYPE_PALETTE ? "palette"
                    : summary->color_type & COLOR_TYPE_COLOR ? "RGB"
                                                             : "grey";
    return image_set_extent(image, bytes_get32(fields), bytes_get32(fields + 4), error);
}

/* Moves past a terminated string and returns it; "" where it has no end. */
static const char *take_string(struct cursor *data)
{
    const uint8_t *end = data->size > 0 ? memchr(data->data, 0, data->size) : NULL;
    const struct cursor text = cursor_take(data, end ? (size_t)(end - data->data) + 1 : SIZE_MAX);
    return text.data ? (const char *)text.data : "";
}

/* Tools that rewrite a file may move our text to a compressed or an international chunk. */
static void read_text(struct walk *walk, const struct chunk *chunk)
{
    struct cursor data = chunk->data;
    struct buffer *json = &walk->summary->tags.json;
    if (walk->seen_json || strcmp(take_string(&data), PNG_JSON_KEYWORD) != 0)
        return;
    walk->seen_json = true;
    const bool compressed = is(chunk, "zTXt") || (is(chunk, "iTXt") && cursor_uint(&data, 1));
    if (!is(chunk, "tEXt"))
        cursor_take(&data, 1); /* the compression method */
    if (is(chunk, "iTXt")) {
        take_string(&data); /* the language */
        take_string(&data); /* the translated keyword */
    }
    if (!compressed && data.size <= JSON_FILE_LIMIT)
        buffer_append(json, data.data, data.size);
    else if (!compressed || !deflate_expand(data.data, data.size, JSON_FILE_LIMIT, json))
        image_warn(walk->image, "the embedded JSON is ignored: it is damaged or too large");
}

static void read_profile(struct walk *walk, struct cursor data)
{
    if (*walk->image->icc_profile)
        return;
    const char *label = take_string(&data);
    cursor_take(&data, 1); /* the compression method */
    struct buffer profile = {0};
    (void)deflate_expand(data.data, data.size, ICC_PROFILE_LIMIT, &profile);
    image_tags_take_profile(&walk->summary->tags, (struct cursor){profile.data, profile.size},
                            label, walk->image);
    buffer_finish(&profile);
}

static void read_significant_bits(struct png_chunk_summary *summary, struct cursor data)
{
    for (size_t left = summary->color_type & COLOR_TYPE_COLOR ? 3 : 1; left > 0; left--) {
        const uint32_t bits = (uint32_t)cursor_uint(&data, 1);
        if (bits > summary->significant_bits)
            summary->significant_bits = bits;
    }
}

static uint64_t take_exif_number(struct cursor *data, size_t size, bool is_little_endian)
{
    const uint64_t number = cursor_uint(data, size);
    return is_little_endian ? __builtin_bswap64(number) >> (64 - 8 * size) : number;
}

/* Whether the first TIFF directory has an Orientation other than upright, which browsers apply. */
static bool is_turned(struct cursor exif)
{
    enum { ENTRY_SIZE = 12, ORIENTATION = 274, UPRIGHT = 1, LAST_ORIENTATION = 8 };
    const bool is_little_endian = cursor_starts_with(exif, "II", 2);
    struct cursor offset = cursor_part(exif, 4, 4);
    cursor_take(&exif, take_exif_number(&offset, 4, is_little_endian));
    for (uint64_t left = take_exif_number(&exif, 2, is_little_endian); left > 0 && !exif.overrun;
         left--) {
        struct cursor entry = cursor_take(&exif, ENTRY_SIZE);
        if (take_exif_number(&entry, 2, is_little_endian) != ORIENTATION)
            continue;
        cursor_take(&entry, 6); /* its type and count */
        const uint64_t value = take_exif_number(&entry, 2, is_little_endian);
        return value > UPRIGHT && value <= LAST_ORIENTATION;
    }
    return false;
}

/* Keeps the first of each colour chunk that has its size and its place. */
static void read_color(struct walk *walk, const struct chunk *chunk)
{
    const struct {
        const char *type;
        size_t size;
        const uint8_t **bytes;
    } known[] = {
        {"cICP", 4, &walk->cicp},
        {"mDCV", WIRE_MASTERING_SIZE, &walk->mastering[STANDARD]},
        {"mDCv", WIRE_MASTERING_SIZE, &walk->mastering[DRAFT]},
        {"cLLI", metadata_wire_png.light_levels_size, &walk->light_levels[STANDARD]},
        {"cLLi", metadata_wire_png.light_levels_size, &walk->light_levels[DRAFT]},
        {"sRGB", 1, &walk->srgb},
        {"gAMA", 4, &walk->gamma},
        {"cHRM", 32, &walk->chromaticities},
    };
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (!is(chunk, known[i].type))
            continue;
        if (chunk->data.size != known[i].size)
            image_warn(walk->image, "the %s chunk is ignored: it has %zu bytes, not %zu",
                       chunk->type, chunk->data.size, known[i].size);
        else if (walk->summary->first_data)
            image_warn(walk->image, "the %s chunk is ignored: it follows the pixels", chunk->type);
        else if (*known[i].bytes)
            image_warn(walk->image, "a second %s chunk is ignored", chunk->type);
        else
            *known[i].bytes = chunk->data.data;
    }
}

static void read_chunk(struct walk *walk, const struct chunk *chunk)
{
    if (!chunk->intact) {
        image_warn(walk->image, "the %s chunk is ignored: its checksum is wrong", chunk->type);
    } else if (is(chunk, "IDAT")) {
        if (!walk->summary->first_data)
            walk->summary->first_data = chunk->start;
        walk->summary->compressed_size += chunk->data.size;
    } else if (is(chunk, "tEXt") || is(chunk, "zTXt") || is(chunk, "iTXt")) {
        read_text(walk, chunk);
    } else if (is(chunk, "iCCP")) {
        read_profile(walk, chunk->data);
    } else if (is(chunk, "sBIT")) {
        read_significant_bits(walk->summary, chunk->data);
    } else if (is(chunk, "tRNS")) {
        walk->image->has_alpha = true;
    } else if (is(chunk, "acTL")) {
        image_warn(walk->image, "it is an animation; only its first image is read");
    } else if (is(chunk, "eXIf") && is_turned(chunk->data)) {
        image_warn(walk->image, "its Exif rotation or mirroring is not applied");
    } else if (is(chunk, "gmAP") || is(chunk, "gdAT")) {
        image_warn(walk->image, "its gain map is not applied; only the base image is read");
    } else {
        read_color(walk, chunk);
    }
}

static struct wire_record choose_spelling(const uint8_t *const spellings[2], size_t size,
                                          const char *standard, struct decoded_image *image)
{
    if (spellings[STANDARD] && spellings[DRAFT] &&
        memcmp(spellings[STANDARD], spellings[DRAFT], size) != 0)
        image_warn(image, "%s and its draft spelling differ; %s is used", standard, standard);
    return (struct wire_record){spellings[spellings[STANDARD] ? STANDARD : DRAFT],
                                &metadata_wire_png};
}

static struct chromaticity chromaticity_at(const uint8_t *bytes)
{
    return (struct chromaticity){(float)bytes_get32(bytes) / 1e5F,
                                 (float)bytes_get32(bytes + 4) / 1e5F};
}

/* Many programs write sRGB's own values into gAMA and cHRM, which calls for no warning. */
static void warn_of_old_color(const struct walk *walk)
{
    const uint32_t gamma = walk->gamma ? bytes_get32(walk->gamma) : SRGB_GAMMA;
    if (gamma < SRGB_GAMMA - GAMMA_SLACK || gamma > SRGB_GAMMA + GAMMA_SLACK)
        image_warn(walk->image, "the gAMA chunk (%g) is not applied", gamma / 1e5);
    const uint8_t *points = walk->chromaticities;
    if (!points)
        return;
    const char *name = color_primaries_name(
        &(struct primaries){chromaticity_at(points + 8), chromaticity_at(points + 16),
                            chromaticity_at(points + 24), chromaticity_at(points)});
    if (!name || strcmp(name, color_primaries_name(&color_bt709)) != 0)
        image_warn(walk->image, "the cHRM chunk (%s) is not applied", name ? name : "custom");
}

static bool conclude(const struct walk *walk, struct error *error)
{
    struct image_tags *tags = &walk->summary->tags;
    tags->mastering = choose_spelling(walk->mastering, WIRE_MASTERING_SIZE, "mDCV", walk->image);
    tags->light_levels = choose_spelling(walk->light_levels, metadata_wire_png.light_levels_size,
                                         "cLLI", walk->image);
    tags->says_srgb = walk->srgb != NULL;
    tags->has_cicp = walk->cicp != NULL;
    if (!walk->cicp) {
        if (!walk->srgb && !*walk->image->icc_profile)
            warn_of_old_color(walk);
        return true;
    }
    tags->cicp = (struct cicp){walk->cicp[0], walk->cicp[1], walk->cicp[2], walk->cicp[3]};
    if (tags->cicp.matrix != CICP_MATRIX_IDENTITY)
        return error_set(error, "unsupported CICP matrix coefficients %u: PNG allows only 0",
                         tags->cicp.matrix);
    return tags->cicp.full_range <= 1 ||
           error_set(error, "unsupported CICP range flag %u", tags->cicp.full_range);
}

bool png_chunk_reader_read(struct cursor file, struct png_chunk_summary *summary,
                           struct decoded_image *image, struct error *error)
{
    *summary = (struct png_chunk_summary){0};
    struct walk walk = {summary, image};
    struct chunk chunk = {0};
    cursor_take(&file, strlen(PNG_SIGNATURE));
    if (!next_chunk(&file, &chunk, error) || !read_header(&chunk, summary, image, error))
        return false;
    while (!is(&chunk, "IEND")) {
        if (!next_chunk(&file, &chunk, error))
            return false;
        read_chunk(&walk, &chunk);
    }
    return conclude(&walk, error);
}
