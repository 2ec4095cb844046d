/* Undoes each likely mistake of encoding, and names the one after which the mid-tones lie on a
 * usual tone curve, if they do not as they stand. */
#include <math.h>

#include "tools/audit/pair/aspect.h"

/* Mid-tones, in thirds of a stop below the brightest. Lower down, SDR's codes are too coarse. */
#define BRIGHTEST_TONE 0.8F
enum { TONES_A_STOP = 3, TONE_COUNT = 24, TONE_SAMPLES = 31, TONE_LEAST_CELLS = 4 };
enum { LEAST_TONES = 3 };
#define LEAST_STOPS 2.0
#define LEAP 2.5
/* Costs, as in struct curve. */
#define RIGHT_COST 12.0
#define CLEAR_LEAD 2.8
#define TRIMMING_COST 1.0
#define FLATTEST_SLOPE 0.62
#define PARALLEL_SLOPE 0.15 /* in log slope */

#define FIX_PQ "Convert to linear BT.2020, scale white to about 203 nits, and encode as PQ once."
#define FIX_LINEAR "Write linear light, where 1.0 is 80 nits: leave out the final encoding."

enum spaces { IN_PQ = 1, IN_LINEAR = 2, IN_SDR = 4, IN_OTHER = 8 };

/* One channel: from the nits that are shown to the nits that were meant. */
typedef double undoing(double nits, double scale);

static double undo_nothing(double nits, double scale)
{
    return nits * scale;
}

static double undo_limited_range(double nits, double scale)
{
    const double signal = (1023 * color_pq_encode(nits / COLOR_PQ_PEAK_NITS) - 64) / 876;
    return color_to_linear(TRANSFER_PQ, fmin(fmax(signal, 0), 1)) * COLOR_PQ_PEAK_NITS * scale;
}

static double undo_srgb_as_pq(double nits, double scale)
{
    return color_to_linear(TRANSFER_SRGB, color_pq_encode(nits / COLOR_PQ_PEAK_NITS)) * scale;
}

static double undo_linear_as_pq(double nits, double scale)
{
    return color_pq_encode(nits / COLOR_PQ_PEAK_NITS) * scale;
}

static double undo_pq_as_light(double nits, double scale)
{
    return color_to_linear(TRANSFER_PQ, nits / scale) * COLOR_PQ_PEAK_NITS;
}

static double undo_gamma_as_light(double nits, double scale)
{
    return color_to_linear(TRANSFER_SRGB, nits / scale) * COLOR_SDR_WHITE_NITS;
}

static double undo_pq_as_srgb(double nits, double scale)
{
    return color_to_linear(TRANSFER_PQ, pair_srgb_encode(nits / scale)) * COLOR_PQ_PEAK_NITS;
}

static const struct mistake {
    uint32_t spaces;
    undoing *undo;
    double scales[3]; /* those that applications use; 0 ends them */
    const char *name, *cause, *fix;
} mistakes[] = {
    {IN_PQ,
     undo_srgb_as_pq,
     {COLOR_SDR_WHITE_NITS},
     "sRGB codes",
     "sRGB codes reach the HDR10 swapchain, where they are read as PQ.",
     FIX_PQ},
    {IN_PQ,
     undo_linear_as_pq,
     {COLOR_SDR_WHITE_NITS, COLOR_PQ_PEAK_NITS},
     "linear light",
     "Linear values reach the HDR10 swapchain, where they are read as PQ.",
     FIX_PQ},
    {IN_PQ,
     undo_pq_as_light,
     {COLOR_PQ_PEAK_NITS, COLOR_SDR_WHITE_NITS, 80},
     "PQ of PQ",
     "PQ is applied twice, as when both a post-process and the final pass encode.",
     FIX_PQ},
    {IN_PQ,
     undo_gamma_as_light,
     {COLOR_SDR_WHITE_NITS, 80},
     "PQ of gamma-encoded values",
     "Gamma-encoded values are taken for linear light, and then encoded as PQ.",
     FIX_PQ},
    {IN_LINEAR,
     undo_gamma_as_light,
     {COLOR_SDR_WHITE_NITS, 80},
     "gamma-encoded",
     "Gamma-encoded values reach a swapchain that takes linear light. Or, if it is the SDR picture "
     "that is too dark, that path leaves out its encoding.",
     FIX_LINEAR},
    {IN_LINEAR,
     undo_pq_as_light,
     {80},
     "PQ",
     "PQ values reach a swapchain that takes linear light.",
     FIX_LINEAR},
    {IN_SDR,
     undo_pq_as_srgb,
     {COLOR_SDR_WHITE_NITS},
     "PQ",
     "The application goes on encoding for HDR after it has made an SDR swapchain.",
     "Choose the final pass anew for each swapchain, by its colour space."},
};

/* Some cells of each tone: the greyest, which every kind of tone mapper treats alike. */
struct tone {
    const struct cell *samples[TONE_SAMPLES];
    size_t count;
    double weight;
};

static int tone_of(const struct cell *cell)
{
    const float luminance = rgb_luminance_709(cell->sdr);
    if (!cell->even || rgb_max(cell->sdr) >= PAIR_SDR_CLIPPED || !(luminance > 0x1p-12F) ||
        luminance > BRIGHTEST_TONE)
        return -1;
    const int tone = (int)(TONES_A_STOP * log2f(BRIGHTEST_TONE / luminance));
    return tone < TONE_COUNT ? tone : -1;
}

enum { GREYNESS_STEPS = 8 };

static size_t greyness_of(const struct cell *cell)
{
    const float ratio = fmaxf(rgb_min(cell->sdr), 0) / rgb_max(cell->sdr);
    return (size_t)(sqrtf(ratio) * (GREYNESS_STEPS - 0.01F));
}

static void choose_samples(const struct pair *pair, struct tone tones[TONE_COUNT])
{
    size_t counts[TONE_COUNT][GREYNESS_STEPS] = {{0}};
    size_t least_greyness[TONE_COUNT];
    size_t wanted[TONE_COUNT] = {0};
    size_t seen[TONE_COUNT] = {0};
    for (size_t i = 0; i < pair->cell_count; i++) {
        const int tone = tone_of(&pair->cells[i]);
        if (tone >= 0)
            counts[tone][greyness_of(&pair->cells[i])]++;
    }
    for (size_t tone = 0; tone < TONE_COUNT; tone++) {
        size_t total = 0;
        for (size_t step = 0; step < GREYNESS_STEPS; step++)
            total += counts[tone][step];
        size_t step = GREYNESS_STEPS;
        while (step > 0 && wanted[tone] < TONE_SAMPLES + total / 8)
            wanted[tone] += counts[tone][--step];
        least_greyness[tone] = step;
        tones[tone] = (struct tone){0};
    }
    for (size_t i = 0; i < pair->cell_count; i++) {
        const struct cell *cell = &pair->cells[i];
        const int at = tone_of(cell);
        if (at < 0 || greyness_of(cell) < least_greyness[at] || wanted[at] < TONE_LEAST_CELLS)
            continue;
        struct tone *tone = &tones[at];
        if (seen[at]++ * TONE_SAMPLES >= tone->count * wanted[at] && tone->count < TONE_SAMPLES) {
            tone->samples[tone->count++] = cell;
            tone->weight += (1.0 + (double)greyness_of(cell)) / GREYNESS_STEPS;
        }
    }
}

static enum spaces space_of(const struct pair *pair)
{
    const enum transfer transfer = pair->space.transfer;
    if (!pair->space.is_hdr)
        return IN_SDR;
    return transfer == TRANSFER_PQ ? IN_PQ : transfer == TRANSFER_LINEAR ? IN_LINEAR : IN_OTHER;
}

struct reading {
    undoing *undo;
    double scale;
    double black; /* is taken off first */
};

/* A mistake acts on the channels that the swapchain stores. */
static float meant_luminance(const struct pair *pair, struct rgb shown, struct reading reading)
{
    const bool in_bt709 = pair->space.primaries == &color_bt709;
    const struct rgb stored = in_bt709 ? rgb_apply(&pair->to_bt709, shown) : shown;
    const float channels[3] = {stored.r, stored.g, stored.b};
    float meant[3];
    for (size_t c = 0; c < 3; c++)
        meant[c] = (float)reading.undo(fmax((double)channels[c] - reading.black, 0), reading.scale);
    const struct rgb color = {meant[0], meant[1], meant[2]};
    return in_bt709 ? rgb_luminance_709(color) : rgb_luminance_2020(color);
}

static size_t plot(const struct pair *pair, const struct tone tones[TONE_COUNT],
                   struct reading reading, struct curve_point points[TONE_COUNT])
{
    size_t count = 0;
    for (const struct tone *tone = tones; tone < tones + TONE_COUNT; tone++) {
        float shades[TONE_SAMPLES];
        float gains[TONE_SAMPLES];
        if (tone->count == 0)
            continue;
        for (size_t i = 0; i < tone->count; i++) {
            shades[i] = rgb_luminance_709(tone->samples[i]->sdr);
            gains[i] = meant_luminance(pair, tone->samples[i]->hdr, reading) / shades[i];
        }
        const double sdr = (double)pair_quantile(shades, tone->count, 0.5);
        const double gain = (double)pair_quantile(gains, tone->count, 0.5);
        points[count++] = (struct curve_point){sdr, sdr * gain, tone->weight};
    }
    return count;
}

static double stops_of(const struct curve_point *points, size_t count)
{
    return count >= LEAST_TONES ? log2(points[0].sdr / points[count - 1].sdr) : 0;
}

/* HDR may lift lamps and the sun far above the rest, while SDR's shoulder keeps them among the
 * mid-tones. Returns how many of the brightest tones lie beyond such a leap: a wrong encoding may
 * be as steep, but it is so all the way. */
static size_t count_lifted(const struct curve_point *points, size_t count)
{
    size_t lifted = 0;
    for (size_t i = 1; i + 1 < count && points[i - 1].sdr > (double)PAIR_SDR_SHOULDER; i++) {
        const double below = fmax(curve_plain_slope(&points[i], count - i > 4 ? 4 : count - i), 1);
        const double due = points[i].nits * pow(points[i - 1].sdr / points[i].sdr, below);
        if (points[i - 1].nits > LEAP * due && stops_of(&points[i], count - i) >= LEAST_STOPS)
            lifted = i;
    }
    return lifted;
}

/* Some SDR paths lift black, so that HDR's shadows fall away below any usual curve. */
static struct curve fit(const struct pair *pair, const struct tone tones[TONE_COUNT],
                        struct reading reading)
{
    static const double shadow_ends[] = {0.008, 0.025};
    struct curve_point all[TONE_COUNT];
    size_t count = plot(pair, tones, reading, all);
    const size_t lifted = count_lifted(all, count);
    const struct curve_point *points = &all[lifted];
    count -= lifted;
    struct curve best = curve_fit(points, count);
    const double slope = best.plain_slope;
    for (size_t i = 0; i < COUNT_OF(shadow_ends); i++) {
        while (count > 0 && points[count - 1].sdr < shadow_ends[i])
            count--;
        if (stops_of(points, count) < LEAST_STOPS ||
            curve_plain_slope(points, count) > 0.95 * slope)
            continue;
        struct curve trimmed = curve_fit(points, count);
        trimmed.cost += TRIMMING_COST;
        best = trimmed.cost < best.cost ? trimmed : best;
    }
    return best;
}

static const struct mistake *likeliest_mistake(const struct pair *pair,
                                               const struct tone tones[TONE_COUNT], double *cost)
{
    const struct mistake *best = NULL;
    *cost = INFINITY;
    for (const struct mistake *mistake = mistakes; mistake < mistakes + COUNT_OF(mistakes);
         mistake++) {
        for (size_t i = 0; (mistake->spaces & space_of(pair)) && i < COUNT_OF(mistake->scales) &&
                           mistake->scales[i] > 0;
             i++) {
            const struct reading reading = {mistake->undo, mistake->scales[i], 0};
            const double found = fit(pair, tones, reading).cost;
            best = found < *cost ? mistake : best;
            *cost = fmin(found, *cost);
        }
    }
    return best;
}

/* An interface may have too few shades for a curve. But if both swapchains got the same codes, and
 * those are not all near the one grey that PQ and sRGB agree on, nothing was converted. */
static bool has_sdr_codes(const struct pair *pair)
{
    size_t tried = 0;
    size_t same = 0;
    size_t telling = 0;
    for (size_t i = 0; i < pair->cell_count; i += 7) {
        const struct cell *cell = &pair->cells[i];
        const double sdr = pair_srgb_encode((double)rgb_max(cell->sdr));
        if (!cell->even || sdr < 0.02)
            continue;
        const double hdr = color_pq_encode((double)rgb_max(cell->hdr) / COLOR_PQ_PEAK_NITS);
        const bool is_same = fabs(sdr - hdr) < 0.01;
        tried++;
        same += is_same;
        telling += is_same && (sdr < 0.12 || (sdr > 0.75 && sdr < 0.98));
    }
    return same * 100 >= tried * 95 && telling >= TONE_LEAST_CELLS && telling * 100 >= tried;
}

static bool blame(struct pair *pair, const struct mistake *mistake, struct opinion *opinion)
{
    for (size_t i = 0; i < pair->cell_count; i++) {
        struct cell *cell = &pair->cells[i];
        const float due = rgb_luminance_709(cell->sdr) * (float)COLOR_SDR_WHITE_NITS + 0.05F;
        const float shown = rgb_luminance_2020(cell->hdr) + 0.05F;
        if (shown > 2 * due || due > 2 * shown)
            cell->marks |= 1U << ASPECT_TRANSFER;
    }
    opinion->cause = mistake->cause;
    opinion->fix = mistake->fix;
    return true;
}

bool aspect_transfer(struct case_file *file, struct opinion *opinion)
{
    struct pair *pair = file->pair;
    struct tone tones[TONE_COUNT];
    struct curve_point points[TONE_COUNT];
    choose_samples(pair, tones);
    const size_t count = plot(pair, tones, (struct reading){undo_nothing, 1, 0}, points);
    if (space_of(pair) == IN_PQ && has_sdr_codes(pair))
        return blame(pair, &mistakes[0], opinion) &&
               opinion_give(opinion, ANSWER_FAILED,
                            "the HDR10 swapchain holds the same codes as the SDR one");
    if (stops_of(points, count) < LEAST_STOPS)
        return opinion_give(opinion, ANSWER_UNKNOWN,
                            "the picture has too little range: it needs %d mid-tones over %g stops",
                            LEAST_TONES, LEAST_STOPS);

    file->curve = fit(pair, tones, (struct reading){undo_nothing, 1, 0});
    if (file->has_black) { /* a raised black has a rule of its own */
        const struct curve above =
            fit(pair, tones,
                file->is_limited ? (struct reading){undo_limited_range, 1, 0}
                                 : (struct reading){undo_nothing, 1, (double)file->black});
        file->curve = above.cost < file->curve.cost ? above : file->curve;
    }
    file->has_curve = true;
    const double as_is = file->curve.cost;
    const double slope = file->curve.plain_slope;
    double undone = 0;
    const struct mistake *mistake = likeliest_mistake(pair, tones, &undone);
    const bool is_flat = slope < FLATTEST_SLOPE && as_is > undone + 1;
    if (mistake && undone < RIGHT_COST && (is_flat || as_is > 1.25 * undone + CLEAR_LEAD))
        return blame(pair, mistake, opinion) &&
               opinion_give(opinion, ANSWER_FAILED,
                            "mid-tones rise with a slope of %.2f against SDR, where about 1 is "
                            "right; read as %s, they fit",
                            slope, mistake->name);
    const bool is_parallel = fabs(log(slope)) < PARALLEL_SLOPE && as_is < undone + 1;
    if (as_is < RIGHT_COST && (is_parallel || as_is < undone))
        return opinion_give(opinion, ANSWER_PASSED, "slope %.2f against SDR, white near %.0f nits",
                            slope, curve_white(&file->curve));
    file->has_curve = false;
    return opinion_give(opinion, ANSWER_UNKNOWN,
                        "no usual tone curve and no known fault clearly gives a slope of %.2f "
                        "against SDR with white near %.0f nits",
                        slope, curve_white(&file->curve));
}
