#include "tools/report/pictures.h"

#include <stdlib.h>

#include "encoders/png/deflate.h"
#include "tools/goldens/explain.h"

enum {
    BAND_SIZE = 256 * 1024,
    /* Keeps the high byte of a small step at 0, whatever its sign. */
    STEP_BIAS = 128,
    /* A Delta E is 1024ths of an octave above 2^-12, and 0 for less. */
    HEAT_STEPS = 1024,
    HEAT_FIRST_OCTAVE = -12,
    HEAT_LEFT_OUT = 0x7FFF,
    HEAT_OVER = 0x8000,
};

/* Rows of 16-bit values as one raw deflate stream. A row is the step from each value to the one a
 * pixel before: all the low bytes, then all the high ones. */
struct plane {
    struct buffer band, packed;
};

static void pack_band(struct plane *plane, uint8_t *work)
{
    const struct match_source source = {plane->band.data, plane->band.size, .pixel_size = 1};
    deflate_piece(&source, cpu_level(true), work, &plane->packed);
    plane->band.size = 0;
}

static void add_row(struct plane *plane, const uint16_t *values, size_t count, size_t channels,
                    uint8_t *work)
{
    uint8_t *out = buffer_reserve(&plane->band, 2 * count);
    if (!out)
        return;
    for (size_t i = 0; i < count; i++) {
        const uint16_t before = i < channels ? 0 : values[i - channels];
        const uint16_t step = (uint16_t)(values[i] - before + STEP_BIAS);
        out[i] = (uint8_t)step;
        out[count + i] = (uint8_t)(step >> 8);
    }
    plane->band.size += 2 * count;
    if (plane->band.size >= BAND_SIZE)
        pack_band(plane, work);
}

static void append_base64(struct buffer *text, const uint8_t *data, size_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    uint8_t *out = buffer_reserve(text, (size + 2) / 3 * 4);
    for (size_t i = 0; out && i < size; i += 3, text->size += 4) {
        uint32_t group = 0;
        for (size_t j = 0; j < 3; j++)
            group = group << 8 | (i + j < size ? data[i + j] : 0);
        for (size_t j = 0; j < 4; j++)
            *out++ = (uint8_t)(i + j <= size ? digits[group >> (18 - 6 * j) & 63] : '=');
    }
}

static void end_plane(struct plane *plane, uint8_t *work, struct buffer *script)
{
    static const uint8_t empty_final_block[] = {3, 0};
    pack_band(plane, work);
    buffer_append(&plane->packed, empty_final_block, sizeof empty_final_block);
    script->failed |= plane->band.failed || plane->packed.failed;
    buffer_append_text(script, "\"");
    append_base64(script, plane->packed.data, plane->packed.size);
    buffer_append_text(script, "\"");
    buffer_finish(&plane->band);
    buffer_finish(&plane->packed);
}

struct writer {
    const struct delta_e_table *table;
    const struct decoded_image *images[SIDE_COUNT]; /* NULL if not decoded */
    struct image_light *lights[SIDE_COUNT];
    uint32_t largest_code;
    bool relative; /* the actual codes are stored less the golden ones */
    uint8_t *work;
    float *nits;
    uint16_t *codes[SIDE_COUNT];
};

/* Widened codes would cost twice the bytes, so PQ images keep their depth if they share it. */
static uint32_t choose_largest_code(const struct decoded_image *const images[SIDE_COUNT])
{
    const struct decoded_image *first = images[GOLDEN] ? images[GOLDEN] : images[ACTUAL];
    for (size_t side = 0; side < SIDE_COUNT; side++) {
        const struct decoded_image *image = images[side];
        const struct cicp pq = color_spaces[SPACE_HDR10].cicp;
        if (image &&
            (image->cicp.transfer != pq.transfer || image->cicp.primaries != pq.primaries ||
             image->spare_bits != first->spare_bits))
            return UINT16_MAX;
    }
    return (uint32_t)UINT16_MAX >> first->spare_bits;
}

static void load_codes(struct writer *writer, enum side side, uint32_t y)
{
    const struct decoded_image *image = writer->images[side];
    const size_t count = (size_t)3 * image->extent.width;
    const uint16_t *samples = image->samples + y * count;
    if (writer->largest_code < UINT16_MAX) {
        for (size_t i = 0; i < count; i++)
            writer->codes[side][i] = samples[i] >> image->spare_bits;
        return;
    }
    image_light_row(writer->lights[side], samples, image->extent.width, writer->nits);
    delta_e_to_pq(writer->table, writer->nits, count, writer->codes[side]);
}

static void write_sides(struct writer *writer, uint32_t height, struct buffer *script)
{
    struct plane planes[SIDE_COUNT] = {0};
    for (uint32_t y = 0; y < height; y++) {
        for (enum side side = GOLDEN; side < SIDE_COUNT; side++) {
            if (!writer->images[side] || y >= writer->images[side]->extent.height)
                continue;
            const size_t count = (size_t)3 * writer->images[side]->extent.width;
            load_codes(writer, side, y);
            for (size_t i = 0; side == ACTUAL && writer->relative && i < count; i++)
                writer->codes[ACTUAL][i] -= writer->codes[GOLDEN][i];
            add_row(&planes[side], writer->codes[side], count, 3, writer->work);
        }
    }
    for (enum side side = GOLDEN; side < SIDE_COUNT; side++) {
        const struct decoded_image *image = writer->images[side];
        if (!image)
            continue;
        buffer_printf(
            script, ",\"%s\":{\"width\":%u,\"height\":%u,\"white\":%g,\"data\":", side_names[side],
            image->extent.width, image->extent.height, image->sdr_white);
        end_plane(&planes[side], writer->work, script);
        buffer_append_text(script, "}");
    }
}

static uint16_t heat_code(float delta_e, enum pixel_verdict verdict)
{
    if (verdict == PIXEL_LEFT_OUT)
        return HEAT_LEFT_OUT;
    const float octaves = delta_e > 0 ? log2f(delta_e) - HEAT_FIRST_OCTAVE : 0;
    const uint32_t code = octaves > 0 ? (uint32_t)(octaves * HEAT_STEPS + 0.5F) : 0;
    return (uint16_t)(code | (verdict == PIXEL_OVER ? HEAT_OVER : 0));
}

static void write_heat(struct writer *writer, const struct difference *difference,
                       struct buffer *script)
{
    struct plane plane = {0};
    uint16_t *codes = writer->codes[GOLDEN];
    size_t at = 0;
    for (uint32_t y = 0; y < difference->extent.height; y++) {
        for (uint32_t x = 0; x < difference->extent.width; x++, at++)
            codes[x] = heat_code(difference->delta_e[at], difference->verdicts[at]);
        add_row(&plane, codes, difference->extent.width, 1, writer->work);
    }
    buffer_append_text(script, ",\"heat\":");
    end_plane(&plane, writer->work, script);
}

void pictures_write(const struct comparison *comparison, struct tables *tables,
                    struct buffer *script)
{
    if (!comparison->files[GOLDEN].decoded && !comparison->files[ACTUAL].decoded)
        return;
    struct writer writer = {
        .table = tables_delta_e(tables),
        .relative = comparison->measured,
        .work = malloc(deflate_work_size()),
        .nits = malloc(sizeof(float) * 3 * FRAME_EXTENT_LIMIT),
    };
    bool ok = writer.work && writer.nits;
    uint32_t height = 0;
    for (size_t side = 0; side < SIDE_COUNT; side++) {
        const struct decoded_image *image = &comparison->files[side].image;
        if (!comparison->files[side].decoded)
            continue;
        writer.images[side] = image;
        writer.lights[side] = tables_take_light(tables, image);
        writer.codes[side] = malloc(sizeof(uint16_t) * 3 * image->extent.width);
        ok = ok && writer.lights[side] && writer.codes[side];
        height = image->extent.height > height ? image->extent.height : height;
    }
    if (ok) {
        writer.largest_code = choose_largest_code(writer.images);
        buffer_printf(script, "document.currentScript.pictures = {\"largest_code\":%u",
                      writer.largest_code);
        write_sides(&writer, height, script);
        if (comparison->measured)
            write_heat(&writer, &comparison->difference, script);
        buffer_append_text(script, "};\n");
    }
    script->failed |= !ok;
    for (size_t side = 0; side < SIDE_COUNT; side++) {
        tables_return_light(tables, writer.lights[side]);
        free(writer.codes[side]);
    }
    free(writer.nits);
    free(writer.work);
}
