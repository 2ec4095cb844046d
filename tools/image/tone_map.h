/* Absolute light as 8-bit sRGB, for ordinary screens. Rows of `nits` are linear BT.2020 R, G, B, as
 * image_light_row gives them. Safe on any thread. */
#ifndef HDRSINK_TOOLS_IMAGE_TONE_MAP_H
#define HDRSINK_TOOLS_IMAGE_TONE_MAP_H

#include <stddef.h>
#include <stdint.h>

/* A plain value that owns nothing. Light is relative to the screen's white. */
struct tone_map {
    float to_bt709[3][3];
    float knee;           /* light below it is shown as it is */
    float shoulder_scale; /* brings the peak to white */
};

/* `peak_nits` is the brightest level of the picture, or of all that are to look alike. While it is
 * at most `white_nits` (an image's `sdr_white`), BT.709 colours come out unchanged. `exposure` is
 * in stops, and 0 for none. */
struct tone_map tone_map_make(double peak_nits, double white_nits, double exposure);
void tone_map_row(const struct tone_map *map, const float *nits, size_t count, uint8_t *rgb);

/* The false-colour scale: bands of light level, each from above the previous one's top. */
struct false_color_band {
    float top_nits;
    uint8_t rgb[3];
};

enum { FALSE_COLOR_BANDS = 12 };
extern const struct false_color_band false_color_bands[FALSE_COLOR_BANDS];

/* Colours each pixel by its level, max(R, G, B). */
void false_color_row(const float *nits, size_t count, uint8_t *rgb);

#endif
