#include "tools/difference/measuring.h"

#include <string.h>

#include "tools/difference/neighbourhood.h"
#include "tools/difference/percentile.h"
#include "tools/difference/perceptual.h"

/* A piece of a row is small enough for the stack and the first cache. */
enum { BAND_ROWS = 32, PIECE = 128, SUM_LANES = 8 };
_Static_assert(BAND_ROWS % PERCEPTUAL_TILE == 0, "a tile lies in one band");

uint32_t measuring_band_count(const struct difference *difference)
{
    return (difference->extent.height + BAND_ROWS - 1) / BAND_ROWS;
}

static uint32_t smaller(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static bool samples_equal(const struct difference *difference, size_t at, size_t count)
{
    return difference->same_coding &&
           memcmp(difference->images[GOLDEN]->samples + 3 * at,
                  difference->images[ACTUAL]->samples + 3 * at, 3 * count * sizeof(uint16_t)) == 0;
}

static void judge_exactly(struct difference *difference, size_t at, size_t count)
{
    const uint16_t *first[SIDE_COUNT];
    float light[SIDE_COUNT][3 * PIECE];
    for (size_t side = 0; side < SIDE_COUNT; side++) {
        first[side] = difference->images[side]->samples + 3 * at;
        image_light_row(difference->lights[side], first[side], count, light[side]);
    }
    for (size_t i = 0; i < count; i++) {
        const uint16_t *const samples[] = {first[GOLDEN] + 3 * i, first[ACTUAL] + 3 * i};
        const float *const nits[] = {light[GOLDEN] + 3 * i, light[ACTUAL] + 3 * i};
        difference->verdicts[at + i] =
            exact_holds(&difference->exact, samples, nits) ? PIXEL_PASSES : PIXEL_OVER;
    }
}

static void measure_piece(struct difference *difference, size_t at, size_t count)
{
    const struct delta_e_table *table = tables_delta_e(difference->tables);
    float *delta_e = difference->delta_e + at;
    uint8_t *restrict verdicts = difference->verdicts + at;
    const float threshold = difference->criteria->max_delta_e;
    _Alignas(64) float axes[SIDE_COUNT][3][PIECE];
    struct itp_row points[SIDE_COUNT];
    for (size_t side = 0; side < SIDE_COUNT; side++) {
        points[side] = (struct itp_row){{axes[side][0], axes[side][1], axes[side][2]}};
        delta_e_samples_to_itp(table, difference->lights[side],
                               difference->images[side]->samples + 3 * at, count, 0, points[side]);
    }
    delta_e_of_points(table, points[GOLDEN], points[ACTUAL], count, delta_e);
    for (size_t i = 0; i < count; i++)
        verdicts[i] = delta_e[i] > threshold ? PIXEL_OVER : PIXEL_PASSES;
    if (difference->criteria->exact)
        judge_exactly(difference, at, count);
}

/* How far the pixel of `side` is from the likest one near it on the other side. */
static float nearest_match(const struct difference *difference, struct neighbourhood *around,
                           uint32_t x, uint32_t y, enum side side)
{
    const uint32_t shift = difference->criteria->shift;
    const struct itp own = itp_row_at(neighbourhood_row(around, y, side), x);
    const uint32_t right = smaller(x + shift + 1, difference->extent.width);
    const uint32_t bottom = smaller(y + shift + 1, difference->extent.height);
    float nearest = INFINITY;
    for (uint32_t v = y - smaller(y, shift); v < bottom; v++) {
        const struct itp_row row = neighbourhood_row(around, v, side == GOLDEN ? ACTUAL : GOLDEN);
        for (uint32_t u = x - smaller(x, shift); u < right; u++) {
            const float distance = delta_e_between(own, itp_row_at(row, u));
            nearest = distance < nearest ? distance : nearest;
        }
    }
    return nearest;
}

/* Each side must find its colour on the other, or a dot that came or went would be forgiven. */
static void forgive_shifts(struct difference *difference, struct neighbourhood *around, uint32_t y)
{
    size_t at = (size_t)y * difference->extent.width;
    for (uint32_t x = 0; x < difference->extent.width; x++, at++) {
        if (difference->verdicts[at] != PIXEL_OVER)
            continue;
        difference->delta_e[at] = fmaxf(nearest_match(difference, around, x, y, GOLDEN),
                                        nearest_match(difference, around, x, y, ACTUAL));
        if (difference->delta_e[at] <= difference->criteria->max_delta_e)
            difference->verdicts[at] = PIXEL_PASSES;
    }
}

/* Sums go by lanes and the largest by its bits, so that both become vector code. */
static void total_row(const float *delta_e, uint32_t width, struct difference_row *row)
{
    int32_t largest = 0;
    for (uint32_t x = 0; x < width; x++) {
        int32_t bits;
        memcpy(&bits, &delta_e[x], sizeof bits);
        largest = bits > largest ? bits : largest;
    }
    memcpy(&row->max, &largest, sizeof largest);
    double sums[SUM_LANES] = {0};
    size_t x = 0;
    for (; x + SUM_LANES <= width; x += SUM_LANES)
        for (size_t lane = 0; lane < SUM_LANES; lane++)
            sums[lane] += (double)delta_e[x + lane];
    for (; x < width; x++)
        row->sum += (double)delta_e[x];
    for (size_t lane = 0; lane < SUM_LANES; lane++)
        row->sum += sums[lane];
}

static void measure_row(struct difference *difference, uint32_t y, uint8_t *left_out,
                        struct neighbourhood *around)
{
    const uint32_t width = difference->extent.width;
    const size_t start = (size_t)y * width;
    const uint32_t skipped = criteria_left_out(difference->criteria, y, width, left_out);
    bool differs = false;
    for (uint32_t x = 0; x < width; x += PIECE) {
        const uint32_t count = smaller(PIECE, width - x);
        if (skipped == width || samples_equal(difference, start + x, count)) {
            memset(difference->delta_e + start + x, 0, count * sizeof(float));
            memset(difference->verdicts + start + x, PIXEL_PASSES, count);
        } else {
            measure_piece(difference, start + x, count);
            differs = true;
        }
    }
    for (uint32_t x = 0; skipped > 0 && x < width; x++) {
        if (left_out[x]) {
            difference->delta_e[start + x] = 0;
            difference->verdicts[start + x] = PIXEL_LEFT_OUT;
        }
    }
    difference->rows[y] = (struct difference_row){.measured = true, .compared = width - skipped};
    if (differs && difference->criteria->shift > 0)
        forgive_shifts(difference, around, y);
    if (differs)
        total_row(difference->delta_e + start, width, &difference->rows[y]);
}

void measuring_do_band(struct difference *difference, uint32_t band, struct buffer *scratch)
{
    const struct criteria *criteria = difference->criteria;
    const uint32_t width = difference->extent.width;
    const size_t size = criteria->perceptual ? perceptual_memory_size(width)
                                             : neighbourhood_size(width, criteria->shift);
    uint8_t *memory = buffer_reserve(scratch, size + width);
    if (!memory)
        return;
    struct neighbourhood around = {difference, criteria->shift, 0, (void *)memory};
    const uint32_t end = smaller((band + 1) * BAND_ROWS, difference->extent.height);
    for (uint32_t y = band * BAND_ROWS; y < end; y++)
        measure_row(difference, y, memory + size, &around);
    if (criteria->perceptual)
        perceptual_judge_rows(difference, band * BAND_ROWS, end, memory);
}

/* A row is never so wide that 16 bits would not count it. */
static uint16_t count_verdicts(const uint8_t *verdicts, uint32_t width, uint8_t wanted)
{
    uint16_t count = 0;
    for (uint32_t x = 0; x < width; x++)
        count = (uint16_t)(count + (verdicts[x] == wanted));
    return count;
}

static void add_verdicts(const struct difference *difference, uint32_t y,
                         struct difference_summary *summary)
{
    const uint32_t width = difference->extent.width;
    const uint8_t *verdicts = difference->verdicts + (size_t)y * width;
    if (difference->criteria->perceptual)
        summary->forgiven += count_verdicts(verdicts, width, PIXEL_FORGIVEN);
    const uint8_t *first_over = memchr(verdicts, PIXEL_OVER, width);
    if (!first_over)
        return;
    const uint32_t first = (uint32_t)(first_over - verdicts);
    const uint32_t last =
        (uint32_t)((const uint8_t *)memrchr(verdicts, PIXEL_OVER, width) - verdicts);
    struct region *box = &summary->box;
    if (summary->over == 0)
        *box = (struct region){first, y, 1, 1};
    const uint32_t right = box->x + box->width;
    box->x = smaller(box->x, first);
    box->width = (right > last ? right : last + 1) - box->x;
    box->height = y + 1 - box->y;
    summary->over += count_verdicts(verdicts, width, PIXEL_OVER);
}

bool measuring_summarise(struct difference *difference, struct difference_summary *summary)
{
    const struct extent extent = difference->extent;
    double sum = 0;
    *summary = (struct difference_summary){0};
    for (uint32_t y = 0; y < extent.height; y++) {
        const struct difference_row *row = &difference->rows[y];
        if (!row->measured)
            return false;
        if (row->max > summary->max) {
            summary->max = row->max;
            summary->worst_y = y;
        }
        summary->compared += row->compared;
        sum += row->sum;
    }
    if (difference->criteria->perceptual)
        perceptual_judge_patches(difference);
    for (uint32_t y = 0; y < extent.height; y++)
        add_verdicts(difference, y, summary);
    if (summary->max == 0)
        return true;
    summary->mean = (float)(sum / (double)summary->compared);
    summary->percentile_99 = percentile_from_top(
        difference->delta_e, (size_t)extent.width * extent.height, summary->compared / 100);
    size_t worst = (size_t)summary->worst_y * extent.width;
    for (; difference->delta_e[worst] < summary->max; worst++)
        summary->worst_x++;
    for (size_t side = 0; side < SIDE_COUNT; side++)
        image_light_row(difference->lights[side], difference->images[side]->samples + 3 * worst, 1,
                        summary->worst_nits[side]);
    return true;
}
