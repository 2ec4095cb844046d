/* Collects the green of the HDR picture's terraces, where two flat runs of pixels meet at a small
 * step, and asks whether those values are the 256 of an 8-bit buffer. */
#include <math.h>
#include <stdlib.h>

#include "tools/audit/pair/aspect.h"

/* Values are counted in quarters of a 10-bit PQ code. Distances are in such codes. */
enum { BIN_COUNT = 4 * 1023 + 1, LARGEST_STEP = 48, LEAST_PIXELS = 4, LEAST_LEVELS = 16 };
#define SMALLEST_STEP 2.5 /* that rounding to 10 bits leaves visible */
#define LEAST_COHERENCE 0.45

struct histogram {
    uint32_t counts[BIN_COUNT];
};

struct terraces {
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

static size_t bin_of(const struct terraces *terraces, float nits)
{
    size_t bin = 0;
    for (size_t stride = 2048; stride > 0; stride /= 2)
        bin += bin + stride < BIN_COUNT && terraces->nits[bin + stride] <= nits ? stride : 0;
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

static void count_terrace(struct terraces *terraces, const struct pair *pair, const uint16_t *pixel)
{
    struct rgb light;
    image_light_row(pair->hdr_light, pixel, 1, (float *)&light);
    terraces->bt2020.counts[(pixel[1] * (BIN_COUNT - 1) + UINT16_MAX / 2) / UINT16_MAX]++;
    terraces->bt709.counts[bin_of(terraces, rgb_dot(pair->to_bt709.rows[1], light))]++;
}

/* With `terraces` NULL it marks them instead. */
static void scan(struct terraces *terraces, const struct pair *pair)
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
                if (terraces)
                    terraces->on_slopes[green[0] >> 8] = true;
                if (!is_level(green[-next], green[0]) || !is_level(green[next], green[2 * next]))
                    continue;
                if (terraces)
                    count_terrace(terraces, pair, green - 1);
                else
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
static struct match match_levels(const struct terraces *terraces, const struct histogram *histogram,
                                 float gain, float offset)
{
    float sums[256] = {0};
    float counts[256] = {0};
    for (size_t bin = 1; bin + 1 < BIN_COUNT; bin++) {
        if (histogram->counts[bin] == 0)
            continue;
        const float code = gain * terraces->signal[bin] - offset;
        const float codes_a_bin = gain * (terraces->signal[bin + 1] - terraces->signal[bin]);
        if (code > 255.4F)
            break;
        if (code < 0.5F || 4 * codes_a_bin * (float)SMALLEST_STEP > 1)
            continue;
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

/* Thousands of whites are tried, so a few levels must match better than many need to. */
static double strength(struct match match)
{
    return match.levels < LEAST_LEVELS
               ? 0
               : match.coherence / fmax(LEAST_COHERENCE, 3.0 / sqrt((double)match.levels));
}

static struct match match_pq(struct terraces *terraces)
{
    for (size_t bin = 0; bin < BIN_COUNT; bin++)
        terraces->signal[bin] = (float)bin / (BIN_COUNT - 1);
    return match_levels(terraces, &terraces->bt2020, 255, 0);
}

static struct match match_kind(struct terraces *terraces, const struct buffer_kind *kind,
                               double *white)
{
    struct match best = {0};
    for (size_t bin = 0; bin < BIN_COUNT; bin++)
        terraces->signal[bin] = powf(terraces->nits[bin], (float)(1 / kind->gamma));
    const double ratio = 0.002 * kind->gamma; /* moves code 100 by a fifth of a step */
    for (int step = 0; step * ratio < log(COLOR_PQ_PEAK_NITS / 60); step++) {
        const double nits = 60 * exp(step * ratio);
        const float gain = (float)(255 * (1 + kind->offset) / pow(nits, 1 / kind->gamma));
        const struct match match =
            match_levels(terraces, &terraces->bt709, gain, (float)(255 * kind->offset));
        if (strength(match) > strength(best)) {
            best = match;
            *white = nits;
        }
    }
    return best;
}

static bool decide(struct terraces *terraces, struct opinion *opinion)
{
    const struct match as_pq = match_pq(terraces);
    if (strength(as_pq) >= 1)
        return opinion_give(opinion, ANSWER_FAILED,
                            "gradients move in steps of 4 codes, through %zu levels of 8-bit PQ",
                            as_pq.levels);
    for (const struct buffer_kind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++) {
        double white = 0;
        const struct match match = match_kind(terraces, kind, &white);
        /* 8-bit sRGB is also what a picture or an emulated console has to begin with. */
        if (strength(match) >= 1)
            return opinion_give(opinion, kind->offset > 0 ? ANSWER_SUSPECT : ANSWER_FAILED,
                                "gradients move through %zu levels of 8-bit %s with white at %.0f "
                                "nits, and nothing between",
                                match.levels, kind->name, white);
    }
    size_t levels = 0;
    for (size_t i = 0; i < COUNT_OF(terraces->on_slopes); i++)
        levels += terraces->on_slopes[i];
    if (levels < 2 * (size_t)LEAST_LEVELS)
        return opinion_give(opinion, ANSWER_UNKNOWN, "the picture has no long gradient");
    return opinion_give(opinion, ANSWER_PASSED, "no 8-bit steps");
}

bool aspect_steps(struct case_file *file, struct opinion *opinion)
{
    struct terraces *terraces = calloc(1, sizeof *terraces);
    if (!terraces)
        return false;
    for (size_t bin = 0; bin < BIN_COUNT; bin++)
        terraces->nits[bin] = (float)(COLOR_PQ_PEAK_NITS *
                                      color_to_linear(TRANSFER_PQ, (double)bin / (BIN_COUNT - 1)));
    scan(terraces, file->pair);
    decide(terraces, opinion);
    free(terraces);
    if (opinion->answer > ANSWER_PASSED)
        scan(NULL, file->pair);
    return true;
}
