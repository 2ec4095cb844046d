#include "core/color/color_space.h"

#include <string.h>

#include "core/base/text.h"
#include "core/color/pixel_format.h"

enum {
    HALF = 1 << PIXEL_RGBA16_FLOAT,
    WIDE = HALF | 1 << PIXEL_RGBA16_UNORM,
    TEN = 1 << PIXEL_A2B10G10R10 | 1 << PIXEL_A2R10G10B10,
    ALL = (1 << PIXEL_FORMAT_COUNT) - 1,
};

/* clang-format off */
const struct color_space_info color_spaces[COLOR_SPACE_COUNT] = {
    [SPACE_SRGB] = {"SRGB_NONLINEAR_KHR", "sRGB", 0,
        TRANSFER_SRGB, &color_bt709, 0, false, {1, 13, 0, 1}, ALL},
    [SPACE_DISPLAY_P3] = {"DISPLAY_P3_NONLINEAR_EXT", "Display-P3", 1000104001,
        TRANSFER_SRGB, &color_p3, 0, false, {12, 13, 0, 1}, ALL},
    [SPACE_HDR10] = {"HDR10_ST2084_EXT", "HDR10", 1000104008,
        TRANSFER_PQ, &color_bt2020, COLOR_PQ_PEAK_NITS, true, {9, 16, 0, 1}, TEN | WIDE},
    [SPACE_HLG] = {"HDR10_HLG_EXT", "HLG", 1000104010,
        TRANSFER_HLG, &color_bt2020, 1000, true, {9, 18, 0, 1}, TEN | WIDE},
    [SPACE_SCRGB] = {"EXTENDED_SRGB_LINEAR_EXT", "scRGB", 1000104002,
        TRANSFER_LINEAR, &color_bt709, 80, true, {1, 8, 0, 1}, HALF, true},
    [SPACE_BT2020_LINEAR] = {"BT2020_LINEAR_EXT", "BT.2020-linear", 1000104007,
        TRANSFER_LINEAR, &color_bt2020, 80, true, {9, 8, 0, 1}, WIDE, true},
    [SPACE_NATIVE] = {"DISPLAY_NATIVE_AMD", "native", 1000213000,
        TRANSFER_GAMMA_22, NULL, 0, true, {0}, TEN | HALF, true},
    [SPACE_BT709] = {"BT709_NONLINEAR_EXT", "BT.709", 1000104006,
        TRANSFER_GAMMA_24, &color_bt709, 0, false, {1, 1, 0, 1}, ALL},
    [SPACE_ADOBE_RGB] = {"ADOBERGB_NONLINEAR_EXT", "AdobeRGB", 1000104012,
        TRANSFER_ADOBE_RGB, &color_adobe_rgb, 0, false, {0}, ALL},
    [SPACE_EXTENDED_SRGB] = {"EXTENDED_SRGB_NONLINEAR_EXT", "extended-sRGB", 1000104014,
        TRANSFER_SRGB, &color_bt709, 80, true, {0}, HALF, true},
    [SPACE_BT709_LINEAR] = {"BT709_LINEAR_EXT", "BT.709-linear", 1000104005,
        TRANSFER_LINEAR, &color_bt709, 80, true, {1, 8, 0, 1}, WIDE, true},
    [SPACE_DISPLAY_P3_LINEAR] = {"DISPLAY_P3_LINEAR_EXT", "Display-P3-linear", 1000104003,
        TRANSFER_LINEAR, &color_p3, 80, true, {12, 8, 0, 1}, WIDE, true},
    [SPACE_ADOBE_RGB_LINEAR] = {"ADOBERGB_LINEAR_EXT", "AdobeRGB-linear", 1000104011,
        TRANSFER_LINEAR, &color_adobe_rgb, 80, true, {0}, WIDE, true},
    [SPACE_DCI_XYZ] = {"DCI_P3_NONLINEAR_EXT", "DCI-XYZ", 1000104004,
        TRANSFER_GAMMA_26, &color_xyz, 52.37, false, {10, 17, 0, 1}, TEN | WIDE},
    [SPACE_PASS_THROUGH] = {"PASS_THROUGH_EXT", "pass-through", 1000104013,
        TRANSFER_PQ, &color_bt2020, COLOR_PQ_PEAK_NITS, true, {9, 16, 0, 1}, TEN | WIDE},
};
/* clang-format on */

bool color_space_from_name(const char *name, enum color_space *space)
{
    const struct span bare = span_without_prefix(span_of(name), "VK_COLOR_SPACE_");
    for (enum color_space i = 0; i < COLOR_SPACE_COUNT; i++) {
        const struct color_space_info *info = &color_spaces[i];
        char stem[64];
        text_format(stem, sizeof stem, "%.*s", (int)(strlen(info->name) - strlen("_EXT")),
                    info->name);
        if (span_is(bare, info->name) || span_is(bare, stem) || span_is(bare, info->label)) {
            *space = i;
            return true;
        }
    }
    return false;
}

bool color_space_from_vulkan(uint32_t vulkan, enum color_space *space)
{
    for (enum color_space i = 0; i < COLOR_SPACE_COUNT; i++) {
        if (color_spaces[i].vulkan == vulkan) {
            *space = i;
            return true;
        }
    }
    return false;
}
