#include "core/kernels.h"
#include "encoders/image.h"

enum { PIECE = 1024 };

/* Rounding to 10-bit PQ moves a colour on a gamut's edge outside it, by up to this part of its
 * level while that is above the floor. */
#define GAMUT_TOLERANCE 0.02F
#define GAMUT_FLOOR_NITS 0.1F

static float highest(const float rgb[3])
{
    const float high = rgb[0] > rgb[1] ? rgb[0] : rgb[1];
    return high > rgb[2] ? high : rgb[2];
}

static void add_levels(const float *nits, size_t count, struct tally *tally)
{
    const float peak = (float)COLOR_PQ_PEAK_NITS;
    struct tally sum = {0};
    for (size_t i = 0; i < count; i++, nits += 3) {
        const float high = highest(nits);
        const float below_zero = highest((float[]){-nits[0], -nits[1], -nits[2]});
        const float level = high < 0 ? 0 : high < peak ? high : peak;
        tally_add_level(&sum, (uint32_t)((double)level * (LEVEL_PEAK / COLOR_PQ_PEAK_NITS) + 0.5));
        sum.clipped +=
            below_zero > level * KERNEL_CLIP_TOLERANCE || high > peak * (1 + KERNEL_CLIP_TOLERANCE);
    }
    tally_merge(tally, &sum);
}

static uint64_t count_outside(const struct color_matrix *to_gamut, const float *nits, size_t count)
{
    float matrix[3][3];
    for (size_t i = 0; i < 9; i++)
        matrix[i / 3][i % 3] = (float)to_gamut->at[i / 3][i % 3];
    uint64_t outside = 0;
    for (size_t i = 0; i < count; i++, nits += 3) {
        float lack[3];
        for (size_t c = 0; c < 3; c++)
            lack[c] = -(matrix[c][0] * nits[0] + matrix[c][1] * nits[1] + matrix[c][2] * nits[2]);
        const float level = highest(nits);
        outside += (level >= GAMUT_FLOOR_NITS) & (highest(lack) > level * GAMUT_TOLERANCE);
    }
    return outside;
}

bool image_measure(const struct image *image, struct measured *measured, struct gamut_use *gamut)
{
    struct image_light *light = image_light_create(image);
    if (!light)
        return false;
    struct color_matrix to_bt709;
    struct color_matrix to_p3;
    (void)color_matrix_between(&color_bt2020, &color_bt709, &to_bt709);
    (void)color_matrix_between(&color_bt2020, &color_p3, &to_p3);
    const size_t pixels = (size_t)image->extent.width * image->extent.height;
    struct tally tally = {0};
    if (gamut)
        *gamut = (struct gamut_use){0};
    for (size_t done = 0; done < pixels; done += PIECE) {
        float nits[3 * PIECE];
        const size_t count = pixels - done < PIECE ? pixels - done : PIECE;
        image_light_row(light, image->samples + 3 * done, count, nits);
        add_levels(nits, count, &tally);
        if (gamut) {
            gamut->outside_bt709 += count_outside(&to_bt709, nits, count);
            gamut->outside_p3 += count_outside(&to_p3, nits, count);
        }
    }
    *measured = tally_result(&tally, pixels);
    image_light_destroy(light);
    return true;
}
