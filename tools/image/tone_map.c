#include "tools/image/tone_map.h"

#include <math.h>
#include <pthread.h>
#include <string.h>

#include "core/color/color.h"

enum { SRGB_STEPS = 1 << 15 };

/* The knee falls to this as the peak rises. SDR white then shows at about 70% of white. */
#define LOWEST_KNEE 0.4
/* How fast a colour pales as it is compressed, which keeps bright colours apart from dim ones. */
#define PALING 0.02F
/* Vulkan lets a renderer round a 10-bit PQ code either way, and one code is about a per cent. */
#define ROUNDING_SLACK 1.01F

static uint8_t srgb_codes[SRGB_STEPS + 1];

static void fill_srgb_codes(void)
{
    size_t step = 0;
    for (uint32_t code = 0; code <= UINT8_MAX; code++) {
        const double top = color_to_linear(TRANSFER_SRGB, (code + 0.5) / UINT8_MAX) * SRGB_STEPS;
        for (; step <= SRGB_STEPS && (double)step < top; step++)
            srgb_codes[step] = (uint8_t)code;
    }
}

struct tone_map tone_map_make(double peak_nits, double white_nits, double exposure)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_srgb_codes);
    const double gain = exp2(exposure) / white_nits;
    const double peak = peak_nits * gain;
    struct tone_map map = {.knee = 1};
    struct color_matrix matrix;
    (void)color_matrix_between(&color_bt2020, &color_bt709, &matrix);
    for (size_t i = 0; i < 9; i++)
        map.to_bt709[i / 3][i % 3] = (float)(matrix.at[i / 3][i % 3] * gain);
    if (peak > (double)ROUNDING_SLACK) {
        const double knee = LOWEST_KNEE + (1 - LOWEST_KNEE) / (peak * peak);
        map.knee = (float)knee;
        map.shoulder_scale = (float)pow((1 - knee) / (peak - knee), 2);
    }
    return map;
}

static float larger(float a, float b)
{
    return a > b ? a : b;
}

static float level_of(const float rgb[3])
{
    return larger(larger(rgb[0], rgb[1]), rgb[2]);
}

/* Moves a colour towards the grey of its luminance until no channel is negative. */
static void fit_gamut(float rgb[3])
{
    const float lack = larger(larger(-rgb[0], -rgb[1]), -rgb[2]);
    if (lack <= 0)
        return;
    const float grey = larger(0.2126F * rgb[0] + 0.7152F * rgb[1] + 0.0722F * rgb[2], 0);
    const float kept = grey / (grey + lack);
    for (size_t c = 0; c < 3; c++)
        rgb[c] = grey + (rgb[c] - grey) * kept;
}

/* Reinhard's extended curve above the knee, on all channels alike so that hues stay. */
static void fit_level(const struct tone_map *map, float rgb[3])
{
    const float level = level_of(rgb);
    if (level <= map->knee)
        return;
    float shown = 1;
    if (map->knee < 1) {
        const float over = (level - map->knee) / (1 - map->knee);
        const float part = over * (1 + over * map->shoulder_scale) / (1 + over);
        shown = part < 1 ? map->knee + (1 - map->knee) * part : 1;
    }
    const float kept = map->knee < 1 ? 1 / (1 + PALING * (level - shown)) : 1;
    const float scale = shown / level * kept;
    for (size_t c = 0; c < 3; c++)
        rgb[c] = rgb[c] * scale + shown * (1 - kept);
}

void tone_map_row(const struct tone_map *map, const float *nits, size_t count, uint8_t *rgb)
{
    const struct tone_map own = *map;
    for (size_t i = 0; i < count; i++, nits += 3, rgb += 3) {
        float light[3];
        for (size_t c = 0; c < 3; c++)
            light[c] = own.to_bt709[c][0] * nits[0] + own.to_bt709[c][1] * nits[1] +
                       own.to_bt709[c][2] * nits[2];
        fit_gamut(light);
        fit_level(&own, light);
        for (size_t c = 0; c < 3; c++) {
            const float step = larger(light[c], 0) * SRGB_STEPS + 0.5F;
            rgb[c] = srgb_codes[step < SRGB_STEPS ? (uint32_t)step : SRGB_STEPS];
        }
    }
}

/* Cool colours up to SDR white, and warm ones above it. */
const struct false_color_band false_color_bands[FALSE_COLOR_BANDS] = {
    {0.1F, {0, 0, 0}},      {1, {44, 22, 96}},     {10, {36, 72, 184}},    {50, {28, 140, 214}},
    {100, {40, 190, 190}},  {203, {70, 176, 80}},  {400, {244, 232, 70}},  {600, {250, 174, 40}},
    {1000, {240, 104, 24}}, {2000, {204, 24, 36}}, {4000, {232, 88, 216}}, {10000, {255, 255, 255}},
};

void false_color_row(const float *nits, size_t count, uint8_t *rgb)
{
    for (size_t i = 0; i < count; i++, nits += 3, rgb += 3) {
        const float level = level_of(nits) / ROUNDING_SLACK;
        size_t band = 0;
        for (size_t j = 0; j + 1 < FALSE_COLOR_BANDS; j++)
            band += level > false_color_bands[j].top_nits;
        memcpy(rgb, false_color_bands[band].rgb, 3);
    }
}
