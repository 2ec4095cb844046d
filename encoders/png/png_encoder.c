#include <string.h>

#include "core/frame/metadata_wire.h"
#include "encoders/base/encoder.h"
#include "encoders/png/deflate.h"
#include "encoders/png/png_chunk.h"
#include "encoders/png/png_filter.h"

enum { IDAT_LIMIT = 1 << 24 };

/* effort=small deflates the frame as one stream, after the bands have filtered it. */
static bool is_one_stream(const struct encoding *encoding)
{
    return encoding->settings->effort == EFFORT_SMALL;
}

static size_t filtered_size(const struct encoding *encoding, uint32_t rows)
{
    return (encoding_row_size(encoding) + 1) * rows;
}

static size_t work_size(const struct encoding *encoding)
{
    return is_one_stream(encoding) ? filtered_size(encoding, encoding->frame->extent.height) : 0;
}

/* `rows` holds two rows. */
static void filter_band(const struct encoding *encoding, struct band *band, uint8_t *rows,
                        uint8_t *out)
{
    const struct frame *frame = encoding->frame;
    const size_t stride = (size_t)frame->extent.width * pixel_formats[frame->format.format].size;
    const uint8_t *pixels = encoding->pixels + band->first_row * stride;
    struct png_row row = {
        .size = encoding_row_size(encoding),
        .pixel_size = (size_t)3 * converter_layout(encoding->converter)->sample_size,
    };
    struct tally tally = {0}; /* of the last row that was converted */
    if (band->first_row > 0) {
        converter_row(encoding->converter, pixels - stride, frame->extent.width, rows, &tally);
        row.bytes = rows;
    }
    for (uint32_t y = 0; y < band->row_count; y++, pixels += stride, out += row.size + 1) {
        if (row.bytes && memcmp(pixels, pixels - stride, stride) == 0) {
            out[0] = FILTER_UP;
            memset(out + 1, 0, row.size);
        } else {
            uint8_t *samples = row.bytes == rows ? rows + row.size : rows;
            tally = (struct tally){0};
            converter_row(encoding->converter, pixels, frame->extent.width, samples, &tally);
            row.above = row.bytes;
            row.bytes = samples;
            png_filter_apply(is_one_stream(encoding) ? png_filter_search(&row, out)
                                                     : png_filter_guess(&row),
                             &row, out);
        }
        tally_merge(&band->tally, &tally);
    }
}

static void encode_band(const struct encoding *encoding, struct band *band, struct buffer *scratch)
{
    const size_t size = filtered_size(encoding, band->row_count);
    const size_t rows_size = 2 * encoding_row_size(encoding);
    uint8_t *work = buffer_reserve(scratch, deflate_work_size() + rows_size + size);
    if (!work)
        return;
    uint8_t *rows = work + deflate_work_size();
    if (is_one_stream(encoding)) {
        filter_band(encoding, band, rows,
                    encoding->work + filtered_size(encoding, band->first_row));
        return;
    }
    uint8_t *filtered = rows + rows_size;
    filter_band(encoding, band, rows, filtered);
    band->checksum = deflate_adler32(filtered, size);
    const enum deflate_search search =
        encoding->settings->effort == EFFORT_FAST ? DEFLATE_RUNS_ONLY : DEFLATE_MATCHES_IF_THEY_PAY;
    png_chunk_put_piece(&band->bytes, band->first_row == 0, filtered, size, search, work);
}

static void put_spellings(struct encoding *encoding, const char *standard, const char *draft,
                          const uint8_t *data, size_t size)
{
    if (encoding->settings->png_chunks != PNG_CHUNKS_DRAFT)
        png_chunk_put(&encoding->head, standard, data, size);
    if (encoding->settings->png_chunks != PNG_CHUNKS_STANDARD)
        png_chunk_put(&encoding->head, draft, data, size);
}

static void put_metadata(struct encoding *encoding, const struct metadata *metadata)
{
    uint8_t bytes[WIRE_MASTERING_SIZE];
    if (metadata_has_mastering(metadata)) {
        metadata_wire_put_mastering(&metadata_wire_png, metadata, bytes);
        put_spellings(encoding, "mDCV", "mDCv", bytes, WIRE_MASTERING_SIZE);
    }
    if (metadata_has_light_levels(metadata)) {
        metadata_wire_put_light_levels(&metadata_wire_png, metadata, bytes);
        put_spellings(encoding, "cLLI", "cLLi", bytes, metadata_wire_png.light_levels_size);
    }
}

static void put_head(struct encoding *encoding)
{
    const struct sample_layout *layout = converter_layout(encoding->converter);
    const struct frame *frame = encoding->frame;
    struct buffer *head = &encoding->head;
    png_chunk_put_header(head, frame->extent.width, frame->extent.height, 8 * layout->sample_size);

    const struct cicp *cicp = &layout->cicp;
    png_chunk_put(head, "cICP",
                  (uint8_t[]){cicp->primaries, cicp->transfer, cicp->matrix, cicp->full_range}, 4);
    const uint8_t bits = (uint8_t)layout->significant_bits;
    if (bits < 8 * layout->sample_size)
        png_chunk_put(head, "sBIT", (uint8_t[]){bits, bits, bits}, 3);
    const struct metadata metadata = encoding_metadata(encoding);
    put_metadata(encoding, &metadata);

    const size_t start = png_chunk_begin(head, "tEXt");
    buffer_append(head, PNG_JSON_KEYWORD, sizeof PNG_JSON_KEYWORD);
    buffer_append(head, encoding->json.data, encoding->json.size);
    png_chunk_end(head, start);
}

static void put_one_stream(struct encoding *encoding)
{
    struct buffer stream = {0};
    deflate_whole(encoding->work, work_size(encoding), &stream);
    for (size_t done = 0; done < stream.size; done += IDAT_LIMIT)
        png_chunk_put(&encoding->tail, "IDAT", stream.data + done,
                      stream.size - done < IDAT_LIMIT ? stream.size - done : IDAT_LIMIT);
    encoding->tail.failed |= stream.failed;
    buffer_finish(&stream);
}

static void end_joined_stream(struct encoding *encoding)
{
    uint32_t checksum = encoding->bands[0].checksum;
    for (uint32_t i = 1; i < encoding->band_count; i++) {
        const struct band *band = &encoding->bands[i];
        checksum = deflate_adler32_join(checksum, band->checksum,
                                        filtered_size(encoding, band->row_count));
    }
    png_chunk_end_pieces(&encoding->tail, checksum);
}

static bool finish(struct encoding *encoding, struct error *error)
{
    (void)error;
    put_head(encoding);
    if (is_one_stream(encoding))
        put_one_stream(encoding);
    else
        end_joined_stream(encoding);
    png_chunk_put(&encoding->tail, "IEND", NULL, 0);
    return true;
}

const struct encoder png_encoder = {"png", work_size, encode_band, finish};
