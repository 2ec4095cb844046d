#include "tools/image/png_row_reader.h"

#include <isa-l/igzip_lib.h>
#include <stdlib.h>
#include <string.h>

#include "encoders/png/deflate.h"
#include "encoders/png/inflate.h"
#include "encoders/png/png_filter.h"
#include "tools/image/decoded_image.h"

/* ISA-L copies its 32 KiB of history on each call, so rows are inflated in batches. */
enum { BATCH_SIZE = 256 * 1024 };
/* A band of ours is smaller than the first; below the second, a chunk has mostly matches. */
enum { PIECE_LIMIT = 800 * 1024, LEAST_DENSE_PIECE = 32 * 1024 };

struct png_row_reader {
    struct inflate_state inflater;
    struct cursor chunks;
    bool by_pieces;
    struct inflate_job
        jobs[2];       /* the piece in `batch`, and the next if that was inflated with it */
    uint32_t checksum; /* of the pieces so far */
    struct png_row row;
    uint8_t *plain[2]; /* this row and the one above, in turn */
    uint8_t *batch;
    size_t batch_size, filled, used;
    uint8_t memory[];
};

struct png_row_reader *png_row_reader_create(struct cursor chunks, uint32_t width,
                                             size_t pixel_size, bool by_pieces)
{
    const size_t size = width * pixel_size;
    const size_t padded = size + PNG_FILTER_PADDING;
    const size_t batch_size =
        ((by_pieces ? PIECE_LIMIT : BATCH_SIZE) / (size + 1) + 1) * (size + 1);
    struct png_row_reader *rows =
        image_memory(sizeof *rows + 2 * padded + (1U + by_pieces) * (batch_size + INFLATE_SLACK));
    if (!rows)
        return NULL;
    memset(rows, 0, sizeof *rows + 2 * padded);
    isal_inflate_init(&rows->inflater);
    rows->inflater.crc_flag = ISAL_ZLIB;
    rows->chunks = chunks;
    rows->by_pieces = by_pieces;
    rows->checksum = deflate_adler32(rows->memory, 0);
    rows->row = (struct png_row){.size = size, .pixel_size = pixel_size};
    rows->plain[0] = rows->memory;
    rows->plain[1] = rows->memory + padded;
    rows->batch = rows->memory + 2 * padded;
    rows->batch_size = batch_size;
    rows->jobs[0].out = rows->batch;
    rows->jobs[1].out = rows->batch + batch_size + INFLATE_SLACK;
    return rows;
}

void png_row_reader_destroy(struct png_row_reader *rows)
{
    free(rows);
}

/* Has `overrun` set if the next chunk is no IDAT. */
static struct cursor take_data(struct cursor *chunks)
{
    const uint64_t length = cursor_uint(chunks, 4);
    const bool is_data = cursor_starts_with(cursor_take(chunks, 4), "IDAT", 4);
    const struct cursor data = cursor_take(chunks, is_data ? length : UINT64_MAX);
    cursor_take(chunks, 4);
    return data;
}

static bool feed(struct png_row_reader *rows)
{
    const struct cursor data = take_data(&rows->chunks);
    rows->inflater.next_in = (uint8_t *)(uintptr_t)data.data;
    rows->inflater.avail_in = (uint32_t)data.size;
    return !data.overrun;
}

bool png_row_reader_finds_pieces(struct cursor chunks)
{
    const struct cursor first = take_data(&chunks);
    return cursor_starts_with(first, "\x78\x01", 2) &&
           cursor_starts_with(cursor_part(first, first.size - 4, 4), "\0\0\xFF\xFF", 4);
}

static bool inflate_sparse_piece(struct inflate_state *inflater, struct cursor piece, uint8_t *out,
                                 size_t *size)
{
    isal_inflate_init(inflater);
    inflater->next_in = (uint8_t *)(uintptr_t)piece.data;
    inflater->avail_in = (uint32_t)piece.size;
    inflater->next_out = out;
    inflater->avail_out = (uint32_t)*size;
    const bool ok = isal_inflate(inflater) == ISAL_DECOMP_OK && inflater->avail_out > 0 &&
                    inflater->avail_in == 0 && inflater->block_state == ISAL_BLOCK_NEW_HDR;
    *size -= inflater->avail_out;
    return ok;
}

static void inflate_dense_pieces(struct png_row_reader *rows, struct cursor piece)
{
    struct cursor ahead = rows->chunks;
    const struct cursor next = take_data(&ahead);
    struct inflate_job *jobs = rows->jobs;
    jobs[0].piece = piece;
    jobs[1].piece = next.size >= LEAST_DENSE_PIECE ? next : (struct cursor){0};
    jobs[0].size = jobs[1].size = rows->batch_size;
    inflate_two(jobs);
    jobs[1].ok &= jobs[1].size > 0;
}

static bool inflate_next_piece(struct png_row_reader *rows)
{
    struct inflate_job *jobs = rows->jobs;
    struct cursor piece = take_data(&rows->chunks);
    cursor_take(&piece, rows->filled == 0 ? 2 : 0); /* the zlib header */
    const struct inflate_job spent = {.out = jobs[0].out};
    jobs[0] = jobs[1];
    jobs[1] = spent;
    if (!jobs[0].ok && piece.size >= LEAST_DENSE_PIECE)
        inflate_dense_pieces(rows, piece);
    rows->batch = jobs[0].out;
    rows->used = 0;
    rows->filled = jobs[0].ok ? jobs[0].size : rows->batch_size;
    if (!jobs[0].ok && (piece.overrun ||
                        !inflate_sparse_piece(&rows->inflater, piece, rows->batch, &rows->filled)))
        return false;
    rows->checksum = deflate_adler32_join(rows->checksum,
                                          deflate_adler32(rows->batch, rows->filled), rows->filled);
    return true;
}

/* An empty final block, and the checksum. */
static bool pieces_end(struct png_row_reader *rows)
{
    struct cursor end = take_data(&rows->chunks);
    return cursor_uint(&end, 2) == 0x0300 && cursor_uint(&end, 4) == rows->checksum && !end.overrun;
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
    if ((rows->used == rows->filled &&
         !(rows->by_pieces ? inflate_next_piece(rows) : inflate_batch(rows))) ||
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
    if (rows->by_pieces)
        return rows->used == rows->filled && pieces_end(rows);
    return rows->used == rows->filled && (rows->inflater.block_state == ISAL_BLOCK_FINISH ||
                                          (inflate_batch(rows) && rows->filled == 0));
}
