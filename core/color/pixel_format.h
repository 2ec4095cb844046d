/* The pixel formats that a swapchain can have. */
#ifndef HDRSINK_CORE_COLOR_PIXEL_FORMAT_H
#define HDRSINK_CORE_COLOR_PIXEL_FORMAT_H

#include <stdbool.h>
#include <stdint.h>

/* In the order in which displays offer them. */
enum pixel_format {
    PIXEL_BGRA8_UNORM,
    PIXEL_BGRA8_SRGB,
    PIXEL_RGBA8_UNORM,
    PIXEL_RGBA8_SRGB,
    PIXEL_A2B10G10R10,
    PIXEL_A2R10G10B10,
    PIXEL_RGBA16_FLOAT,
    PIXEL_RGBA16_UNORM,
    PIXEL_FORMAT_COUNT,
};

/* A pixel is one little-endian word of `size` bytes. Alpha is never read. */
struct pixel_format_info {
    const char *name; /* Vulkan's, without VK_FORMAT_ */
    uint32_t vulkan;  /* the VkFormat */
    uint32_t size;
    uint32_t bits;      /* of one channel */
    uint32_t shifts[3]; /* of red, green and blue */
    bool is_float;
};

extern const struct pixel_format_info pixel_formats[PIXEL_FORMAT_COUNT];

/* Takes any letter case, with or without VK_FORMAT_. */
bool pixel_format_from_name(const char *name, enum pixel_format *format);
bool pixel_format_from_vulkan(uint32_t vulkan, enum pixel_format *format);
/* What a channel's bits stand for: 0 to 1, or the half-float's value. */
double pixel_format_signal(const struct pixel_format_info *format, uint32_t code);

#endif
