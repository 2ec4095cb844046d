/* Light levels of a picture. A pixel's level is max(R, G, B) in linear BT.2020, after clipping. */
#ifndef HDRSINK_CORE_COLOR_MEASURE_H
#define HDRSINK_CORE_COLOR_MEASURE_H

#include "core/base/json_in.h"
#include "core/base/json_out.h"

enum {
    /* Levels are integers, so that sums do not depend on how the work was split. */
    LEVEL_PEAK = 1 << 30, /* 10000 nits */
    NEAR_PEAK_NITS = 8000,
    LEVEL_NEAR_PEAK = LEVEL_PEAK / 10000 * NEAR_PEAK_NITS,
};

/* Running totals over some pixels; start from zero. */
struct tally {
    uint64_t level_sum;
    uint32_t level_max;
    uint64_t not_finite, clipped, near_peak;
};

/* See core/frame/code_survey.h. Each channel of a sampled pixel counts. */
struct code_survey {
    uint64_t distinct;
    uint64_t finer; /* distinct codes that no 8-bit one rounds to */
    uint64_t lowest, at_lowest;
};

struct measured {
    float max_nits, average_nits;
    uint64_t not_finite;      /* pixels with a NaN or an infinity */
    uint64_t clipped;         /* other pixels outside BT.2020 or above 10000 nits */
    uint64_t near_peak;       /* pixels above NEAR_PEAK_NITS */
    struct code_survey codes; /* only in a journal, beside "measured" */
};

static inline void tally_add_level(struct tally *tally, uint32_t level)
{
    tally->level_sum += level;
    tally->level_max = level > tally->level_max ? level : tally->level_max;
    tally->near_peak += level > LEVEL_NEAR_PEAK;
}

void tally_merge(struct tally *total, const struct tally *part);
void tally_merge_times(struct tally *total, const struct tally *part, uint64_t times);
struct measured tally_result(const struct tally *tally, uint64_t pixels);

/* Writes the members of the journal's "measured" into an open object. */
void measured_write_json(struct json_out *out, const struct measured *measured);
/* False if `object` lacks the two levels. Missing counts read as 0. */
bool measured_read_json(const json_t *object, struct measured *measured);

#endif
