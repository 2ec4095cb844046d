#include "tools/difference/heat.h"

const struct heat_band heat_bands[] = {
    {2, {176, 48, 140}},  {5, {236, 64, 64}},          {10, {252, 148, 40}},
    {30, {252, 224, 64}}, {INFINITY, {255, 255, 255}},
};

const uint8_t heat_verdict_colors[PIXEL_VERDICT_COUNT][3] = {
    [PIXEL_PASSES] = {44, 96, 176},
    [PIXEL_FORGIVEN] = {72, 208, 200},
    [PIXEL_LEFT_OUT] = {30, 84, 70},
};

float heat_unit(const struct criteria *criteria)
{
    return criteria->exact || criteria->max_delta_e == 0 ? 0.25F : criteria->max_delta_e;
}

const uint8_t *heat_color(const struct difference *difference, size_t at)
{
    const enum pixel_verdict verdict = difference->verdicts[at];
    const float delta_e = difference->delta_e[at];
    if (verdict != PIXEL_OVER)
        return verdict != PIXEL_PASSES || delta_e > 0 ? heat_verdict_colors[verdict] : NULL;
    const struct heat_band *band = heat_bands;
    for (const float unit = heat_unit(difference->criteria); delta_e > band->top * unit;)
        band++;
    return band->rgb;
}
