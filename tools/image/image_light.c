#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tools/image/image.h"

/* HLG's gain is a power of luminance, and so the product of one factor for a float's exponent and
 * one for its mantissa. The latter is interpolated, to a part in a million. */
enum { GAIN_STEP_BITS = 8, GAIN_STEPS = 1 << GAIN_STEP_BITS, GAIN_REST_BITS = 23 - GAIN_STEP_BITS };

struct image_light {
    uint32_t spare_bits;
    bool is_bt2020, is_hlg;
    float matrix[3][3];
    float exponent_gain[256], mantissa_gain[GAIN_STEPS + 1];
    float curve[]; /* a code to nits; for HLG, to scene light */
};

static float gain_of_grey(double luminance)
{
    return (float)color_hlg_gain((double[]){luminance, luminance, luminance});
}

static void fill_gains(struct image_light *light, double nits)
{
    for (int i = 0; i < (int)COUNT_OF(light->exponent_gain); i++)
        light->exponent_gain[i] = (float)nits * gain_of_grey(ldexp(1, i - 127));
    for (int i = 0; i <= GAIN_STEPS; i++)
        light->mantissa_gain[i] = gain_of_grey(1 + (double)i / GAIN_STEPS);
}

struct image_light *image_light_create(const struct decoded_image *image)
{
    const struct signal_meaning *meaning = &image->meaning;
    const uint32_t largest = (uint32_t)UINT16_MAX >> image->spare_bits;
    struct image_light *light = malloc(sizeof *light + (largest + 1) * sizeof(float));
    if (!light)
        return NULL;
    light->spare_bits = image->spare_bits;
    light->is_hlg = meaning->transfer == TRANSFER_HLG;
    light->is_bt2020 = true;
    struct color_matrix matrix = {0};
    (void)color_matrix_between(&meaning->primaries, &color_bt2020, &matrix);
    for (size_t row = 0; row < 3; row++) {
        for (size_t column = 0; column < 3; column++) {
            light->matrix[row][column] = (float)matrix.at[row][column];
            light->is_bt2020 &= matrix.at[row][column] == (row == column);
        }
    }
    const double scale = light->is_hlg ? 1 : meaning->nits;
    for (uint32_t code = 0; code <= largest; code++)
        light->curve[code] =
            (float)(color_to_linear(meaning->transfer, (double)code / largest) * scale);
    if (light->is_hlg)
        fill_gains(light, meaning->nits);
    return light;
}

void image_light_destroy(struct image_light *light)
{
    free(light);
}

struct image_curve image_light_curve(const struct image_light *light)
{
    return (struct image_curve){light->is_bt2020 && !light->is_hlg ? light->curve : NULL,
                                light->spare_bits};
}

static void apply_hlg_gain(const struct image_light *light, size_t count, float *rgb)
{
    for (size_t i = 0; i < count; i++, rgb += 3) {
        const float luminance = fabsf(0.2627F * rgb[0] + 0.6780F * rgb[1] + 0.0593F * rgb[2]);
        uint32_t bits;
        memcpy(&bits, &luminance, sizeof bits);
        const float *step = &light->mantissa_gain[bits >> GAIN_REST_BITS & (GAIN_STEPS - 1)];
        const float rest = (float)(bits & ((1U << GAIN_REST_BITS) - 1)) / (1 << GAIN_REST_BITS);
        const float gain =
            light->exponent_gain[bits >> 23] * (step[0] + (step[1] - step[0]) * rest);
        for (size_t c = 0; c < 3; c++)
            rgb[c] *= gain;
    }
}

/* With a constant `shift`, as for HDR10, this takes half the time. */
static inline void look_up(const float *curve, const uint16_t *samples, size_t count,
                           uint32_t shift, float *restrict nits)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        nits[i] = curve[(size_t)samples[i] >> shift];
}

void image_light_row(const struct image_light *light, const uint16_t *samples, size_t count,
                     float *nits)
{
    const uint32_t shift = light->spare_bits;
    if (light->is_bt2020 && shift == 16 - 10) {
        look_up(light->curve, samples, 3 * count, 16 - 10, nits);
    } else if (light->is_bt2020) {
        look_up(light->curve, samples, 3 * count, shift, nits);
    } else {
        float matrix[3][3];
        memcpy(matrix, light->matrix, sizeof matrix);
        for (size_t i = 0; i < 3 * count; i += 3) {
            const float r = light->curve[samples[i] >> shift];
            const float g = light->curve[samples[i + 1] >> shift];
            const float b = light->curve[samples[i + 2] >> shift];
            for (size_t c = 0; c < 3; c++)
                nits[i + c] = matrix[c][0] * r + matrix[c][1] * g + matrix[c][2] * b;
        }
    }
    if (light->is_hlg)
        apply_hlg_gain(light, count, nits);
}
