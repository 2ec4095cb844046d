#include "tests/tools/audit/scenes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/base/file.h"
#include "tests/support/random.h"
#include "tools/image/image.h"

enum { WIDTH = 480, HEIGHT = 270 };

/* x runs from 0 to 16/9 and y from 0 to 1, downwards. */
typedef struct spot painter(float x, float y);

static float chance(int x, int y)
{
    uint64_t seed = (uint64_t)(uint32_t)x << 32 | (uint32_t)y;
    return (float)random_below(&seed, 65536) / 65535;
}

static float ease(float from, float to, float value)
{
    const float part = fminf(fmaxf((value - from) / (to - from), 0), 1);
    return part * part * (3 - 2 * part);
}

static struct rgb blend(struct rgb a, struct rgb b, float part)
{
    return rgb_add(rgb_scale(a, 1 - part), rgb_scale(b, part));
}

static struct rgb tint(struct rgb a, struct rgb b)
{
    return (struct rgb){a.r * b.r, a.g * b.g, a.b * b.b};
}

/* Fractal value noise, from 0 to 1. */
static float clouds(float x, float y, int octaves)
{
    float sum = 0;
    for (int octave = 0; octave < octaves; octave++) {
        const float u = ldexpf(x, octave) + 17.3F * (float)octave;
        const float v = ldexpf(y, octave);
        const int left = (int)floorf(u);
        const int top = (int)floorf(v);
        const float across = ease(0, 1, u - floorf(u));
        const float down = ease(0, 1, v - floorf(v));
        const float upper = chance(left, top) * (1 - across) + chance(left + 1, top) * across;
        const float lower =
            chance(left, top + 1) * (1 - across) + chance(left + 1, top + 1) * across;
        sum += ldexpf(upper * (1 - down) + lower * down, -octave - 1);
    }
    return sum / (1 - ldexpf(1, -octaves));
}

static float glow(float x, float y, float radius)
{
    return 1 / (1 + (x * x + y * y) / (radius * radius));
}

static const struct rgb paints[] = {
    {0.55F, 0.08F, 0.06F}, {0.10F, 0.40F, 0.09F}, {0.07F, 0.13F, 0.55F}, {0.75F, 0.55F, 0.07F},
    {0.55F, 0.33F, 0.24F}, {0.08F, 0.40F, 0.45F}, {0.40F, 0.10F, 0.38F}, {0.45F, 0.45F, 0.45F},
};

/* A cellar: a torch, a cold lamp, and walls that fall away into black. */
static struct spot dark(float x, float y)
{
    const float torch = powf(glow(x - 0.5F, y - 0.4F, 0.03F), 1.3F);
    const float lamp = glow(x - 1.3F, y - 0.7F, 0.05F);
    const struct rgb light = rgb_add(rgb_scale((struct rgb){1, 0.6F, 0.3F}, 3 * torch),
                                     rgb_scale((struct rgb){0.5F, 0.7F, 1}, 0.5F * lamp));
    const struct rgb wall = blend(paints[(int)(8 * chance((int)(x * 7), (int)(y * 9))) % 8],
                                  paints[7], 0.4F + 0.4F * clouds(9 * x, 9 * y, 2));
    const struct rgb flame = rgb_scale((struct rgb){4, 2.6F, 1}, torch * torch);
    return (struct spot){rgb_scale(rgb_add(tint(light, wall), flame), ease(0.05F, 0.25F, y))};
}

/* Snow at noon, with tents and one black doorway. */
static struct spot bright(float x, float y)
{
    const float sun = glow(x - 1.4F, y - 0.15F, 0.06F);
    if (y < 0.4F + 0.1F * clouds(3 * x, 0, 3))
        return (struct spot){
            rgb_add(blend((struct rgb){0.25F, 0.45F, 0.9F}, (struct rgb){0.7F, 0.8F, 1}, 2 * y),
                    rgb_scale((struct rgb){4, 3.9F, 3.5F}, sun))};
    const float tent = 5 * x - floorf(5 * x);
    if (fabsf(x - 0.9F) < 0.02F && y > 0.75F && y < 0.8F)
        return (struct spot){{0, 0, 0}};
    if (y < 0.8F && y > 0.62F + 0.5F * fabsf(tent - 0.5F))
        return (struct spot){rgb_scale(paints[(int)(5 * x + 80) % 8], 0.25F + 1.2F * tent)};
    const float lit = clouds(4 * x, 12 * y, 3);
    return (struct spot){blend((struct rgb){0.2F, 0.26F, 0.4F}, (struct rgb){1.3F, 1.3F, 1.25F},
                               ease(0.2F, 0.8F, lit))};
}

/* A settings page: flat panels, rows of text, buttons, and a small view of the game. */
static struct spot interface(float x, float y)
{
    if (x > 1.2F && x < 1.7F && y > 0.15F && y < 0.45F) {
        const float sun = glow(x - 1.5F, y - 0.25F, 0.03F);
        return (struct spot){rgb_add(rgb_scale((struct rgb){0.1F, 0.16F, 0.3F}, 5 * (0.47F - y)),
                                     rgb_scale((struct rgb){4, 3.6F, 3}, sun))};
    }
    const int row = (int)(y * 10);
    const float within = y * 10 - (float)row;
    struct rgb color = {0.013F, 0.014F, 0.018F};
    if (row == 0)
        color = (struct rgb){0, 0, 0};
    else if (x > 0.85F && x < 1.1F && within > 0.2F)
        color = paints[row % 8];
    else if (x > 0.1F && x < 0.8F && within > 0.2F)
        color = row % 2 ? (struct rgb){0.04F, 0.04F, 0.05F} : (struct rgb){0.1F, 0.1F, 0.11F};
    else if (x > 1.2F && x < 1.7F && y > 0.6F && y < 0.9F)
        color = (struct rgb){1, 1, 1};
    if (row > 1 && x > 0.15F && x < 0.7F && fabsf(within - 0.6F) < 0.2F &&
        chance((int)(x * 135), (int)(y * 135)) > 0.6F)
        color = (struct rgb){1, 1, 1};
    return (struct spot){color, true};
}

/* Woods under clouds: muted colours, detail at every scale, deep shade and grain. */
static struct spot photographic(float x, float y)
{
    const float grain = 0.97F + 0.06F * chance((int)(x * HEIGHT), (int)(y * HEIGHT));
    if (y < 0.15F + 0.3F * clouds(2 * x, 5, 5)) {
        const float cloud = ease(0.4F, 0.85F, clouds(3 * x, 7 * y, 4));
        return (struct spot){rgb_scale(
            blend((struct rgb){0.2F, 0.33F, 0.6F}, (struct rgb){3.2F, 3.1F, 2.9F}, cloud), grain)};
    }
    const struct rgb leaves =
        blend((struct rgb){0.12F, 0.2F, 0.05F}, (struct rgb){0.35F, 0.2F, 0.1F},
              ease(0.35F, 0.65F, clouds(5 * x + 40, 5 * y, 4)));
    const struct rgb ground =
        blend(leaves, (struct rgb){0.3F, 0.3F, 0.32F}, ease(0.55F, 0.7F, clouds(4 * x, 4 * y, 3)));
    const float shade = ease(0.25F, 0.8F, clouds(7 * x + 9, 9 * y, 5));
    return (struct spot){rgb_scale(ground, 2.5F * shade * shade * grain)};
}

/* Shaded balls with specular highlights on a floor, between the bars of a cut scene. */
static struct spot game(float x, float y)
{
    if (y < 0.08F || y > 0.92F)
        return (struct spot){{0, 0, 0}, true};
    const float u = (4 * x - floorf(4 * x) - 0.5F) / 0.42F;
    const float v = (y - 0.5F) / 0.105F;
    if (u * u + v * v < 1) {
        const float facing = fmaxf(0, -0.5F * u - 0.6F * v + 0.62F * sqrtf(1 - u * u - v * v));
        const float shine = 3.5F * powf(facing, 24);
        return (struct spot){rgb_add(rgb_scale(paints[(int)(4 * x + 80) % 8], 0.03F + facing),
                                     (struct rgb){shine, shine, shine})};
    }
    if (y < 0.55F)
        return (struct spot){rgb_add(
            blend((struct rgb){0.01F, 0.02F, 0.06F}, (struct rgb){0.4F, 0.25F, 0.15F}, 3 * y * y),
            rgb_scale((struct rgb){4, 3.4F, 2.4F}, glow(x - 0.4F, y - 0.22F, 0.035F)))};
    const bool is_light = (int)(floorf((x - 0.9F) / (y - 0.4F) * 2) + floorf(2 / (y - 0.4F))) % 2;
    return (struct spot){rgb_scale(paints[7], (is_light ? 1.0F : 0.2F) * (0.95F - y))};
}

/* One hue from black to a low sun, which tells little of the primaries. */
static struct spot sunset(float x, float y)
{
    const float sun = glow(x - 0.9F, y - 0.55F, 0.07F);
    if (y > 0.65F + 0.15F * clouds(4 * x, 3, 4))
        return (struct spot){rgb_scale((struct rgb){0.03F, 0.015F, 0.008F}, ease(0.92F, 0.7F, y))};
    return (struct spot){rgb_add(rgb_scale((struct rgb){0.5F, 0.16F, 0.05F}, 0.03F + 2 * y * y),
                                 rgb_scale((struct rgb){3.8F, 2.4F, 1}, sun))};
}

static struct scene make(const char *name, struct extent extent)
{
    struct spot *spots = calloc((size_t)extent.width * extent.height, sizeof *spots);
    if (!spots)
        abort();
    return (struct scene){name, extent, spots};
}

struct scene scene_paint(size_t index, float moment)
{
    static const struct {
        const char *name;
        painter *paint;
    } painters[SCENE_COUNT] = {
        {"dark", dark},           {"bright", bright},
        {"interface", interface}, {"photographic", photographic},
        {"game", game},           {"sunset", sunset},
    };
    const struct scene scene = make(painters[index].name, (struct extent){WIDTH, HEIGHT});
    for (uint32_t y = 0; y < HEIGHT; y++)
        for (uint32_t x = 0; x < WIDTH; x++)
            scene.spots[y * WIDTH + x] = painters[index].paint(((float)x + 0.5F) / HEIGHT + moment,
                                                               ((float)y + 0.5F) / HEIGHT);
    return scene;
}

struct scene scene_load(const char *path)
{
    struct decoded_image image;
    struct error error;
    if (!image_read(path, &image, &error)) {
        fprintf(stderr, "%s\n", error.text);
        exit(2);
    }
    const struct scene scene = make(path_name(path), image.extent);
    const struct rgb_matrix matrix = rgb_matrix_between(&color_bt2020, &color_bt709);
    struct image_light *light = image_light_create(&image);
    const size_t count = (size_t)image.extent.width * image.extent.height;
    for (size_t i = 0; light && i < count; i++) {
        struct rgb nits;
        image_light_row(light, &image.samples[3 * i], 1, (float *)&nits);
        if (i < count - count / 16)
            scene.spots[i].light = rgb_scale(rgb_apply(&matrix, nits), 1 / (float)image.sdr_white);
    }
    image_light_destroy(light);
    image_finish(&image);
    return scene;
}

bool scene_is_caption(uint32_t x, uint32_t y)
{
    return x >= 12 && x < 96 && y >= 9 && y < 24 && x / 3 % 4 != 3 &&
           chance((int)x / 3, (int)y / 3) > 0.35F;
}
