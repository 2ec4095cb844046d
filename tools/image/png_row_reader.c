#include "tools/image/png_row_reader.h"

#include <isa-l/igzip_lib.h>
#include <stdlib.h>

#include "encoders/png/png_filter.h"

/* ISA-L copies its 32 KiB of history on each call, so rows are inflated in batches. */
enum { BATCH_SIZE = 256 * 1024 };

struct png_row_reader {
    struct inflate_state inflater;
    struct cursor chunks;
    struct png_row row;
    uint8_t *plain[2]; /* this row and the one above, in turn */
    uint8_t *batch;
    size_t batch_size, filled, used;
    uint8_t memory[];
};

struct png_row_reader *png_row_reader_create(struct cursor chunks, uint32_t width,
                                             size_t pixel_size)
{
    const size_t size = width * pixel_size;
    const size_t padded = size + PNG_FILTER_PADDING;
    const size_t batch_size = (BATCH_SIZE / (size + 1) + 1) * (size + 1);
    struct png_row_reader *rows =
        calloc(1, sizeof *rows + 2 * padded + batch_size + PNG_FILTER_PADDING);
    if (!rows)
        return NULL;
    isal_inflate_init(&rows->inflater);
    rows->inflater.crc_flag = ISAL_ZLIB;
    rows->chunks = chunks;
    rows->row = (struct png_row){.size = size, .pixel_size = pixel_size};
    rows->plain[0] = rows->memory;
    rows->plain[1] = rows->memory + padded;
    rows->batch = rows->memory + 2 * padded;
    rows->batch_size = batch_size;
    return rows;
}

void png_row_reader_destroy(struct png_row_reader *rows)
{
    free(rows);
}

static bool feed(struct png_row_reader *rows)
{
    const uint64_t length = cursor_uint(&rows->chunks, 4);
    const bool is_data = cursor_starts_with(cursor_take(&rows->chunks, 4), "IDAT", 4);
    const struct cursor data = cursor_take(&rows->chunks, is_data ? length : UINT64_MAX);
    cursor_take(&rows->chunks, 4);
    rows->inflater.next_in = (uint8_t *)(uintptr_t)data.data;
    rows->inflater.avail_in = (uint32_t)data.size;
    return !data.overrun;
}

static bool inflate_batch(struct png_row_reader *rows)
{
    struct inflate_state *inflater = &rows->inflater;
    inflater->next_out = rows->batch;
    inflater->avail_out = (uint32_t)rows->batch_size;
    /* Output may be waiting although all input has been taken, so input is fed only after a call.
     */
    for (bool fed = inflater->next_in || feed(rows); fed; fed = feed(rows)) {
        if (isal_inflate(inflater) != ISAL_DECOMP_OK)
            return false;
        if (inflater->avail_out == 0 || inflater->block_state == ISAL_BLOCK_FINISH) {
            rows->filled = rows->batch_size - inflater->avail_out;
            rows->used = 0;
            return true;
        }
    }
    return false;
}

const uint8_t *png_row_reader_next(struct png_row_reader *rows)
{
    if ((rows->used == rows->filled && !inflate_batch(rows)) ||
        rows->filled - rows->used <= rows->row.size)
        return NULL;
    const uint8_t *filtered = rows->batch + rows->used;
    if (filtered[0] > FILTER_PAETH)
        return NULL;
    rows->used += rows->row.size + 1;
    uint8_t *out = rows->plain[1];
    rows->plain[1] = rows->plain[0];
    rows->plain[0] = out;
    rows->row.bytes = filtered + 1;
    rows->row.above = rows->plain[1];
    png_filter_undo(filtered[0], &rows->row, out);
    return out;
}

bool png_row_reader_end(struct png_row_reader *rows)
{
    return rows->used == rows->filled && (rows->inflater.block_state == ISAL_BLOCK_FINISH ||
                                          (inflate_batch(rows) && rows->filled == 0));
}
