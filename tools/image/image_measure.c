#include "core/color/kernels.h"
#include "tools/image/image.h"

enum { PIECE = 1024 };

/* Rounding to 10-bit PQ moves a colour on a gamut's edge outside it, by up to this part of its
 * level while that is above the floor. */
#define GAMUT_TOLERANCE 0.02F
#define GAMUT_FLOOR_NITS 0.1F

/* A run of pixels with each channel apart, so that the compiler can use vectors. */
struct piece {
    size_t count;
    float r[PIECE], g[PIECE], b[PIECE], level[PIECE];
};

static float larger(float a, float b)
{
    return a > b ? a : b;
}

static void load(struct piece *piece, const struct image_light *light, const uint16_t *samples)
{
    float nits[3 * PIECE];
    image_light_row(light, samples, piece->count, nits);
    for (size_t i = 0; i < piece->count; i++) {
        piece->r[i] = nits[3 * i];
        piece->g[i] = nits[3 * i + 1];
        piece->b[i] = nits[3 * i + 2];
        piece->level[i] = larger(larger(piece->r[i], piece->g[i]), larger(piece->b[i], 0));
    }
}

static void add_levels(const struct piece *piece, const uint8_t *beyond_range, struct tally *tally)
{
    const float peak = (float)COLOR_PQ_PEAK_NITS;
    uint32_t clipped = 0;
    for (size_t i = 0; i < piece->count; i++) {
        const float lack = larger(larger(-piece->r[i], -piece->g[i]), -piece->b[i]);
        clipped += (lack > piece->level[i] * KERNEL_CLIP_TOLERANCE) |
                   (piece->level[i] > peak * (1 + KERNEL_CLIP_TOLERANCE)) | beyond_range[i];
    }
    struct tally sum = {.clipped = clipped};
    for (size_t i = 0; i < piece->count; i++) {
        const double level = (double)(piece->level[i] < peak ? piece->level[i] : peak);
        tally_add_level(&sum, (uint32_t)(level * (LEVEL_PEAK / COLOR_PQ_PEAK_NITS)));
    }
    tally_merge(tally, &sum);
}

static uint32_t count_outside(const struct color_matrix *to_gamut, const struct piece *piece)
{
    float m[9];
    for (size_t i = 0; i < COUNT_OF(m); i++)
        m[i] = (float)-to_gamut->at[i / 3][i % 3];
    uint32_t outside = 0;
    for (size_t i = 0; i < piece->count; i++) {
        const float r = piece->r[i];
        const float g = piece->g[i];
        const float b = piece->b[i];
        const float allowed = piece->level[i] * GAMUT_TOLERANCE;
        outside +=
            (piece->level[i] >= GAMUT_FLOOR_NITS) & ((m[0] * r + m[1] * g + m[2] * b > allowed) |
                                                     (m[3] * r + m[4] * g + m[5] * b > allowed) |
                                                     (m[6] * r + m[7] * g + m[8] * b > allowed));
    }
    return outside;
}

bool image_measure(const struct decoded_image *image, struct measured *measured,
                   struct gamut_use *gamut)
{
    static const uint8_t all_within[PIECE];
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
        struct piece piece;
        piece.count = pixels - done < PIECE ? pixels - done : PIECE;
        load(&piece, light, image->samples + 3 * done);
        add_levels(&piece, image->beyond_range ? image->beyond_range + done : all_within, &tally);
        if (gamut) {
            gamut->outside_bt709 += count_outside(&to_bt709, &piece);
            gamut->outside_p3 += count_outside(&to_p3, &piece);
        }
    }
    *measured = tally_result(&tally, pixels);
    image_light_destroy(light);
    return true;
}
