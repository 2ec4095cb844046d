#include "encoders/png/png_encoder.h"

#include <string.h>

#include "core/frame/metadata_wire.h"
#include "encoders/png/deflate.h"
#include "encoders/png/png_chunk.h"
#include "encoders/png/png_filter.h"

enum { IDAT_LIMIT = 1 << 24 };

/* effort=small deflates the frame as one stream, after the bands have filtered it. */
static bool is_one_stream(const struct file_draft *draft)
{
    return draft->settings->effort == EFFORT_SMALL;
}

static size_t pixel_size(const struct file_draft *draft)
{
    return (size_t)3 * converter_layout(draft->converter)->sample_size;
}

static size_t filtered_size(const struct file_draft *draft, uint32_t rows)
{
    return (file_draft_row_size(draft) + 1) * rows;
}

static size_t work_size(const struct file_draft *draft)
{
    return is_one_stream(draft) ? filtered_size(draft, draft->frame->extent.height) : 0;
}

/* `rows` holds two rows. */
static void filter_band(const struct file_draft *draft, struct band *band, uint8_t *rows,
                        uint8_t *out)
{
    const struct frame_info *frame = draft->frame;
    const size_t stride = (size_t)frame->extent.width * pixel_formats[frame->format.format].size;
    const uint8_t *pixels = draft->pixels + band->first_row * stride;
    struct png_row row = {
        .size = file_draft_row_size(draft),
        .pixel_size = pixel_size(draft),
    };
    struct tally tally = {0}; /* of the last row that was converted */
    /* Otherwise a band needs no other, to be written or to be read. */
    if (band->first_row > 0 && is_one_stream(draft)) {
        converter_row(draft->converter, pixels - stride, frame->extent.width, rows, &tally);
        row.bytes = rows;
    }
    for (uint32_t y = 0; y < band->row_count; y++, pixels += stride, out += row.size + 1) {
        if (row.bytes && memcmp(pixels, pixels - stride, stride) == 0) {
            out[0] = FILTER_UP;
            memset(out + 1, 0, row.size);
        } else {
            uint8_t *samples = row.bytes == rows ? rows + row.size : rows;
            tally = (struct tally){0};
            converter_row(draft->converter, pixels, frame->extent.width, samples, &tally);
            row.above = row.bytes;
            row.bytes = samples;
            png_filter_apply(is_one_stream(draft) ? png_filter_search(&row, out)
                                                  : png_filter_guess(&row),
                             &row, out);
        }
        tally_merge(&band->tally, &tally);
    }
}

static void encode_band(const struct file_draft *draft, struct band *band, struct buffer *scratch)
{
    const size_t size = filtered_size(draft, band->row_count);
    const size_t rows_size = 2 * file_draft_row_size(draft);
    uint8_t *work = buffer_reserve(scratch, deflate_work_size() + rows_size + size);
    if (!work)
        return;
    uint8_t *rows = work + deflate_work_size();
    if (is_one_stream(draft)) {
        filter_band(draft, band, rows, draft->work + filtered_size(draft, band->first_row));
        return;
    }
    uint8_t *filtered = rows + rows_size;
    filter_band(draft, band, rows, filtered);
    band->checksum = deflate_adler32(filtered, size);
    const struct match_source source = {filtered, size, filtered_size(draft, 1), pixel_size(draft),
                                        .runs_only = draft->settings->effort == EFFORT_FAST};
    png_chunk_put_piece(&band->bytes, band->first_row == 0, &source, draft->settings->simd, work);
}

static void put_spellings(struct file_draft *draft, const char *standard_name,
                          const char *draft_name, const uint8_t *data, size_t size)
{
    if (draft->settings->png_chunks != PNG_CHUNKS_DRAFT)
        png_chunk_put(&draft->head, standard_name, data, size);
    if (draft->settings->png_chunks != PNG_CHUNKS_STANDARD)
        png_chunk_put(&draft->head, draft_name, data, size);
}

static void put_metadata(struct file_draft *draft, const struct metadata *metadata)
{
    uint8_t bytes[WIRE_MASTERING_SIZE];
    if (metadata_has_mastering(metadata)) {
        metadata_wire_put_mastering(&metadata_wire_png, metadata, bytes);
        put_spellings(draft, "mDCV", "mDCv", bytes, WIRE_MASTERING_SIZE);
    }
    if (metadata_has_light_levels(metadata)) {
        metadata_wire_put_light_levels(&metadata_wire_png, metadata, bytes);
        put_spellings(draft, "cLLI", "cLLi", bytes, metadata_wire_png.light_levels_size);
    }
}

static void put_head(struct file_draft *draft)
{
    const struct sample_layout *layout = converter_layout(draft->converter);
    const struct frame_info *frame = draft->frame;
    struct buffer *head = &draft->head;
    png_chunk_put_header(head, frame->extent.width, frame->extent.height, 8 * layout->sample_size);

    const struct cicp *cicp = &layout->cicp;
    png_chunk_put(head, "cICP",
                  (uint8_t[]){cicp->primaries, cicp->transfer, cicp->matrix, cicp->full_range}, 4);
    const uint8_t bits = (uint8_t)layout->significant_bits;
    if (bits < 8 * layout->sample_size)
        png_chunk_put(head, "sBIT", (uint8_t[]){bits, bits, bits}, 3);
    const struct metadata metadata = encoding_metadata(draft);
    put_metadata(draft, &metadata);

    const size_t start = png_chunk_begin(head, "tEXt");
    buffer_append(head, PNG_JSON_KEYWORD, sizeof PNG_JSON_KEYWORD);
    buffer_append(head, draft->json.data, draft->json.size);
    png_chunk_end(head, start);
}

static void put_one_stream(struct file_draft *draft)
{
    struct buffer stream = {0};
    deflate_whole(draft->work, work_size(draft), &stream);
    for (size_t done = 0; done < stream.size; done += IDAT_LIMIT)
        png_chunk_put(&draft->tail, "IDAT", stream.data + done,
                      stream.size - done < IDAT_LIMIT ? stream.size - done : IDAT_LIMIT);
    draft->tail.failed |= stream.failed;
    buffer_finish(&stream);
}

static void end_joined_stream(struct file_draft *draft)
{
    uint32_t checksum = draft->bands[0].checksum;
    for (uint32_t i = 1; i < draft->band_count; i++) {
        const struct band *band = &draft->bands[i];
        checksum =
            deflate_adler32_join(checksum, band->checksum, filtered_size(draft, band->row_count));
    }
    png_chunk_end_pieces(&draft->tail, checksum);
}

static bool finish(struct file_draft *draft, struct error *error)
{
    (void)error;
    put_head(draft);
    if (is_one_stream(draft))
        put_one_stream(draft);
    else
        end_joined_stream(draft);
    png_chunk_put(&draft->tail, "IEND", NULL, 0);
    return true;
}

const struct encoder png_encoder = {"png", work_size, encode_band, finish};
