#include "tools/image/image.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/file.h"
#include "encoders/png/png_chunk.h"
#include "tools/image/image_tags.h"

/* Above the largest image as uncompressed 16-bit RGBA. */
#define FILE_LIMIT ((size_t)3 << 30)
enum { HEAD_SIZE = 256 };

typedef bool image_decoder(struct cursor file, struct decoded_image *image, struct error *error);

#define MAGIC(offset, bytes) offset, bytes, sizeof(bytes) - 1
static const struct {
    size_t offset;
    const char *bytes;
    size_t size;
    const char *what;
} strangers[] = {
    {MAGIC(0, "\xFF\xD8\xFF"), "a JPEG file"},
    {MAGIC(0, "GIF8"), "a GIF file"},
    {MAGIC(8, "WEBP"), "a WebP file"},
    {MAGIC(0, "II*\0"), "a TIFF file"},
    {MAGIC(0, "MM\0*"), "a TIFF file"},
    {MAGIC(0, "II\xBC"), "a JPEG XR file"},
    {MAGIC(0, "\xFF\x0A"), "a JPEG XL file"},
    {MAGIC(4, "JXL "), "a JPEG XL file"},
    {MAGIC(0, "v/1\x01"), "an OpenEXR file"},
    {MAGIC(0, "#?RADIANCE"), "a Radiance HDR file"},
    {MAGIC(0, "DDS "), "a DDS file"},
    {MAGIC(0, "BM"), "a BMP file"},
    {MAGIC(4, "ftyp"), "a HEIF or MP4 file without the AVIF brand"},
};

static bool has_avif_brand(struct cursor head)
{
    const uint64_t size = cursor_uint(&head, 4);
    if (!cursor_starts_with(head, "ftyp", 4))
        return false;
    for (uint64_t at = 4; at + 8 <= size && at + 4 <= head.size; at += 4)
        if (memcmp(head.data + at, "avif", 4) == 0 || memcmp(head.data + at, "avis", 4) == 0)
            return true;
    return false;
}

static bool explain_stranger(struct cursor head, struct error *error)
{
    static const char lfs[] = "version https://git-lfs";
    if (head.size == 0)
        return error_set(error, "the file is empty");
    if (memmem(head.data, head.size, lfs, strlen(lfs)))
        return error_set(error, "a Git LFS pointer, not an image; run 'git lfs pull'");
    if (head.size < strlen(PNG_SIGNATURE) && memcmp(head.data, PNG_SIGNATURE, head.size) == 0)
        return error_set(error, "truncated PNG: it ends within its signature");
    if (cursor_starts_with(head, PNG_SIGNATURE, 4))
        return error_set(error, "damaged PNG: its line ends were converted, as for a text file");
    if (head.size < 12 && cursor_starts_with(cursor_part(head, 4, 4), "ftyp", 4))
        return error_set(error, "truncated AVIF: it ends within its first box");
    for (size_t i = 0; i < COUNT_OF(strangers); i++)
        if (cursor_starts_with(cursor_part(head, strangers[i].offset, strangers[i].size),
                               strangers[i].bytes, strangers[i].size))
            return error_set(error, "%s, not a PNG or AVIF image", strangers[i].what);
    return error_set(error, "not a PNG or AVIF image");
}

static image_decoder *choose_decoder(const uint8_t *data, size_t size, struct error *error)
{
    const struct cursor head = {data, size < HEAD_SIZE ? size : HEAD_SIZE};
    if (cursor_starts_with(head, PNG_SIGNATURE, strlen(PNG_SIGNATURE)))
        return image_png_decode;
    if (has_avif_brand(head))
        return image_avif_decode;
    explain_stranger(head, error);
    return NULL;
}

bool image_decode(const uint8_t *data, size_t size, struct decoded_image *image,
                  struct error *error)
{
    *image = (struct decoded_image){0};
    image_decoder *decode = choose_decoder(data, size, error);
    return decode && decode((struct cursor){data, size}, image, error);
}

/* Refuses a film or a device by its first bytes, before it fills memory, and makes room for a file
 * that passes. A pipe can be read only once, and other faults are for file_read to name. */
static bool prepare(const char *path, struct buffer *file, struct error *error)
{
    struct stat status;
    if (stat(path, &status) != 0 || S_ISFIFO(status.st_mode))
        return true;
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return true;
    uint8_t head[HEAD_SIZE];
    const ssize_t size = pread(descriptor, head, sizeof head, 0);
    close(descriptor);
    if (size >= 0 && !choose_decoder(head, (size_t)size, error))
        return error_context(error, "%s", path);
    if ((uint64_t)status.st_size <= FILE_LIMIT) {
        const size_t room = (size_t)status.st_size + 1;
        file->data = image_memory(room);
        file->capacity = file->data ? room : 0;
    }
    return true;
}

bool image_read_bytes(const char *path, struct buffer *file, struct error *error)
{
    return prepare(path, file, error) && file_read(path, FILE_LIMIT, file, error);
}

bool image_read(const char *path, struct decoded_image *image, struct error *error)
{
    *image = (struct decoded_image){0};
    struct buffer file = {0};
    const bool ok =
        image_read_bytes(path, &file, error) &&
        (image_decode(file.data, file.size, image, error) || error_context(error, "%s", path));
    buffer_finish(&file);
    return ok;
}

void image_finish(struct decoded_image *image)
{
    free(image->samples);
    free(image->beyond_range);
    hdr_state_finish(&image->hdr);
    *image = (struct decoded_image){0};
}
