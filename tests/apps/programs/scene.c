#include "scene.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { BAND = SCENE_HEIGHT / 4, PIXELS_A_SECOND = 120 };

struct light {
    float rgb[3];
};

static struct light grey(float level)
{
    return (struct light){{level, level, level}};
}

static struct light light_at(int x, int y, double seconds, float headroom)
{
    static const struct light colors[] = {
        {{0.8F, 0.05F, 0.05F}}, {{0.05F, 0.7F, 0.05F}}, {{0.05F, 0.05F, 0.9F}},
        {{0.8F, 0.7F, 0.05F}},  {{0.05F, 0.6F, 0.7F}},  {{0.7F, 0.05F, 0.6F}},
        {{0.6F, 0.35F, 0.25F}}, {{0.2F, 0.35F, 0.6F}},
    };
    const float across = (float)x / (SCENE_WIDTH - 1);
    switch (y / BAND) {
    case 0:
        return grey(across * across);
    case 1: {
        struct light light = colors[x * 8 / SCENE_WIDTH];
        for (int c = 0; c < 3; c++)
            light.rgb[c] *= (float)(y - BAND + 1) / BAND;
        return light;
    }
    case 2: {
        const int left = (int)fmod(seconds * PIXELS_A_SECOND, SCENE_WIDTH - BAND);
        return grey(x >= left && x < left + BAND ? 0.5F : 0);
    }
    default: {
        const float distance = hypotf((float)(x - SCENE_WIDTH / 2), (float)(y - BAND * 7 / 2));
        const float level = 0.02F + 1.98F * fmaxf(0, 1 - distance / (BAND / 2.0F));
        return grey(level <= 1 ? level : 1 + (level - 1) * (headroom - 1));
    }
    }
}

void scene_linear(float (*rgba)[4], double seconds, float headroom)
{
    for (int i = 0; i < SCENE_PIXELS; i++) {
        const struct light light = light_at(i % SCENE_WIDTH, i / SCENE_WIDTH, seconds, headroom);
        for (int c = 0; c < 3; c++)
            rgba[i][c] = light.rgb[c];
        rgba[i][3] = 1;
    }
}

/* SMPTE ST 2084 */
static uint32_t pq_code(float nits)
{
    const float y = powf(nits / 10000, 0.1593017578125F);
    return (uint32_t)lroundf(1023 *
                             powf((0.8359375F + 18.8515625F * y) / (1 + 18.6875F * y), 78.84375F));
}

void scene_hdr10(uint32_t *a2b10g10r10, double seconds, float peak)
{
    /* ITU-R BT.2087 */
    static const float to_bt2020[3][3] = {
        {0.6274F, 0.3293F, 0.0433F}, {0.0691F, 0.9195F, 0.0114F}, {0.0164F, 0.0880F, 0.8956F}};
    for (int i = 0; i < SCENE_PIXELS; i++) {
        const struct light light =
            light_at(i % SCENE_WIDTH, i / SCENE_WIDTH, seconds, peak / SCENE_WHITE_NITS);
        a2b10g10r10[i] = 3U << 30;
        for (int c = 0; c < 3; c++) {
            const float *row = to_bt2020[c];
            const float level =
                row[0] * light.rgb[0] + row[1] * light.rgb[1] + row[2] * light.rgb[2];
            a2b10g10r10[i] |= pq_code(level * SCENE_WHITE_NITS) << (10 * c);
        }
    }
}

void scene_srgb(uint32_t *a8b8g8r8, double seconds)
{
    for (int i = 0; i < SCENE_PIXELS; i++) {
        const struct light light = light_at(i % SCENE_WIDTH, i / SCENE_WIDTH, seconds, 1);
        a8b8g8r8[i] = 255U << 24;
        for (int c = 0; c < 3; c++) {
            const float level = light.rgb[c];
            const float code =
                level <= 0.0031308F ? 12.92F * level : 1.055F * powf(level, 1 / 2.4F) - 0.055F;
            a8b8g8r8[i] |= (uint32_t)lroundf(255 * code) << (8 * c);
        }
    }
}

long scene_frame_count(int argc, char **argv)
{
    return argc > 1 ? strtol(argv[1], NULL, 10) : LONG_MAX;
}

void scene_require(int succeeded, const char *step)
{
    if (succeeded)
        return;
    fprintf(stderr, "%s failed\n", step);
    exit(1);
}
