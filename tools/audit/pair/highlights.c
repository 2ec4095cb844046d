/* Looks for slopes of light that run into a flat ceiling at paper white. Text and panels are flat
 * and white too, but they begin at an edge. */
#include <math.h>

#include "tools/audit/pair/aspect.h"

/* Parts of the ceiling: one 10-bit PQ code is about 1%. */
#define FLAT 0.985F
#define BRIGHTEST_CEILING 1.5 /* times paper white */
#define USUAL_WHITE_NITS 310.0
#define BRIGHTEST_WHITE_NITS 500.0
enum { REACH = 3, LEAST_CUTS = 10 };

struct ceiling {
    float nits;
    size_t cells;
    size_t cuts;    /* places where a slope runs into it */
    size_t details; /* places within it where the SDR picture still has a slope */
};

/* `at` is on the ceiling, and `stride` leads off it. */
static bool is_cut(const float *at, ptrdiff_t stride, float ceiling)
{
    float inside = 0;
    for (ptrdiff_t i = 1; i <= REACH; i++)
        inside = fmaxf(inside, fabsf(ceiling - at[-i * stride]));
    float last = at[stride];
    for (ptrdiff_t i = 2; i <= REACH + 1; i++) {
        if (!(at[i * stride] < 0.995F * last && at[i * stride] > 0.6F * last))
            return false;
        last = at[i * stride];
    }
    return inside < (1 - FLAT) * ceiling && at[stride] > 0.6F * ceiling &&
           at[stride] - last > 6 * inside;
}

static bool has_detail(const struct cell *cell, const float *level, float flat)
{
    float last = rgb_min(cell[-REACH].sdr);
    for (ptrdiff_t i = 1 - REACH; i <= REACH; i++) {
        const float shade = rgb_min(cell[i].sdr);
        if (level[i] < flat || rgb_min(cell[i].hdr) < flat || shade < last)
            return false;
        last = shade;
    }
    return last > 1.04F * rgb_min(cell[-REACH].sdr) && level[-REACH] >= flat;
}

/* Leaves each cell's level in the scratch: its largest channel, where the clamp may have been. */
static struct ceiling survey(const struct case_file *file, bool in_bt709)
{
    const struct pair *pair = file->pair;
    float *levels = file->scratch;
    struct ceiling ceiling = {0};
    float peak = 0;
    for (size_t i = 0; i < pair->cell_count; i++) {
        const struct rgb hdr = pair->cells[i].hdr;
        levels[i] = rgb_max(in_bt709 ? rgb_apply(&pair->to_bt709, hdr) : hdr);
        peak = fmaxf(peak, rgb_max(hdr));
    }
    /* Rounding and dither scatter the ceiling, so it is the mean of what lies near the peak. */
    double sum = 0;
    size_t near = 0;
    for (size_t i = 0; i < pair->cell_count; i++) {
        const bool is_near = fabsf(levels[i] - peak) < 0.025F * peak;
        sum += is_near ? (double)levels[i] : 0;
        near += is_near;
    }
    ceiling.nits = near > 0 ? (float)(sum / (double)near) : peak;
    const float flat = FLAT * ceiling.nits;
    const ptrdiff_t width = pair->grid.width;
    const ptrdiff_t strides[] = {1, -1, width, -width};
    for (ptrdiff_t y = REACH + 1; y + REACH + 1 < pair->grid.height; y++) {
        for (ptrdiff_t at = y * width + REACH + 1; at + REACH + 1 < (y + 1) * width; at++) {
            if (levels[at] < flat)
                continue;
            ceiling.cells++;
            ceiling.details += has_detail(&pair->cells[at], &levels[at], flat);
            for (size_t i = 0; i < COUNT_OF(strides); i++)
                ceiling.cuts +=
                    levels[at + strides[i]] < flat && is_cut(&levels[at], strides[i], ceiling.nits);
        }
    }
    return ceiling;
}

bool aspect_highlights(struct case_file *file, struct opinion *opinion)
{
    struct pair *pair = file->pair;
    const double white = curve_white(&file->curve);
    struct ceiling ceiling = survey(file, false);
    const double peak = (double)ceiling.nits;
    if (peak > fmin(fmax(BRIGHTEST_CEILING * white, USUAL_WHITE_NITS), BRIGHTEST_WHITE_NITS) ||
        ceiling.nits > 0.9F * file->claims.display_peak)
        return opinion_give(opinion, ANSWER_PASSED, "they reach %.0f nits", peak);
    if (file->is_limited)
        return opinion_give(opinion, ANSWER_UNKNOWN, "the range must be right first");
    if (ceiling.cuts < LEAST_CUTS)
        ceiling = survey(file, true);
    const double declared = (double)file->claims.content_peak;
    const bool sdr_has_more = ceiling.details >= LEAST_CUTS;
    const bool is_cut_flat = ceiling.cuts >= LEAST_CUTS && peak > 0.35 * white;
    if (!is_cut_flat || (!sdr_has_more && declared > 0 && declared < BRIGHTEST_CEILING * peak))
        return opinion_give(opinion, ANSWER_UNKNOWN,
                            "the scene has no highlights: it peaks at %.0f nits", peak);
    for (size_t i = 0; i < pair->cell_count; i++)
        if (file->scratch[i] >= FLAT * ceiling.nits)
            pair->cells[i].marks |= 1U << ASPECT_HIGHLIGHTS;
    /* An SDR photograph with a burnt-out sky looks the same, unless something promises more. */
    return opinion_give(opinion, sdr_has_more || declared > 0 ? ANSWER_FAILED : ANSWER_SUSPECT,
                        "light rises into a flat ceiling at %.0f nits over %.2g%% of the picture%s",
                        (double)ceiling.nits,
                        100.0 * (double)ceiling.cells / (double)pair->cell_count,
                        sdr_has_more ? ", where SDR still shows detail" : "");
}
