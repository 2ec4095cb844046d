/* The PNG reader. Each input is read as it is, and again with its checksums mended, so that edits
 * reach the code behind them. */
#include <zlib.h>

#include "core/base/bytes.h"
#include "encoders/png/png_chunk.h"
#include "tests/support/encode_frame.h"
#include "tests/support/image_invariants.h"

enum { SIGNATURE_SIZE = 8, CHUNK_OVERHEAD = 12, EXTENT_AT = 16 };

static void mend_checksums(uint8_t *file, size_t size)
{
    for (size_t at = SIGNATURE_SIZE; at + CHUNK_OVERHEAD <= size;) {
        const uint32_t length = bytes_get32(file + at);
        if (length > size - at - CHUNK_OVERHEAD)
            return;
        bytes_put32(file + at + 8 + length, (uint32_t)crc32(0, file + at + 4, length + 4));
        at += CHUNK_OVERHEAD + length;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size >= EXTENT_AT + 8 &&
        is_slow_to_decode(bytes_get32(data + EXTENT_AT), bytes_get32(data + EXTENT_AT + 4)))
        return 0;
    require_sound_image(data, size);
    uint8_t *mended = malloc(size > 0 ? size : 1);
    REQUIRE(mended);
    mend_checksums(memcpy(mended, data, size), size);
    require_sound_image(mended, size);
    free(mended);
    return 0;
}

static void put_deflated(struct buffer *file, const char *type, const char *head, size_t head_size,
                         const void *data, size_t size)
{
    uint8_t body[512];
    uLongf packed = sizeof body - head_size;
    memcpy(body, head, head_size);
    REQUIRE(compress(body + head_size, &packed, data, size) == Z_OK);
    png_chunk_put(file, type, body, head_size + packed);
}

/* One interlaced palette pixel, with the chunks that our own files lack. */
static void put_foreign_file(struct buffer *file)
{
    static const char json[] = "{\"hdr_vivid\":\"01ff\",\"sdr_white\":100}";
    static const char tags[] = "\0\0\0\2desc\0\0\0\x9C\0\0\0\x10"
                               "cicp\0\0\0\xAC\0\0\0\x0C"
                               "desc\0\0\0\0\0\0\0\4RGB\0"
                               "cicp\0\0\0\0\x09\x10\0\0";
    uint8_t profile[128 + sizeof tags] = {0};
    memcpy(profile + 128, tags, sizeof tags);
    buffer_append_text(file, PNG_SIGNATURE);
    png_chunk_put(file, "IHDR", (uint8_t[]){0, 0, 0, 1, 0, 0, 0, 1, 2, 3, 0, 0, 1}, 13);
    put_deflated(file, "iCCP", "name\0", 6, profile, sizeof profile);
    png_chunk_put(file, "gAMA", (uint8_t[]){0, 1, 0x86, 0xA0}, 4);
    png_chunk_put(file, "cICP", (uint8_t[]){9, 18, 0, 1}, 4);
    png_chunk_put(file, "eXIf", "MM\0*\0\0\0\x08\0\1\1\x12\0\3\0\0\0\1\0\6\0\0", 22);
    png_chunk_put(file, "PLTE", (uint8_t[]){0, 0, 0, 200, 100, 50}, 6);
    png_chunk_put(file, "tRNS", (uint8_t[]){0}, 1);
    put_deflated(file, "IDAT", "", 0, (uint8_t[]){0, 0x40}, 2);
    put_deflated(file, "iTXt", "hdrsink\0\1\0\0", 12, json, strlen(json));
    png_chunk_put(file, "IEND", NULL, 0);
}

void fuzz_seeds(void (*add)(const void *data, size_t size))
{
    static const uint32_t pixels[] = {0, 0x3FFFFFFF, 0x12345678, 0x3FF, 0x2468ACE0, 0x3FF00000};
    const struct frame_info frame = hdr10_frame((struct extent){3, 2}, PIXEL_A2B10G10R10);
    struct buffer file = {0};
    encode_frame(&png_encoder, &frame, AVIF_LOSSLESS, pixels, &file);
    add(file.data, file.size);
    buffer_clear(&file);
    put_foreign_file(&file);
    add(file.data, file.size);
    buffer_finish(&file);
}
