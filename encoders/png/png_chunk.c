#include "encoders/png/png_chunk.h"

#include <isa-l/crc.h>

#include "core/base/bytes.h"

enum { COLOR_TYPE_RGB = 2 };

size_t png_chunk_begin(struct buffer *file, const char *type)
{
    const size_t start = file->size;
    buffer_append(file, (const uint8_t[4]){0}, 4);
    buffer_append(file, type, 4);
    return start;
}

void png_chunk_end(struct buffer *file, size_t start)
{
    uint8_t *end = buffer_reserve(file, 4);
    if (!end)
        return;
    const size_t length = file->size - start - 8;
    bytes_put32(file->data + start, (uint32_t)length);
    bytes_put32(end, crc32_gzip_refl(0, file->data + start + 4, length + 4));
    file->size += 4;
}

void png_chunk_put(struct buffer *file, const char *type, const void *data, size_t size)
{
    const size_t start = png_chunk_begin(file, type);
    buffer_append(file, data, size);
    png_chunk_end(file, start);
}

void png_chunk_put_header(struct buffer *file, uint32_t width, uint32_t height, uint32_t depth)
{
    uint8_t header[13] = {[8] = (uint8_t)depth, [9] = COLOR_TYPE_RGB};
    bytes_put32(header, width);
    bytes_put32(header + 4, height);
    buffer_append_text(file, PNG_SIGNATURE);
    png_chunk_put(file, "IHDR", header, sizeof header);
}

void png_chunk_put_piece(struct buffer *file, bool is_first, const struct match_source *rows,
                         bool vector, uint8_t *work)
{
    const size_t start = png_chunk_begin(file, "IDAT");
    if (is_first)
        buffer_append(file, "\x78\x01", 2); /* the zlib header */
    deflate_piece(rows, cpu_level(vector), work, file);
    png_chunk_end(file, start);
}

void png_chunk_end_pieces(struct buffer *file, uint32_t checksum)
{
    uint8_t end[6] = {0x03, 0x00}; /* an empty final block */
    bytes_put32(end + 2, checksum);
    png_chunk_put(file, "IDAT", end, sizeof end);
}
