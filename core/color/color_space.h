/* The colour spaces that a swapchain can have, and what their values mean. */
#ifndef HDRSINK_CORE_COLOR_COLOR_SPACE_H
#define HDRSINK_CORE_COLOR_COLOR_SPACE_H

#include <stdint.h>

#include "core/color/color.h"

/* In the order in which displays offer them. */
enum color_space {
    SPACE_SRGB,
    SPACE_DISPLAY_P3,
    SPACE_HDR10,
    SPACE_HLG,
    SPACE_SCRGB,
    SPACE_BT2020_LINEAR,
    SPACE_NATIVE,
    SPACE_BT709,
    SPACE_ADOBE_RGB,
    SPACE_EXTENDED_SRGB,
    SPACE_BT709_LINEAR,
    SPACE_DISPLAY_P3_LINEAR,
    SPACE_ADOBE_RGB_LINEAR,
    SPACE_DCI_XYZ,
    SPACE_PASS_THROUGH,
    COLOR_SPACE_COUNT,
};

/* Code points of ITU-T H.273. */
struct cicp {
    uint8_t primaries, transfer, matrix, full_range;
};

struct color_space_info {
    const char *name;  /* Vulkan's, without VK_COLOR_SPACE_ */
    const char *label; /* a short name for people */
    uint32_t vulkan;   /* the VkColorSpaceKHR */
    enum transfer transfer;
    const struct primaries *primaries; /* NULL: the display's */
    double nits;                       /* of 1.0; 0: `sdr-white`, or the display's maximum */
    bool is_hdr;                       /* can be brighter than SDR white */
    struct cicp cicp;                  /* all 0 where H.273 cannot label it */
    uint32_t formats;                  /* bit n: displays pair it with enum pixel_format n */
    bool is_extended;                  /* floats below 0 and above 1 have a meaning */
};

extern const struct color_space_info color_spaces[COLOR_SPACE_COUNT];

/* Takes the name or the label, in any letter case, with or without VK_COLOR_SPACE_ and the vendor
 * suffix. */
bool color_space_from_name(const char *name, enum color_space *space);
bool color_space_from_vulkan(uint32_t vulkan, enum color_space *space);

#endif
