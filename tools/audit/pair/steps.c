/* Collects the green of the HDR picture's gradients, where pixels differ by a small step,
 * and asks whether those values are the 256 of an 8-bit buffer. */
#include <math.h>
#include <stdlib.h>

#include "tools/audit/pair/aspect.h"

/* Values are counted in quarters of a 10-bit PQ code. Distances are in such codes. */
enum { BIN_COUNT = 4 * 1023 + 1, LARGEST_STEP = 48, LEAST_PIXELS = 4, LEAST_LEVELS = 16 };
enum { DITHER = 2 * 64 + 8 }; /* two codes, in 16-bit samples */
#define SMALLEST_STEP 2.5     /* that rounding to 10 bits leaves visible */
#define LEAST_COHERENCE 0.45

struct histogram {
    uint32_t counts[BIN_COUNT];
};

struct levels {
    struct histogram bt2020, bt709;
    bool on_slopes[256]; /* the 8-bit PQ codes that any gradient runs through */
    float nits[BIN_COUNT];
    float signal[BIN_COUNT]; /* for one buffer's curve, before the gain that white sets */
};

/* The encodings that such a buffer has. All but PQ have a white, which is searched for. */
static const struct buffer_kind {
    const char *name;
    double gamma, offset; /* signal = (1 + offset) * light ^ (1 / gamma) - offset */
} kinds[] = {{"sRGB", 2.4, 0.055}, {"gamma 2.2", 2.2, 0}, {"linear", 1, 0}};

static size_t bin_of(const struct levels *levels, float nits)
{
    size_t bin = 0;
    for (size_t stride = 2048; stride > 0; stride /= 2)
        bin += bin + stride < BIN_COUNT && levels->nits[bin + stride] <= nits ? stride : 0;
    return bin;
}

static bool is_small_step(uint16_t from, uint16_t to)
{
    return from != to && abs(from - to) < LARGEST_STEP * 64;
}

/* But for dither. */
static bool is_level(uint16_t from, uint16_t to)
{
    return abs(from - to) < 96;
}

/* The mean of a pixel and of those around it that only dither can part from it. */
static void undither(const uint16_t *pixel, ptrdiff_t row, uint16_t mean[3])
{
    uint32_t sums[3] = {0};
    uint32_t count = 0;
    for (ptrdiff_t i = 0; i < 9; i++) {
        const uint16_t *other = pixel + (i / 3 - 1) * row + (i % 3 - 1) * 3;
        if (abs(other[0] - pixel[0]) > DITHER || abs(other[1] - pixel[1]) > DITHER ||
            abs(other[2] - pixel[2]) > DITHER)
            continue;
        for (size_t c = 0; c < 3; c++)
            sums[c] += other[c];
        count++;
    }
    for (size_t c = 0; c < 3; c++)
        mean[c] = (uint16_t)((sums[c] + count / 2) / count);
}

static void count_level(struct levels *levels, const struct pair *pair, const uint16_t *pixel)
{
    struct rgb light;
    uint16_t mean[3];
    undither(pixel, 3 * (ptrdiff_t)pair->hdr->extent.width, mean);
    image_light_row(pair->hdr_light, mean, 1, (float *)&light);
    levels->on_slopes[pixel[1] >> 8] = true;
    levels->bt2020.counts[(pixel[1] * (BIN_COUNT - 1) + UINT16_MAX / 2) / UINT16_MAX]++;
    levels->bt709.counts[bin_of(levels, rgb_dot(pair->to_bt709.rows[1], light))]++;
}

/* With `levels` NULL it marks them instead. */
static void scan(struct levels *levels, const struct pair *pair)
{
    const struct extent extent = pair->hdr->extent;
    const ptrdiff_t strides[] = {3, 3 * (ptrdiff_t)extent.width};
    for (uint32_t y = 1; y + 2 < extent.height; y++) {
        for (uint32_t x = 1; x + 2 < extent.width; x++) {
            const uint16_t *green = &pair->hdr->samples[3 * ((size_t)y * extent.width + x) + 1];
            for (size_t i = 0; i < COUNT_OF(strides); i++) {
                const ptrdiff_t next = strides[i];
                if (!is_small_step(green[0], green[next]))
                    continue;
                if (levels) {
                    count_level(levels, pair, green - 1);
                    break;
                }
                if (is_level(green[-next], green[0]) && is_level(green[next], green[2 * next]))
                    pair_cell_at(pair, x, y)->marks |= 1U << ASPECT_STEPS;
            }
        }
    }
}

struct match {
    double coherence; /* 1 if all values are on the buffer's levels; near 0 if they are anywhere */
    size_t levels;    /* that are in use next to another */
};

/* A bin's 8-bit code is `gain * signal - offset`. */
static struct match match_levels(const struct levels *levels, const struct histogram *histogram,
                                 float gain, float offset)
{
    float sums[256] = {0};
    float counts[256] = {0};
    for (size_t bin = 1; bin + 1 < BIN_COUNT; bin++) {
        if (histogram->counts[bin] == 0)
            continue;
        const float code = gain * levels->signal[bin] - offset;
        const float codes_a_bin = gain * (levels->signal[bin + 1] - levels->signal[bin]);
        if (code < 0.5F)
            continue;
        /* The steps only get finer from here. */
        if (code > 255.4F || 4 * codes_a_bin * (float)SMALLEST_STEP > 1)
            break;
        const size_t level = (size_t)(code + 0.5F);
        const float off = 2 * fabsf(code - (float)level);
        sums[level] += (float)histogram->counts[bin] * (1 - off * off * (6 - 4 * off));
        counts[level] += (float)histogram->counts[bin];
    }
    struct match match = {0};
    for (size_t level = 1; level < 256; level++) {
        if (counts[level] >= LEAST_PIXELS && counts[level - 1] >= LEAST_PIXELS) {
            match.coherence += (double)(sums[level] / counts[level]);
            match.levels++;
        }
    }
    match.coherence /= fmax((double)match.levels, 1);
    return match;
}

/* A few levels must match better than many need to, and more so where thousands of whites are
 * tried. By chance, coherence strays by at most 0.7 over the root of their number. */
static double strength(struct match match, bool is_searched)
{
    return match.levels < LEAST_LEVELS
               ? 0
               : match.coherence /
                     fmax(LEAST_COHERENCE, (is_searched ? 4 : 3) / sqrt((double)match.levels));
}

static struct match match_pq(struct levels *levels)
{
    for (size_t bin = 0; bin < BIN_COUNT; bin++)
        levels->signal[bin] = (float)bin / (BIN_COUNT - 1);
    return match_levels(levels, &levels->bt2020, 255, 0);
}

static struct match match_kind(struct levels *levels, const struct buffer_kind *kind, double *white)
{
    struct match best = {0};
    for (size_t bin = 0; bin < BIN_COUNT; bin++)
        levels->signal[bin] = powf(levels->nits[bin], (float)(1 / kind->gamma));
    const double ratio = 0.002 * kind->gamma; /* moves code 100 by a fifth of a step */
    for (int step = 0; step * ratio < log(COLOR_PQ_PEAK_NITS / 60); step++) {
        const double nits = 60 * exp(step * ratio);
        const float gain = (float)(255 * (1 + kind->offset) / pow(nits, 1 / kind->gamma));
        const struct match match =
            match_levels(levels, &levels->bt709, gain, (float)(255 * kind->offset));
        if (strength(match, true) > strength(best, true)) {
            best = match;
            *white = nits;
        }
    }
    return best;
}

static bool decide(struct levels *levels, const struct case_file *file, struct opinion *opinion)
{
    const struct match as_pq = match_pq(levels);
    if (strength(as_pq, false) >= 1)
        return opinion_give(opinion, ANSWER_FAILED,
                            "gradients move in steps of 4 codes, through %zu levels of 8-bit PQ",
                            as_pq.levels);
    for (const struct buffer_kind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++) {
        double white = 0;
        const struct match match = match_kind(levels, kind, &white);
        /* A picture or an emulated console has 8 bits to begin with, but no room for highlights. */
        const bool may_be_content =
            kind->gamma > 1 && (!file->has_curve || white < 2 * curve_white(&file->curve));
        if (strength(match, true) >= 1)
            return opinion_give(opinion, may_be_content ? ANSWER_SUSPECT : ANSWER_FAILED,
                                "gradients move through %zu levels of 8-bit %s with white at %.0f "
                                "nits, and nothing between",
                                match.levels, kind->name, white);
    }
    size_t on_slopes = 0;
    for (size_t i = 0; i < COUNT_OF(levels->on_slopes); i++)
        on_slopes += levels->on_slopes[i];
    if (on_slopes < 2 * (size_t)LEAST_LEVELS)
        return opinion_give(opinion, ANSWER_UNKNOWN, "the picture has no long gradient");
    return opinion_give(opinion, ANSWER_PASSED, "no 8-bit steps");
}

bool aspect_steps(struct case_file *file, struct opinion *opinion)
{
    struct levels *levels = calloc(1, sizeof *levels);
    if (!levels)
        return false;
    for (size_t bin = 0; bin < BIN_COUNT; bin++)
        levels->nits[bin] = (float)(COLOR_PQ_PEAK_NITS *
                                    color_to_linear(TRANSFER_PQ, (double)bin / (BIN_COUNT - 1)));
    scan(levels, file->pair);
    decide(levels, file, opinion);
    free(levels);
    if (opinion->answer > ANSWER_PASSED)
        scan(NULL, file->pair);
    return true;
}
