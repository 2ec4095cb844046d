#include "core/frame/picture.h"

#include <string.h>

static bool same_color(const struct pixel_format_info *format, const uint8_t *a, const uint8_t *b)
{
    /* Every format has its three colours in the lowest bits. */
    const uint64_t mask = (UINT64_C(1) << 3 * format->bits) - 1;
    uint64_t differing = 0;
    for (uint32_t i = 0; i < format->size; i++)
        differing |= (uint64_t)(a[i] ^ b[i]) << 8 * i;
    return (differing & mask) == 0;
}

bool picture_is_flat(const struct frame_info *frame, const uint8_t *pixels)
{
    const struct pixel_format_info *format = &pixel_formats[frame->format.format];
    const size_t size = frame_info_size(frame);
    if (memcmp(pixels, pixels + format->size, size - format->size) == 0)
        return true;
    size_t at = 0;
    while (at < size && same_color(format, pixels, pixels + at))
        at += format->size;
    return at == size;
}

struct region picture_difference(const struct frame_info *frame, const uint8_t *a, const uint8_t *b)
{
    const struct pixel_format_info *format = &pixel_formats[frame->format.format];
    const size_t size = format->size;
    const size_t stride = frame->extent.width * size;
    struct region all = {0};
    for (uint32_t y = 0; y < frame->extent.height; y++, a += stride, b += stride) {
        if (memcmp(a, b, stride) == 0)
            continue;
        uint32_t first = 0;
        uint32_t end = frame->extent.width;
        while (first < end && same_color(format, a + first * size, b + first * size))
            first++;
        while (first < end && same_color(format, a + (end - 1) * size, b + (end - 1) * size))
            end--;
        all = region_union(all, (struct region){first, y, end - first, 1});
    }
    return all;
}
