#include "tools/difference/whole_file.h"

#include <string.h>

#include "core/base/bytes.h"
#include "encoders/png/png_chunk.h"

/* Both formats start a part with its size and its type. */
enum { HEAD_SIZE = 8, CHUNK_FRAME_SIZE = 12 };

static bool has_type(const uint8_t *head, const char *type)
{
    return memcmp(head + 4, type, 4) == 0;
}

static bool is_whole_png(const uint8_t *data, size_t size)
{
    bool has_picture = false;
    for (uint64_t at = strlen(PNG_SIGNATURE); at + CHUNK_FRAME_SIZE <= size;
         at += CHUNK_FRAME_SIZE + (uint64_t)bytes_get32(data + at)) {
        if (has_type(data + at, "IEND"))
            return has_picture;
        has_picture = has_picture || has_type(data + at, "IDAT");
    }
    return false;
}

static bool is_whole_avif(const uint8_t *data, size_t size)
{
    bool has_picture = false;
    uint64_t at = 0;
    for (; at + HEAD_SIZE <= size && bytes_get32(data + at) >= HEAD_SIZE;
         at += bytes_get32(data + at))
        has_picture = has_picture || has_type(data + at, "mdat");
    return has_picture && at == size;
}

bool whole_file_is_image(const struct buffer *file)
{
    if (file->size < CHUNK_FRAME_SIZE)
        return false;
    if (memcmp(file->data, PNG_SIGNATURE, strlen(PNG_SIGNATURE)) == 0)
        return is_whole_png(file->data, file->size);
    return memcmp(file->data + 4, "ftypavif", 8) == 0 && is_whole_avif(file->data, file->size);
}
