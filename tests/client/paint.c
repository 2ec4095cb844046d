/* Statements that set the stored values of the current window, for every present from now on.
 * A value is from 0 to 1, or any float (nan and inf too) for RGBA16F.
 *
 *   fill R G B [A]
 *   rect X Y W H R G B [A]
 *   load FILE                        raw pixels in the swapchain's format
 *   touch [ROWS]                     changes the first pixel of so many rows, or of one */
#include <math.h>
#include <string.h>

#include "tests/client/client.h"

static uint64_t to_half(double value)
{
    const uint64_t sign = signbit(value) ? 0x8000 : 0;
    const double size = fabs(value);
    if (isnan(value))
        return 0x7E00;
    if (size >= 65520)
        return sign | 0x7C00;
    const int exponent = size < 0x1p-14 ? -14 : ilogb(size);
    return sign | (((uint64_t)(exponent + 14) << 10) + (uint64_t)rint(ldexp(size, 10 - exponent)));
}

static uint64_t pack(const struct pixel_format_info *format, char **values)
{
    uint64_t pixel = 0;
    for (size_t i = 0; i < 4; i++) {
        const uint32_t bits = i < 3 ? format->bits : format->size * 8 - 3 * format->bits;
        const double value = i < 3 || values[3] ? number(values[i]) : 1;
        const uint64_t code =
            format->is_float ? to_half(value) : (uint64_t)lround(value * ((1 << bits) - 1));
        pixel |= code << (i < 3 ? format->shifts[i] : 3 * format->bits);
    }
    return pixel;
}

static void fill(const struct window *window, VkRect2D area, char **values)
{
    const uint64_t pixel = pack(window->format, values);
    const size_t size = window->format->size;
    for (size_t y = area.offset.y; y < area.offset.y + area.extent.height; y++)
        for (size_t x = area.offset.x; x < area.offset.x + area.extent.width; x++)
            if (x < window->extent.width && y < window->extent.height)
                memcpy(window->pixels + (y * window->extent.width + x) * size, &pixel, size);
}

static void touch(const struct window *window, uint32_t rows)
{
    for (size_t y = 0; y < rows && y < window->extent.height; y++)
        window->pixels[y * window->extent.width * window->format->size]++;
}

static void load(const struct window *window, const char *path)
{
    const size_t count = (size_t)window->extent.width * window->extent.height;
    FILE *file = fopen(path, "rbe");
    if (!file || fread(window->pixels, window->format->size, count, file) != count)
        FAIL("cannot read %zu pixels from %s", count, path);
    fclose(file);
}

bool paint_statement(char **words)
{
    const struct window *window = gpu.window;
    if (!window->pixels)
        return false;
    if (strcmp(words[0], "fill") == 0)
        fill(window, (VkRect2D){{0, 0}, window->extent}, words + 1);
    else if (strcmp(words[0], "rect") == 0)
        fill(window,
             (VkRect2D){{(int32_t)number(words[1]), (int32_t)number(words[2])},
                        {(uint32_t)number(words[3]), (uint32_t)number(words[4])}},
             words + 5);
    else if (strcmp(words[0], "load") == 0 && words[1])
        load(window, words[1]);
    else if (strcmp(words[0], "touch") == 0)
        touch(window, words[1] ? (uint32_t)number(words[1]) : 1);
    else
        return false;
    return true;
}
