#include "tools/difference/change.h"

#include <stdlib.h>
#include <string.h>

#include "tools/cli/terminal.h"

enum { LIGHT_PROBES = 2048, PLACE_PROBES = 128, LEAST_PROBES = 8 };

/* Below this, a ratio of two levels is mostly rounding. */
#define LEAST_NITS 0.05F

const char *const change_kind_names[] = {"untold", "swapchain",  "size", "metadata",
                                         "blank",  "brightness", "tint", "gamut",
                                         "swap",   "move",       "flip", "region"};

bool change_set(struct change *change, enum change_kind kind, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    change->kind = kind;
    text_vformat(change->text, sizeof change->text, format, arguments);
    va_end(arguments);
    return true;
}

bool change_find_in_swapchain(const struct decoded_image *golden,
                              const struct decoded_image *actual, struct change *change)
{
    const struct surface_format from = golden->source;
    const struct surface_format to = actual->source;
    return golden->has_source && actual->has_source &&
           (from.format != to.format || from.color_space != to.color_space) &&
           change_set(change, CHANGE_SWAPCHAIN, "the swapchain changed from %s (%s) to %s (%s)",
                      color_spaces[from.color_space].label, pixel_formats[from.format].name,
                      color_spaces[to.color_space].label, pixel_formats[to.format].name);
}

static void light_at(const struct difference *difference, enum side side, size_t at, float nits[3])
{
    image_light_row(difference->lights[side], difference->images[side]->samples + 3 * at, 1, nits);
}

static float distance(const struct difference *difference, const float *first, const float *second)
{
    float delta_e;
    delta_e_row(tables_delta_e(difference->tables), first, second, 1, &delta_e);
    return delta_e;
}

/* Whether a guess has taken away most of a difference, or all but what rounding leaves. */
static bool is_explained(float before, float after)
{
    return after <= fmaxf(1.5F, 0.1F * before);
}

static bool is_flat(const struct decoded_image *image)
{
    const size_t count = (size_t)3 * image->extent.width * image->extent.height;
    return memcmp(image->samples, image->samples + 3, (count - 3) * sizeof *image->samples) == 0;
}

static bool find_blank(const struct difference *difference, struct change *change)
{
    const uint16_t *first = difference->images[ACTUAL]->samples;
    return is_flat(difference->images[ACTUAL]) && !is_flat(difference->images[GOLDEN]) &&
           change_set(change, CHANGE_BLANK, "the picture is %s",
                      (first[0] | first[1] | first[2]) == 0 ? "all black" : "one flat colour");
}

/* Pixels from all over the picture that are not black on both sides. */
struct light_probes {
    size_t count;
    float nits[SIDE_COUNT][LIGHT_PROBES][3];
    float before[LIGHT_PROBES];
    float work[LIGHT_PROBES][3], after[LIGHT_PROBES];
};

static float level_of(const float rgb[3])
{
    return fmaxf(fmaxf(rgb[0], rgb[1]), rgb[2]);
}

static void take_light_probes(const struct difference *difference, struct light_probes *probes)
{
    const struct extent extent = difference->extent;
    probes->count = 0;
    for (uint32_t i = 0; i < LIGHT_PROBES; i++) {
        /* Steps of the golden ratio fall in with no pattern of the picture. */
        const uint64_t x = (uint64_t)(uint32_t)(i * UINT64_C(0x9E3779B9)) * extent.width >> 32;
        const size_t at = (size_t)i * extent.height / LIGHT_PROBES * extent.width + x;
        float *golden = probes->nits[GOLDEN][probes->count];
        float *actual = probes->nits[ACTUAL][probes->count];
        light_at(difference, GOLDEN, at, golden);
        light_at(difference, ACTUAL, at, actual);
        probes->count += difference->verdicts[at] != PIXEL_LEFT_OUT &&
                         fmaxf(level_of(golden), level_of(actual)) > LEAST_NITS;
    }
    delta_e_row(tables_delta_e(difference->tables), probes->nits[GOLDEN][0],
                probes->nits[ACTUAL][0], probes->count, probes->before);
}

/* A factor for each of the primaries that the application may have worked in. */
struct gains {
    struct color_matrix from_bt2020, to_bt2020;
    float factors[3];
};

static void transform(const struct color_matrix *matrix, const float in[3], float out[3])
{
    double light[3] = {(double)in[0], (double)in[1], (double)in[2]};
    color_matrix_apply(matrix, light, light);
    for (size_t c = 0; c < 3; c++)
        out[c] = (float)light[c];
}

static int by_value(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

/* Each is the median of the ratios of some probes, so that clipped highlights do not sway it. */
static void estimate_gains(struct light_probes *probes, struct gains *gains)
{
    size_t counts[3] = {0};
    float ratios[3][LIGHT_PROBES / 8];
    for (size_t i = 0; i < probes->count; i += probes->count / COUNT_OF(ratios[0]) + 1) {
        float golden[3];
        float actual[3];
        transform(&gains->from_bt2020, probes->nits[GOLDEN][i], golden);
        transform(&gains->from_bt2020, probes->nits[ACTUAL][i], actual);
        for (size_t c = 0; c < 3; c++)
            if (golden[c] > fmaxf(LEAST_NITS, level_of(golden) / 8))
                ratios[c][counts[c]++] = actual[c] / golden[c];
    }
    for (size_t c = 0; c < 3; c++) {
        qsort(ratios[c], counts[c], sizeof(float), by_value);
        gains->factors[c] = counts[c] > 0 ? ratios[c][counts[c] / 2] : NAN;
    }
}

static bool gains_explain(const struct difference *difference, struct light_probes *probes,
                          const struct gains *gains)
{
    const struct decoded_image *actual = difference->images[ACTUAL];
    const bool is_hdr = actual->has_source ? color_spaces[actual->source.color_space].is_hdr
                                           : actual->meaning.transfer >= TRANSFER_PQ;
    const float ceiling = (float)(is_hdr ? COLOR_PQ_PEAK_NITS : actual->sdr_white);
    for (size_t i = 0; i < probes->count; i++) {
        float *guess = probes->work[i];
        transform(&gains->from_bt2020, probes->nits[GOLDEN][i], guess);
        for (size_t c = 0; c < 3; c++)
            guess[c] = fminf(guess[c] * gains->factors[c], ceiling);
        transform(&gains->to_bt2020, guess, guess);
    }
    delta_e_row(tables_delta_e(difference->tables), probes->work[0], probes->nits[ACTUAL][0],
                probes->count, probes->after);
    size_t misses = 0;
    float before = 0;
    float after = 0;
    for (size_t i = 0; i < probes->count; i++) {
        misses += !is_explained(probes->before[i], probes->after[i]);
        before += probes->before[i];
        after += probes->after[i];
    }
    return misses <= probes->count / 50 && after < 0.4F * before;
}

static bool tell_brightness(float factor, struct change *change)
{
    const double percent = fabs((double)factor - 1) * 100;
    if (factor >= 2)
        return change_set(change, CHANGE_BRIGHTNESS, "the whole picture is %.3g times as bright",
                          round((double)factor * 10) / 10);
    return change_set(change, CHANGE_BRIGHTNESS, "the whole picture is %.*f%% %s",
                      percent<0.95, percent, factor> 1 ? "brighter" : "darker");
}

static bool find_gains(const struct difference *difference, struct light_probes *probes,
                       const struct primaries *primaries, struct change *change)
{
    struct gains gains;
    (void)color_matrix_between(&color_bt2020, primaries, &gains.from_bt2020);
    (void)color_matrix_between(primaries, &color_bt2020, &gains.to_bt2020);
    estimate_gains(probes, &gains);
    float *factors = gains.factors;
    const float least = fminf(fminf(factors[0], factors[1]), factors[2]);
    const float most = level_of(factors);
    const float mean = (least + most) / 2;
    /* Either function passes over the NaN of a channel that the picture does not use. */
    const bool is_even = most - least <= 0.4F * fabsf(mean - 1) && most <= 1.1F * least;
    long percents[3];
    if (isnan(mean) || (!is_even && (least < 0.5F || most > 2)))
        return false;
    for (size_t c = 0; c < 3; c++) {
        factors[c] = !isnan(factors[c]) ? factors[c] : is_even ? mean : 1;
        percents[c] = lroundf(100 * (factors[c] - 1));
    }
    if (!gains_explain(difference, probes, &gains))
        return false;
    if (is_even)
        return tell_brightness(factors[1], change);
    return change_set(change, CHANGE_TINT,
                      "the whole picture is tinted: red %+ld%%, green %+ld%%, blue %+ld%%",
                      percents[0], percents[1], percents[2]);
}

/* Whether the light, given in the primaries `meant`, was shown in the primaries `taken`. */
static bool was_mistaken(const struct difference *difference, struct light_probes *probes,
                         const struct primaries *meant, const struct primaries *taken)
{
    struct gains gains = {.factors = {1, 1, 1}};
    (void)color_matrix_between(&color_bt2020, meant, &gains.from_bt2020);
    (void)color_matrix_between(taken, &color_bt2020, &gains.to_bt2020);
    return gains_explain(difference, probes, &gains);
}

static struct primaries swapped(struct primaries primaries)
{
    return (struct primaries){primaries.blue, primaries.green, primaries.red, primaries.white};
}

static bool find_other_primaries(const struct difference *difference, struct light_probes *probes,
                                 struct change *change)
{
    const struct primaries *narrow = &color_bt709;
    const struct primaries *wide = &color_bt2020;
    const struct primaries narrow_swapped = swapped(*narrow);
    const struct primaries wide_swapped = swapped(*wide);
    if (was_mistaken(difference, probes, narrow, wide))
        return change_set(change, CHANGE_GAMUT,
                          "the colours are more saturated, as if BT.709 were taken for BT.2020");
    if (was_mistaken(difference, probes, wide, narrow))
        return change_set(change, CHANGE_GAMUT,
                          "the colours are paler, as if BT.2020 were taken for BT.709");
    return (was_mistaken(difference, probes, narrow, &narrow_swapped) ||
            was_mistaken(difference, probes, wide, &wide_swapped)) &&
           change_set(change, CHANGE_SWAP, "red and blue are swapped");
}

static bool find_new_light(const struct difference *difference, struct change *change)
{
    struct light_probes *probes = malloc(sizeof *probes);
    if (!probes)
        return false;
    take_light_probes(difference, probes);
    const bool found =
        probes->count >= LEAST_PROBES && (find_gains(difference, probes, &color_bt709, change) ||
                                          find_gains(difference, probes, &color_bt2020, change) ||
                                          find_other_primaries(difference, probes, change));
    free(probes);
    return found;
}

/* Pixels that are over the threshold, from rows all down their box. */
struct place_probes {
    size_t count;
    struct place_probe {
        int32_t x, y;
        float nits[SIDE_COUNT][3];
        float before;
    } at[PLACE_PROBES];
};

static void take_place_probes(const struct difference *difference, struct region box,
                              struct place_probes *probes)
{
    probes->count = 0;
    for (uint32_t i = 0; i < PLACE_PROBES; i++) {
        const uint32_t y = box.y + i * box.height / PLACE_PROBES;
        const size_t row = (size_t)y * difference->extent.width;
        const uint8_t *left = difference->verdicts + row + box.x;
        const size_t from = (uint64_t)(uint32_t)(i * UINT64_C(0x9E3779B9)) * box.width >> 32;
        const uint8_t *over = memchr(left + from, PIXEL_OVER, box.width - from);
        over = over ? over : memchr(left, PIXEL_OVER, from);
        if (!over)
            continue;
        const size_t at = (size_t)(over - difference->verdicts);
        struct place_probe *probe = &probes->at[probes->count++];
        *probe = (struct place_probe){(int32_t)(at - row), (int32_t)y};
        light_at(difference, GOLDEN, at, probe->nits[GOLDEN]);
        light_at(difference, ACTUAL, at, probe->nits[ACTUAL]);
        probe->before = distance(difference, probe->nits[GOLDEN], probe->nits[ACTUAL]);
    }
}

struct move {
    int32_t right, down;
    bool flips;
};

/* The mean Delta E that a move leaves, or INFINITY if it does not explain the probes. Each side
 * must find its colour on the other, or a dot that went would seem to have moved. */
static float try_move(const struct difference *difference, const struct place_probes *probes,
                      struct move move)
{
    const int32_t width = (int32_t)difference->extent.width;
    const int32_t height = (int32_t)difference->extent.height;
    size_t tried = 0;
    size_t misses = 0;
    float before = 0;
    float after = 0;
    for (size_t i = 0; i < SIDE_COUNT * probes->count; i++) {
        const struct place_probe *probe = &probes->at[i / SIDE_COUNT];
        const bool is_golden = i % SIDE_COUNT == GOLDEN;
        const int32_t x = probe->x + (is_golden ? move.right : -move.right);
        const int32_t y =
            move.flips ? height - 1 - probe->y : probe->y + (is_golden ? move.down : -move.down);
        if (x < 0 || x >= width || y < 0 || y >= height)
            continue;
        float other[3];
        light_at(difference, is_golden ? ACTUAL : GOLDEN, (size_t)y * (size_t)width + (size_t)x,
                 other);
        const float left = distance(difference, probe->nits[i % SIDE_COUNT], other);
        tried++;
        before += probe->before;
        after += fminf(left, probe->before);
        misses += left > 0.4F * probe->before;
        if (misses > 3 + tried / 16)
            return INFINITY;
    }
    return 4 * tried >= 5 * probes->count && after < 0.1F * before ? after / (float)tried
                                                                   : INFINITY;
}

static bool tell_move(struct move move, struct change *change)
{
    const int32_t across = abs(move.right);
    const int32_t along = abs(move.down);
    const char *sideways = move.right > 0 ? "right" : "left";
    const char *upright = move.down > 0 ? "down" : "up";
    if (move.flips)
        return change_set(change, CHANGE_FLIP, "the picture is upside down");
    if (across > 0 && along > 0)
        return change_set(change, CHANGE_MOVE, "what differs moved %d pixel%s %s and %d %s", across,
                          terminal_plural((uint64_t)across), sideways, along, upright);
    return change_set(change, CHANGE_MOVE, "what differs moved %d pixel%s %s", across + along,
                      terminal_plural((uint64_t)across + (uint64_t)along),
                      across > 0 ? sideways : upright);
}

/* Of moves that do equally well, as along a stripe, the shortest is told. */
static bool find_move(const struct difference *difference, struct region box, struct change *change)
{
    struct place_probes probes;
    take_place_probes(difference, box, &probes);
    if (probes.count < LEAST_PROBES)
        return false;
    struct move best = {.flips = true};
    float least = try_move(difference, &probes, best) + 1e-3F * 4 * CHANGE_MOVE_LIMIT;
    for (int32_t down = -CHANGE_MOVE_LIMIT; down <= CHANGE_MOVE_LIMIT; down++) {
        for (int32_t right = -CHANGE_MOVE_LIMIT; right <= CHANGE_MOVE_LIMIT; right++) {
            const struct move move = {right, down};
            const float cost =
                try_move(difference, &probes, move) + 1e-3F * (float)(abs(right) + abs(down));
            if (cost < least) {
                least = cost;
                best = move;
            }
        }
    }
    return isfinite(least) && tell_move(best, change);
}

bool change_find_in_pixels(const struct difference *difference,
                           const struct difference_summary *summary, struct change *change)
{
    const struct region box = summary->box;
    const uint64_t area = (uint64_t)difference->extent.width * difference->extent.height;
    if (find_blank(difference, change) || find_new_light(difference, change))
        return true;
    return summary->over > 0 &&
           (find_move(difference, box, change) ||
            (4 * (uint64_t)box.width * box.height <= area &&
             change_set(change, CHANGE_REGION, "only a region of %ux%u pixels at %u,%u differs",
                        box.width, box.height, box.x, box.y)));
}
