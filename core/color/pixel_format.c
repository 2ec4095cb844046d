#include "core/color/pixel_format.h"

#include <math.h>

#include "core/base/text.h"

const struct pixel_format_info pixel_formats[PIXEL_FORMAT_COUNT] = {
    [PIXEL_BGRA8_UNORM] = {"B8G8R8A8_UNORM", 44, 4, 8, {16, 8, 0}, false},
    [PIXEL_BGRA8_SRGB] = {"B8G8R8A8_SRGB", 50, 4, 8, {16, 8, 0}, false},
    [PIXEL_RGBA8_UNORM] = {"R8G8B8A8_UNORM", 37, 4, 8, {0, 8, 16}, false},
    [PIXEL_RGBA8_SRGB] = {"R8G8B8A8_SRGB", 43, 4, 8, {0, 8, 16}, false},
    [PIXEL_A2B10G10R10] = {"A2B10G10R10_UNORM_PACK32", 64, 4, 10, {0, 10, 20}, false},
    [PIXEL_A2R10G10B10] = {"A2R10G10B10_UNORM_PACK32", 58, 4, 10, {20, 10, 0}, false},
    [PIXEL_RGBA16_FLOAT] = {"R16G16B16A16_SFLOAT", 97, 8, 16, {0, 16, 32}, true},
    [PIXEL_RGBA16_UNORM] = {"R16G16B16A16_UNORM", 91, 8, 16, {0, 16, 32}, false},
};

bool pixel_format_from_name(const char *name, enum pixel_format *format)
{
    const struct span bare = span_without_prefix(span_of(name), "VK_FORMAT_");
    for (enum pixel_format i = 0; i < PIXEL_FORMAT_COUNT; i++) {
        if (span_is(bare, pixel_formats[i].name)) {
            *format = i;
            return true;
        }
    }
    return false;
}

bool pixel_format_from_vulkan(uint32_t vulkan, enum pixel_format *format)
{
    for (enum pixel_format i = 0; i < PIXEL_FORMAT_COUNT; i++) {
        if (pixel_formats[i].vulkan == vulkan) {
            *format = i;
            return true;
        }
    }
    return false;
}

double pixel_format_signal(const struct pixel_format_info *format, uint32_t code)
{
    if (!format->is_float)
        return (double)code / ((1U << format->bits) - 1);
    const uint32_t exponent = code >> 10 & 31;
    const uint32_t fraction = code & 1023;
    double size = fraction * 0x1p-24;
    if (exponent == 31)
        size = fraction ? (double)NAN : (double)INFINITY;
    else if (exponent > 0)
        size = (fraction + 1024) * 0x1p-25 * (1U << exponent);
    return code & 0x8000 ? -size : size;
}
