/* The curves' constants are from their authors' publications: Reinhard et al. 2002, John Hable
 * 2010, Krzysztof Narkowicz 2016, Jim Hejl 2010, Timothy Lottes 2016, Hajime Uchimura 2017, Khronos
 * 2024 and Stephen Hill's fit of ACES. */
#include "tests/tools/audit/program.h"

#include <math.h>
#include <stdlib.h>

#include "tests/support/random.h"

#define PEAK_NITS 1000.0F

static struct rgb each(float (*curve)(float), struct rgb color)
{
    return (struct rgb){curve(color.r), curve(color.g), curve(color.b)};
}

static float positive(float x)
{
    return x > 0 ? x : 0;
}

static float clip(float x)
{
    return x < 1 ? positive(x) : 1;
}

static float srgb(float x)
{
    return x <= 0.0031308F ? 12.92F * x : 1.055F * powf(x, 1 / 2.4F) - 0.055F;
}

static float from_srgb(float x)
{
    return x <= 0.04045F ? x / 12.92F : powf((x + 0.055F) / 1.055F, 2.4F);
}

static float gamma_22(float x)
{
    return powf(x, 1 / 2.2F);
}

/* SMPTE ST 2084, of light from 0 to 1. */
static float pq(float x)
{
    const float root = powf(clip(x), 2610.0F / 16384);
    return powf((3424.0F / 4096 + 2413.0F / 128 * root) / (1 + 2392.0F / 128 * root), 2523.0F / 32);
}

static float to_8_bits(float x)
{
    return roundf(clip(x) * 255) / 255;
}

static float to_half(float x)
{
    int exponent = 0;
    const float mantissa = frexpf(x, &exponent);
    return ldexpf(roundf(mantissa * 2048) / 2048, exponent);
}

static float reinhard(float x)
{
    return x / (1 + x);
}

static float hable(float x)
{
    x *= 2;
    return ((x * (0.15F * x + 0.05F) + 0.004F) / (x * (0.15F * x + 0.5F) + 0.06F) - 0.02F / 0.3F) /
           0.72513F;
}

static float narkowicz(float x)
{
    x *= 0.6F;
    return x * (2.51F * x + 0.03F) / (x * (2.43F * x + 0.59F) + 0.14F);
}

static float hill(float x)
{
    x *= 1.5F;
    return (x * (x + 0.0245786F) - 0.000090537F) / (x * (0.983729F * x + 0.432951F) + 0.238081F);
}

static float sigmoid(float x)
{
    const float power = powf(x / 0.18F, 1.3F);
    return power / (power + 4.2F);
}

static float uchimura(float x)
{
    const float start = 0.22F; /* of the straight part */
    const float end = 0.532F;
    if (x > end)
        return 1 - (1 - end) * expf((end - x) / (1 - end));
    const float part = fminf(x / start, 1);
    const float straight = part * part * (3 - 2 * part);
    return start * powf(x / start, 1.33F) * (1 - straight) + x * straight;
}

/* 0.18 gives 0.267, and 8 gives 1. */
static float lottes(float x)
{
    const float power = powf(x, 1.6F);
    return power / (powf(power, 0.977F) * 1.07304F + 0.16742F);
}

static float hejl(float x)
{
    x = positive(x - 0.004F);
    return from_srgb(x * (6.2F * x + 0.5F) / (x * (6.2F * x + 1.7F) + 0.06F));
}

static float exponential(float x)
{
    return 1 - expf(-1.5F * x);
}

static struct rgb player(struct rgb light)
{
    const float luminance = rgb_luminance_709(light) + 1e-9F;
    const float shown = 0.7F * powf(luminance, 0.9F) / (1 + 0.55F * luminance);
    return rgb_add(rgb_scale(light, shown / luminance), (struct rgb){0.001F, 0.001F, 0.001F});
}

static struct rgb neutral(struct rgb light)
{
    const float least = rgb_min(light);
    const float offset = least < 0.08F ? 6.25F * least * least - least : -0.04F;
    light = rgb_add(light, (struct rgb){offset, offset, offset});
    const float peak = rgb_max(light);
    return peak < 0.76F ? light : rgb_scale(light, (1 - 0.0576F / (peak - 0.52F)) / peak);
}

/* More contrast below white, as a filmic curve for HDR has. */
static float contrast(float x)
{
    return x < 1 ? powf(positive(x), 1.25F) : x;
}

static struct rgb saturate(struct rgb color, float factor)
{
    const float grey = rgb_luminance_709(color) * (1 - factor);
    return rgb_add(rgb_scale(color, factor), (struct rgb){grey, grey, grey});
}

static struct rgb split_tone(struct rgb color)
{
    const float warmth = 0.4F * (sqrtf(clip(rgb_luminance_709(color))) - 0.45F);
    return (struct rgb){color.r * (1 + warmth), color.g, color.b * (1 - warmth)};
}

static struct rgb tone_map(enum tone tone, struct rgb light)
{
    static const struct rgb_matrix into = {{{0.59719F, 0.35458F, 0.04823F},
                                            {0.07600F, 0.90834F, 0.01566F},
                                            {0.02840F, 0.13383F, 0.83777F}}};
    static const struct rgb_matrix back = {{{1.60475F, -0.53108F, -0.07367F},
                                            {-0.10208F, 1.10813F, -0.00605F},
                                            {-0.00327F, -0.07276F, 1.07602F}}};
    light = each(positive, light);
    switch (tone) {
    case TONE_REINHARD:
        return each(reinhard, light);
    case TONE_REINHARD_LUMINANCE:
        return rgb_scale(light, 1 / (1 + rgb_luminance_709(light)));
    case TONE_HABLE:
        return each(hable, light);
    case TONE_ACES_NARKOWICZ:
        return each(narkowicz, light);
    case TONE_ACES_HILL:
        return rgb_apply(&back, each(hill, rgb_apply(&into, light)));
    case TONE_NEUTRAL:
        return neutral(light);
    case TONE_UCHIMURA:
        return each(uchimura, light);
    case TONE_SIGMOID:
        return each(sigmoid, saturate(light, 0.8F));
    case TONE_LOTTES:
        return each(lottes, light);
    case TONE_HEJL:
        return each(hejl, light);
    case TONE_EXPONENTIAL:
        return each(exponential, light);
    case TONE_PLAYER:
        return player(light);
    default:
        return light;
    }
}

struct pass {
    const struct look *look;
    struct rgb_matrix to_bt2020, from_p3;
    uint64_t seed;
};

static struct pass begin(const struct look *look, uint64_t seed)
{
    return (struct pass){look, rgb_matrix_between(&color_bt709, &color_bt2020),
                         rgb_matrix_between(&color_p3, &color_bt709), seed};
}

static struct rgb quantise(struct pass *pass, struct rgb signal, float largest)
{
    float channels[3] = {signal.r, signal.g, signal.b};
    for (size_t c = 0; c < 3; c++) {
        const uint64_t bits = pass->look->dither ? random_next(&pass->seed) : 0;
        const float noise = ((float)(bits & 0xFFFF) - (float)(bits >> 48)) / 65536;
        channels[c] = clip(roundf(channels[c] * largest + noise) / largest);
    }
    return (struct rgb){channels[0], channels[1], channels[2]};
}

static struct rgb sdr_light(const struct pass *pass, struct spot spot)
{
    if (spot.is_interface)
        return spot.light;
    const struct rgb light =
        pass->look->wide_scene ? rgb_apply(&pass->from_p3, spot.light) : spot.light;
    const struct rgb shown =
        saturate(tone_map(pass->look->sdr_tone, light), 1 + pass->look->sdr_saturation);
    return each(clip, pass->look->graded ? split_tone(shown) : shown);
}

/* BT.709, relative to paper white, rolled off into the display's peak. */
static struct rgb hdr_light(const struct pass *pass, struct spot spot)
{
    const struct look *look = pass->look;
    if (spot.is_interface)
        return rgb_scale(spot.light, 1 + look->interface_gain);
    if (look->unlimited && rgb_min(spot.light) > 2)
        return rgb_scale(spot.light, 100);
    struct rgb light = look->filmic_hdr ? each(contrast, spot.light) : spot.light;
    light = look->wide_scene || look->widened ? rgb_apply(&pass->from_p3, light) : light;
    light = saturate(light, 1 + look->saturation);
    const float knee = 0.6F * PEAK_NITS / look->white;
    const float room = PEAK_NITS / look->white - knee;
    const float level = rgb_max(light);
    return level > knee ? rgb_scale(light, (knee + room * tanhf((level - knee) / room)) / level)
                        : light;
}

static struct rgb hdr10_signal(const struct pass *pass, struct spot spot, enum flaw flaw)
{
    const float scale = pass->look->white / 10000;
    struct rgb light = hdr_light(pass, spot);
    if (flaw == FLAW_SRGB_AS_PQ)
        return each(srgb, sdr_light(pass, spot));
    if (flaw == FLAW_CLAMPED)
        light = each(clip, light);
    if (flaw == FLAW_SRGB_8_BIT) /* of a quarter of the light, to keep the highlights */
        light = rgb_scale(each(from_srgb, each(to_8_bits, each(srgb, rgb_scale(light, 0.2F)))), 5);
    if (flaw != FLAW_UNCONVERTED)
        light = rgb_apply(&pass->to_bt2020, light);
    if (flaw == FLAW_CONVERTED_TWICE)
        light = rgb_apply(&pass->to_bt2020, light);
    if (flaw == FLAW_LINEAR_AS_PQ)
        return light;
    if (flaw == FLAW_LIFTED)
        light = rgb_add(light, (struct rgb){0.008F, 0.008F, 0.008F});
    const struct rgb signal = each(pq, rgb_scale(light, scale));
    const float foot = 64.0F / 1023;
    if (flaw == FLAW_LIMITED_RANGE)
        return rgb_add(rgb_scale(signal, 876.0F / 1023), (struct rgb){foot, foot, foot});
    if (flaw == FLAW_PQ_8_BIT)
        return each(to_8_bits, signal);
    return flaw == FLAW_PQ_TWICE ? each(pq, signal) : signal;
}

static struct decoded_image make(const struct scene *scene, enum pixel_format format,
                                 enum color_space space)
{
    uint16_t *samples = calloc((size_t)scene->extent.width * scene->extent.height, 6);
    if (!samples)
        abort();
    return (struct decoded_image){.extent = scene->extent,
                                  .samples = samples,
                                  .meaning = {color_bt2020, TRANSFER_PQ, 10000},
                                  .sdr_white = 203,
                                  .has_source = true,
                                  .source = {format, space}};
}

static void store(struct decoded_image *image, size_t pixel, struct rgb signal)
{
    const float channels[3] = {signal.r, signal.g, signal.b};
    for (size_t c = 0; c < 3; c++)
        image->samples[3 * pixel + c] = (uint16_t)lroundf(clip(channels[c]) * 65535);
}

static void store_light(struct decoded_image *image, const struct pass *pass, size_t pixel,
                        struct rgb bt709, float nits)
{
    store(image, pixel, each(pq, rgb_scale(rgb_apply(&pass->to_bt2020, bt709), nits / 10000)));
}

static bool is_caption(const struct scene *scene, size_t pixel)
{
    return scene_is_caption((uint32_t)(pixel % scene->extent.width),
                            (uint32_t)(pixel / scene->extent.width));
}

static struct spot spot_at(const struct scene *scene, size_t pixel, uint32_t lag)
{
    const bool moves = pixel % scene->extent.width >= lag && !scene->spots[pixel].is_interface;
    return is_caption(scene, pixel) ? (struct spot){{1, 1, 1}, true}
                                    : scene->spots[moves ? pixel - lag : pixel];
}

static struct spot add_grain(struct pass *pass, struct spot spot)
{
    if (pass->look->grain > 0 && !spot.is_interface)
        spot.light =
            rgb_scale(spot.light,
                      1 + pass->look->grain * ((float)random_below(&pass->seed, 2001) / 1000 - 1));
    return spot;
}

struct decoded_image program_draw_sdr(const struct scene *scene, const struct look *look)
{
    struct decoded_image image = make(scene, PIXEL_BGRA8_UNORM, SPACE_SRGB);
    struct pass pass = begin(look, 1);
    for (size_t i = 0; i < (size_t)scene->extent.width * scene->extent.height; i++) {
        const struct rgb light = sdr_light(&pass, add_grain(&pass, spot_at(scene, i, 0)));
        const struct rgb signal = each(look->gamma_22 ? gamma_22 : srgb, light);
        store_light(&image, &pass, i, each(from_srgb, quantise(&pass, signal, 255)), 203);
    }
    return image;
}

struct decoded_image program_draw_hdr(const struct scene *scene, const struct look *look,
                                      enum flaw flaw)
{
    const bool is_scrgb = flaw == FLAW_NONE_SCRGB || flaw == FLAW_GAMMA_IN_SCRGB;
    struct decoded_image image = is_scrgb ? make(scene, PIXEL_RGBA16_FLOAT, SPACE_SCRGB)
                                          : make(scene, PIXEL_A2B10G10R10, SPACE_HDR10);
    struct pass pass = begin(look, 2);
    for (size_t i = 0; i < (size_t)scene->extent.width * scene->extent.height; i++) {
        const struct spot spot = add_grain(&pass, spot_at(scene, i, look->lag));
        if (is_scrgb) {
            const struct rgb light = rgb_scale(hdr_light(&pass, spot), look->white / 80);
            const struct rgb value = flaw == FLAW_NONE_SCRGB ? light : each(srgb, light);
            store_light(&image, &pass, i, each(to_half, value), 80);
        } else if (flaw == FLAW_OVERLAY && is_caption(scene, i)) {
            store(&image, i, spot.light);
        } else {
            store(&image, i, quantise(&pass, hdr10_signal(&pass, spot, flaw), 1023));
        }
    }
    return image;
}
