#include "encoders/png_chunk.h"

#include <isa-l/crc.h>

#include "core/bytes.h"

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
