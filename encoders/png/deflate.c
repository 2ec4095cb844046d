#include "encoders/png/deflate.h"

#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

#include "encoders/png/deflate_block.h"

enum { ADLER_MODULUS = 65521, WHOLE_LEVEL = 7 };

size_t deflate_work_size(void)
{
    return sizeof(struct match_finder);
}

void deflate_piece(const struct match_source *source, enum cpu_level level, uint8_t *work,
                   struct buffer *out)
{
    struct match_finder *finder = (void *)work;
    struct bit_writer writer = {0};
    match_finder_init(finder, source);
    while (finder->done < source->size) {
        const size_t start = finder->done;
        const size_t count = match_finder_next(finder, level >= CPU_AVX2);
        writer.at = buffer_reserve(out, deflate_block_room(finder->done - start));
        if (!writer.at)
            return;
        deflate_block_put(&writer, source->data + start, finder->list, count, level);
        if (finder->done == source->size) {
            /* An empty stored block ends on a byte boundary. */
            bit_writer_put(&writer, 0, 3);
            bit_writer_put(&writer, 0, -writer.count & 7);
            bit_writer_put(&writer, 0xFFFF0000, 32);
        }
        out->size = (size_t)(writer.at - out->data);
    }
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
