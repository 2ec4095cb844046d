#include "tools/difference/exact.h"

#include <math.h>
#include <stdlib.h>

/* What the floats on the way may have lost, relative to the brightest channel. */
static const double slack = 1e-6;

bool exact_init(struct exact *exact, const struct decoded_image *const images[SIDE_COUNT])
{
    /* At equal depths PQ is the judge, since that is what captures are converted to. */
    const bool actual_is_coarse = images[ACTUAL]->bits == images[GOLDEN]->bits
                                      ? images[ACTUAL]->meaning.transfer == TRANSFER_PQ
                                      : images[ACTUAL]->bits < images[GOLDEN]->bits;
    const enum side coarse = actual_is_coarse ? ACTUAL : GOLDEN;
    const struct signal_meaning *meaning = &images[coarse]->meaning;
    *exact = (struct exact){
        .coarse = coarse,
        .largest_code = (1U << images[coarse]->bits) - 1,
        .transfer = meaning->transfer,
    };
    if (signal_meaning_equal(&images[GOLDEN]->meaning, &images[ACTUAL]->meaning))
        return true;
    color_matrix_between(&color_bt2020, &meaning->primaries, &exact->from_nits);
    for (size_t i = 0; i < 9; i++)
        exact->from_nits.at[i / 3][i % 3] /= meaning->nits;
    exact->edges = calloc(exact->largest_code + 2, sizeof *exact->edges);
    for (uint32_t i = 0; exact->edges && i < exact->largest_code + 2; i++)
        exact->edges[i] = color_to_linear(meaning->transfer, (i - 0.5) / exact->largest_code);
    return exact->edges != NULL;
}

void exact_finish(struct exact *exact)
{
    free(exact->edges);
    exact->edges = NULL;
}

static uint32_t code_of(const struct exact *exact, uint16_t sample)
{
    return (sample * exact->largest_code + UINT16_MAX / 2) / UINT16_MAX;
}

static void to_coarse_light(const struct exact *exact, const float nits[3], double light[3])
{
    for (size_t c = 0; c < 3; c++)
        light[c] = exact->transfer == TRANSFER_PQ
                       ? fmin(fmax((double)nits[c], 0), COLOR_PQ_PEAK_NITS)
                       : (double)nits[c];
    color_matrix_apply(&exact->from_nits, light, light);
    if (exact->transfer != TRANSFER_HLG)
        return;
    /* Display light is scene light times Y^0.2, so its own Y is that of the scene to the 1.2. */
    const double gain = pow(color_hlg_gain(light), 1 / 1.2);
    for (size_t c = 0; gain > 0 && c < 3; c++)
        light[c] /= gain;
}

bool exact_holds(const struct exact *exact, const uint16_t *const samples[SIDE_COUNT],
                 const float *const nits[SIDE_COUNT])
{
    bool same = true;
    if (!exact->edges) {
        for (size_t c = 0; c < 3; c++)
            same = same && code_of(exact, samples[GOLDEN][c]) == code_of(exact, samples[ACTUAL][c]);
        return same;
    }
    double light[3];
    to_coarse_light(exact, nits[exact->coarse == GOLDEN ? ACTUAL : GOLDEN], light);
    const double margin = slack * fmax(fmax(light[0], light[1]), light[2]);
    for (size_t c = 0; c < 3; c++) {
        const double *edge = &exact->edges[code_of(exact, samples[exact->coarse][c])];
        same = same && light[c] >= edge[0] - margin && light[c] <= edge[1] + margin;
    }
    return same;
}
