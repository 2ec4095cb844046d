#include "encoders/avif/av1_obu.h"

#include "core/frame/metadata_wire.h"

enum { OBU_SEQUENCE_HEADER = 1, OBU_METADATA = 5 };
enum { METADATA_HDR_CLL = 1, METADATA_HDR_MDCV = 2 };
enum { TYPE_SHIFT = 3, HAS_EXTENSION = 4, HAS_SIZE = 2, TRAILING_BITS = 0x80 };

static uint64_t take_leb128(struct cursor *rest)
{
    uint64_t value = 0;
    for (uint32_t i = 0; i < 8; i++) {
        const uint64_t byte = cursor_uint(rest, 1);
        value |= (byte & 0x7F) << 7 * i;
        if (byte < 0x80)
            break;
    }
    return value;
}

struct bit_cursor {
    struct cursor bytes;
    uint32_t byte, bits_left;
};

static uint32_t take_bits(struct bit_cursor *bits, uint32_t count)
{
    uint32_t value = 0;
    for (; count > 0; count--) {
        if (bits->bits_left == 0) {
            bits->byte = (uint32_t)cursor_uint(&bits->bytes, 1);
            bits->bits_left = 8;
        }
        value = value << 1 | (bits->byte >> --bits->bits_left & 1);
    }
    return value;
}

/* Returns the length of a buffer delay in the decoder model, or 0 without one. */
static uint32_t skip_timing(struct bit_cursor *bits)
{
    take_bits(bits, 64); /* the display tick and the time scale */
    if (take_bits(bits, 1)) {
        uint32_t zeros = 0; /* of the ticks per picture, a variable-length code */
        while (zeros < 32 && !take_bits(bits, 1))
            zeros++;
        take_bits(bits, zeros);
    }
    if (!take_bits(bits, 1))
        return 0;
    const uint32_t delay_length = take_bits(bits, 5) + 1;
    take_bits(bits, 32 + 5 + 5); /* the decoding tick and two more lengths */
    return delay_length;
}

static void skip_operating_points(struct bit_cursor *bits)
{
    const uint32_t delay_length = take_bits(bits, 1) ? skip_timing(bits) : 0;
    const bool has_display_delay = take_bits(bits, 1);
    for (uint32_t left = take_bits(bits, 5) + 1; left > 0; left--) {
        take_bits(bits, 12); /* its layers */
        if (take_bits(bits, 5) > 7)
            take_bits(bits, 1); /* the tier of a high level */
        if (delay_length > 0 && take_bits(bits, 1))
            take_bits(bits, 2 * delay_length + 1);
        if (has_display_delay && take_bits(bits, 1))
            take_bits(bits, 4);
    }
}

/* Section 5.5.1 of the AV1 specification. */
static struct extent read_largest_frame(struct cursor header)
{
    struct bit_cursor bits = {header};
    take_bits(&bits, 4); /* the profile, and whether it is a still picture */
    if (take_bits(&bits, 1))
        take_bits(&bits, 5); /* a reduced header has only a level */
    else
        skip_operating_points(&bits);
    const uint32_t width_bits = take_bits(&bits, 4) + 1;
    const uint32_t height_bits = take_bits(&bits, 4) + 1;
    const uint32_t width = take_bits(&bits, width_bits) + 1;
    return (struct extent){width, take_bits(&bits, height_bits) + 1};
}

static void read_metadata(struct cursor payload, struct av1_survey *survey)
{
    const uint64_t type = take_leb128(&payload);
    if (type == METADATA_HDR_MDCV && !survey->mastering)
        survey->mastering = cursor_take(&payload, WIRE_MASTERING_SIZE).data;
    if (type == METADATA_HDR_CLL && !survey->light_levels)
        survey->light_levels = cursor_take(&payload, metadata_wire_obu.light_levels_size).data;
}

void av1_obu_survey(struct cursor units, struct av1_survey *survey)
{
    while (units.size > 0) {
        const uint64_t header = cursor_uint(&units, 1);
        const uint64_t type = header >> TYPE_SHIFT & 15;
        cursor_take(&units, header & HAS_EXTENSION ? 1 : 0);
        const uint64_t size = header & HAS_SIZE ? take_leb128(&units) : units.size;
        const struct cursor payload = cursor_take(&units, size);
        if (type == OBU_METADATA) {
            read_metadata(payload, survey);
        } else if (type == OBU_SEQUENCE_HEADER && !units.overrun &&
                   !survey->after_sequence_header) {
            survey->after_sequence_header = units.data;
            survey->largest_frame = read_largest_frame(payload);
        }
    }
}

static void put_unit(struct buffer *units, uint8_t type, const uint8_t *record, size_t size)
{
    const uint8_t head[] = {OBU_METADATA << TYPE_SHIFT | HAS_SIZE, (uint8_t)(size + 2), type};
    buffer_append(units, head, sizeof head);
    buffer_append(units, record, size);
    buffer_append(units, &(uint8_t){TRAILING_BITS}, 1);
}

void av1_obu_put_metadata(struct buffer *units, const struct metadata *metadata)
{
    uint8_t record[WIRE_MASTERING_SIZE];
    if (metadata_has_mastering(metadata)) {
        metadata_wire_put_mastering(&metadata_wire_obu, metadata, record);
        put_unit(units, METADATA_HDR_MDCV, record, WIRE_MASTERING_SIZE);
    }
    if (metadata_has_light_levels(metadata)) {
        metadata_wire_put_light_levels(&metadata_wire_obu, metadata, record);
        put_unit(units, METADATA_HDR_CLL, record, metadata_wire_obu.light_levels_size);
    }
}
