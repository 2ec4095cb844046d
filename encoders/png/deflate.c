#include "encoders/png/deflate.h"

#include <isa-l/igzip_lib.h>
#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

#include "encoders/png/huffman.h"

enum { ADLER_MODULUS = 65521, WHOLE_LEVEL = 7, TRIAL_SIZE = 32 * 1024 };

struct piece_work {
    struct isal_zstream stream;
    _Alignas(16) uint8_t level_buffer[ISAL_DEF_LVL1_DEFAULT];
};

size_t deflate_work_size(void)
{
    return sizeof(struct piece_work) > HUFFMAN_WORK_SIZE ? sizeof(struct piece_work)
                                                         : HUFFMAN_WORK_SIZE;
}

/* A stream of ISA-L's that starts with no history hashes its own address in place of the third
 * byte, so its output would depend on where it lies. Hence the first byte goes into a stored block,
 * and is the dictionary for the rest. */
static void deflate_with_matches(const uint8_t *data, size_t size, uint8_t *work,
                                 struct buffer *out)
{
    if (size == 0)
        return;
    buffer_append(out, (const uint8_t[]){0, 1, 0, 0xFE, 0xFF, data[0]}, 6);
    struct piece_work *state = (void *)work;
    struct isal_zstream *stream = &state->stream;
    const size_t room = size + size / 8 + 1024;
    /* ISA-L 2.30 leaves fields as they were, the size of its window among them. */
    memset(stream, 0, sizeof *stream);
    isal_deflate_init(stream);
    stream->level = 1;
    stream->level_buf = state->level_buffer;
    stream->level_buf_size = sizeof state->level_buffer;
    stream->flush = FULL_FLUSH;
    stream->next_in = (uint8_t *)(uintptr_t)data + 1;
    stream->avail_in = (uint32_t)size - 1;
    stream->next_out = buffer_reserve(out, room);
    stream->avail_out = (uint32_t)room;
    if (stream->next_out && isal_deflate_set_dict(stream, stream->next_in - 1, 1) == COMP_OK &&
        isal_deflate(stream) == COMP_OK && stream->avail_in == 0 && stream->avail_out > 0)
        out->size += stream->total_out;
    else
        out->failed = true;
}

/* Whether a search for matches makes a sample clearly smaller. It takes several times as long. */
static bool matches_pay(const uint8_t *data, size_t size, uint8_t *work)
{
    if (size < 4 * TRIAL_SIZE)
        return true;
    struct buffer trial = {0};
    deflate_with_matches(data + size / 2, TRIAL_SIZE, work, &trial);
    const size_t with = trial.size;
    /* A Huffman code takes at least a bit for a byte, and its runs are coarser than ISA-L's. */
    const bool is_plain = with < TRIAL_SIZE / 8;
    if (!is_plain)
        huffman_deflate(data + size / 2, TRIAL_SIZE, work, &trial);
    const size_t without = trial.size - with;
    buffer_finish(&trial);
    return is_plain || with * 16 < without * 15;
}

void deflate_piece(const uint8_t *data, size_t size, enum deflate_search search, uint8_t *work,
                   struct buffer *out)
{
    if (search == DEFLATE_MATCHES_IF_THEY_PAY && matches_pay(data, size, work))
        deflate_with_matches(data, size, work, out);
    else
        huffman_deflate(data, size, work, out);
}

/* Overwrites the stream at `stream` with one of runs alone if that is smaller; returns its size. */
static size_t try_runs(const uint8_t *data, size_t size, uint8_t *stream, size_t stream_size)
{
    z_stream runs = {.next_in = data, .avail_in = (uInt)size, .avail_out = (uInt)stream_size};
    uint8_t *trial = size <= UINT32_MAX / 2 ? malloc(stream_size) : NULL;
    runs.next_out = trial;
    if (trial && deflateInit2(&runs, 1, Z_DEFLATED, MAX_WBITS, MAX_MEM_LEVEL, Z_RLE) == Z_OK) {
        if (deflate(&runs, Z_FINISH) == Z_STREAM_END) {
            stream_size = runs.total_out;
            memcpy(stream, trial, stream_size);
        }
        deflateEnd(&runs);
    }
    free(trial);
    return stream_size;
}

void deflate_whole(const uint8_t *data, size_t size, struct buffer *out)
{
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(WHOLE_LEVEL);
    const size_t room = libdeflate_zlib_compress_bound(compressor, size);
    uint8_t *end = compressor ? buffer_reserve(out, room) : NULL;
    if (end) {
        const size_t made = libdeflate_zlib_compress(compressor, data, size, end, room);
        /* Matches cost more than they save in noise, and libdeflate's short blocks in a void. */
        const bool is_extreme = made > size / 4 || made < size / 256;
        out->size += is_extreme ? try_runs(data, size, end, made) : made;
    } else {
        out->failed = true;
    }
    libdeflate_free_compressor(compressor);
}

bool deflate_expand(const uint8_t *data, size_t size, size_t limit, struct buffer *out)
{
    struct libdeflate_decompressor *decompressor = libdeflate_alloc_decompressor();
    uint8_t *end = decompressor ? buffer_reserve(out, limit) : NULL;
    size_t length = 0;
    const bool ok = end && libdeflate_zlib_decompress(decompressor, data, size, end, limit,
                                                      &length) == LIBDEFLATE_SUCCESS;
    out->size += ok ? length : 0;
    libdeflate_free_decompressor(decompressor);
    return ok;
}

uint32_t deflate_adler32(const uint8_t *data, size_t size)
{
    return libdeflate_adler32(1, data, size);
}

uint32_t deflate_adler32_join(uint32_t first, uint32_t second, size_t second_size)
{
    /* Each byte of the second piece sees a running sum that is higher by the first piece's. */
    const uint64_t carried = (first & 0xFFFF) + ADLER_MODULUS - 1;
    const uint64_t low = (carried + (second & 0xFFFF)) % ADLER_MODULUS;
    const uint64_t high =
        ((first >> 16) + (second >> 16) + carried * (second_size % ADLER_MODULUS)) % ADLER_MODULUS;
    return (uint32_t)(high << 16 | low);
}
