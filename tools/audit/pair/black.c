/* Looks at the HDR picture where the SDR one is black. */
#include <math.h>

#include "tools/audit/pair/aspect.h"

/* Below sRGB's code 1, which leaves room for dither. */
#define SDR_BLACK 0.0003F
/* Code 5 of sRGB. A filmic toe crushes about as much into black as it spreads over those codes. */
#define SDR_NEAR_BLACK 0.0015F
#define LIMITED_BLACK_CODE 64
enum { LEAST_CELLS = 12 };

static bool is_black(const struct cell *cell)
{
    return rgb_max(cell->sdr) < SDR_BLACK;
}

/* Nits for a unit of SDR light, in the darkest shades above black. */
static float shadow_gain(const struct case_file *file)
{
    const struct pair *pair = file->pair;
    for (int stop = 2; stop < 10; stop++) {
        const float top = ldexpf(SDR_NEAR_BLACK, stop);
        size_t count = 0;
        for (const struct cell *cell = pair->cells; cell < pair->cells + pair->cell_count; cell++) {
            const float shade = rgb_luminance_709(cell->sdr);
            if (cell->even && shade > SDR_NEAR_BLACK / 2 && shade < top)
                file->scratch[count++] = (rgb_luminance_2020(cell->hdr) - file->black) / shade;
        }
        if (count >= LEAST_CELLS)
            return pair_quantile(file->scratch, count, 0.5);
    }
    return 0;
}

static double code_of(float nits)
{
    return 1023 * color_pq_encode((double)nits / COLOR_PQ_PEAK_NITS);
}

/* Black stands at code 64, and nothing is darker: a shadow that SDR crushed would go on falling. A
 * ramp that starts there has risen a little within its first cells. */
static bool is_limited_range(const struct case_file *file)
{
    const struct pair *pair = file->pair;
    float darkest = INFINITY;
    for (size_t i = 0; i < pair->cell_count; i++)
        darkest = fminf(darkest, rgb_luminance_2020(pair->cells[i].hdr));
    return pair->space.transfer == TRANSFER_PQ && code_of(darkest) > LIMITED_BLACK_CODE - 3 &&
           fabs(code_of(file->black) - (LIMITED_BLACK_CODE + 1.5)) < 3;
}

/* Tone mappers put black at the display's own, or at the one that their metadata gives. */
static float meant_black(const struct case_file *file)
{
    return fmaxf(file->claims.display_black, file->claims.content_black);
}

void aspect_find_black(struct case_file *file)
{
    const struct pair *pair = file->pair;
    size_t count = 0;
    for (size_t i = 0; i < pair->cell_count; i++)
        if (is_black(&pair->cells[i]))
            file->scratch[count++] = rgb_luminance_2020(pair->cells[i].hdr);
    file->has_black = count >= LEAST_CELLS;
    file->black = file->has_black ? pair_quantile(file->scratch, count, 0.05) : 0;
    file->is_limited = file->has_black && is_limited_range(file) &&
                       fabsf(file->black - meant_black(file)) > 0.1F * meant_black(file);
}

bool aspect_black(struct case_file *file, struct opinion *opinion)
{
    struct pair *pair = file->pair;
    const double black = (double)file->black;
    if (!file->has_black)
        return opinion_give(opinion, ANSWER_UNKNOWN, "nothing in the SDR picture is black");
    const float meant = 1.25F * meant_black(file);
    const bool is_limited = file->is_limited;
    const float gain = fmaxf(shadow_gain(file), (float)curve_white(&file->curve));
    if (!is_limited &&
        (file->black <= meant || black <= (double)SDR_BLACK * curve_white(&file->curve)))
        return opinion_give(opinion, ANSWER_PASSED, "black is at %.3f nits", black);
    if (!is_limited && file->black <= SDR_NEAR_BLACK * gain)
        return opinion_give(opinion, ANSWER_UNKNOWN,
                            "what is black in SDR is at %.2f nits, but SDR may crush as much",
                            black);
    for (size_t i = 0; i < pair->cell_count; i++)
        if (rgb_max(pair->cells[i].sdr) < SDR_NEAR_BLACK)
            pair->cells[i].marks |= 1U << ASPECT_BLACK;
    if (is_limited)
        return opinion_give(
            opinion, ANSWER_FAILED,
            "what is black in SDR is at code %.0f (%.2f nits), and nothing is darker",
            code_of(file->black), black);
    opinion->cause = "The HDR path adds an offset, or mixes in a layer that is not black.";
    opinion->fix = "Keep black at 0, or at the display's own minimum, through every pass.";
    return opinion_give(opinion, ANSWER_FAILED,
                        "what is black in SDR is at %.2f nits, on a display that reaches %g", black,
                        (double)file->claims.display_black);
}
