/* What must hold for any bytes that are read as an image. */
#ifndef HDRSINK_TESTS_SUPPORT_IMAGE_INVARIANTS_H
#define HDRSINK_TESTS_SUPPORT_IMAGE_INVARIANTS_H

#include <string.h>

#include "tests/support/fuzz.h"
#include "tools/image/image.h"

/* A legal size that would only make the fuzzer slow. */
static inline bool is_slow_to_decode(uint64_t width, uint64_t height)
{
    return width * height > 1 << 18 && width * height <= IMAGE_PIXEL_LIMIT;
}

static inline void require_printable(const char *text)
{
    for (; *text; text++)
        REQUIRE((unsigned char)*text >= ' ');
}

/* It is either refused in one line, or gives light within PQ's range. */
static inline void require_sound_image(const uint8_t *data, size_t size)
{
    struct decoded_image image;
    struct error error = {""};
    if (image_decode(data, size, &image, &error)) {
        const uint64_t pixels = (uint64_t)image.extent.width * image.extent.height;
        struct measured measured;
        struct gamut_use gamut;
        REQUIRE(pixels > 0 && pixels <= IMAGE_PIXEL_LIMIT);
        REQUIRE(image.bits >= 8 && image.bits + image.spare_bits <= 16);
        REQUIRE(image_measure(&image, &measured, &gamut));
        REQUIRE(measured.average_nits <= measured.max_nits && measured.max_nits <= 10000);
        REQUIRE(gamut.outside_bt709 <= pixels && gamut.outside_p3 <= pixels);
        require_printable(image.icc_profile);
        for (uint32_t i = 0; i < image.warning_count; i++)
            require_printable(image.warnings[i]);
    } else {
        REQUIRE(*error.text);
        require_printable(error.text);
    }
    image_finish(&image);
}

#endif
