#include "tools/difference/difference.h"

#include <stdlib.h>
#include <string.h>

/* A piece of a row is small enough for the stack and the first cache. */
enum { BAND_ROWS = 32, PIECE = 128 };

struct difference_row {
    bool measured;
    uint32_t compared, over;
    uint32_t first_over, last_over, worst_x;
    float max;
    double sum;
};

bool difference_init(struct difference *difference, const struct criteria *criteria,
                     struct tables *tables, const struct decoded_image *golden,
                     const struct decoded_image *actual)
{
    const size_t count = (size_t)golden->extent.width * golden->extent.height;
    *difference = (struct difference){
        .criteria = criteria,
        .tables = tables,
        .images = {golden, actual},
        .extent = golden->extent,
        .delta_e = image_memory(count * sizeof(float)),
        .verdicts = image_memory(count),
        .same_coding = signal_meaning_equal(&golden->meaning, &actual->meaning) &&
                       golden->spare_bits == actual->spare_bits,
        .rows = calloc(golden->extent.height, sizeof(struct difference_row)),
    };
    struct image_light **lights = difference->lights;
    lights[GOLDEN] = tables_take_light(tables, golden);
    lights[ACTUAL] = tables_take_light(tables, actual);
    return difference->delta_e && difference->verdicts && difference->rows && lights[GOLDEN] &&
           lights[ACTUAL] &&
           (!criteria->exact || exact_init(&difference->exact, difference->images));
}

void difference_finish(struct difference *difference)
{
    free(difference->delta_e);
    free(difference->verdicts);
    free(difference->rows);
    for (size_t side = 0; side < SIDE_COUNT; side++)
        tables_return_light(difference->tables, difference->lights[side]);
    exact_finish(&difference->exact);
    *difference = (struct difference){0};
}

uint32_t difference_band_count(const struct difference *difference)
{
    return (difference->extent.height + BAND_ROWS - 1) / BAND_ROWS;
}

static uint32_t smaller(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

/* Up to PIECE pixels of both sides. */
struct piece {
    const uint16_t *samples[SIDE_COUNT];
    float nits[SIDE_COUNT][3 * PIECE];
};

static void load_piece(const struct difference *difference, size_t at, size_t count,
                       struct piece *piece)
{
    for (size_t side = 0; side < SIDE_COUNT; side++) {
        piece->samples[side] = difference->images[side]->samples + 3 * at;
        image_light_row(difference->lights[side], piece->samples[side], count, piece->nits[side]);
    }
}

static bool samples_equal(const struct difference *difference, size_t at, size_t count)
{
    return difference->same_coding &&
           memcmp(difference->images[GOLDEN]->samples + 3 * at,
                  difference->images[ACTUAL]->samples + 3 * at, 3 * count * sizeof(uint16_t)) == 0;
}

static void measure_piece(struct difference *difference, size_t at, size_t count)
{
    float *delta_e = difference->delta_e + at;
    uint8_t *verdicts = difference->verdicts + at;
    const float threshold = difference->criteria->max_delta_e;
    struct piece piece;
    load_piece(difference, at, count, &piece);
    delta_e_row(tables_delta_e(difference->tables), piece.nits[GOLDEN], piece.nits[ACTUAL], count,
                delta_e);
    for (size_t i = 0; i < count; i++)
        verdicts[i] = delta_e[i] > threshold ? PIXEL_OVER : PIXEL_PASSES;
    for (size_t i = 0; difference->criteria->exact && i < count; i++) {
        const uint16_t *const samples[] = {piece.samples[GOLDEN] + 3 * i,
                                           piece.samples[ACTUAL] + 3 * i};
        const float *const nits[] = {piece.nits[GOLDEN] + 3 * i, piece.nits[ACTUAL] + 3 * i};
        verdicts[i] = exact_holds(&difference->exact, samples, nits) ? PIXEL_PASSES : PIXEL_OVER;
    }
}

/* The rows around the one being measured, as points, converted when they are first needed. */
struct neighbourhood {
    uint32_t size;                      /* in rows */
    uint32_t held[2 * SHIFT_LIMIT + 1]; /* the row in each slot, plus 1 */
    struct itp *points;                 /* by slot, then side, then x */
};

static const struct itp *row_points(const struct difference *difference,
                                    struct neighbourhood *around, uint32_t y, enum side side)
{
    const uint32_t width = difference->extent.width;
    const uint32_t slot = y % around->size;
    struct itp *points = around->points + (size_t)slot * SIDE_COUNT * width;
    for (uint32_t x = 0; around->held[slot] != y + 1 && x < width; x += PIECE) {
        const size_t count = smaller(PIECE, width - x);
        struct piece piece;
        load_piece(difference, (size_t)y * width + x, count, &piece);
        delta_e_to_itp(tables_delta_e(difference->tables), piece.nits[GOLDEN], count, points + x);
        delta_e_to_itp(tables_delta_e(difference->tables), piece.nits[ACTUAL], count,
                       points + width + x);
    }
    around->held[slot] = y + 1;
    return points + (size_t)side * width;
}

/* How far the pixel of `side` is from the likest one near it on the other side. */
static float nearest_match(const struct difference *difference, struct neighbourhood *around,
                           uint32_t x, uint32_t y, enum side side)
{
    const uint32_t shift = difference->criteria->shift;
    const struct itp own = row_points(difference, around, y, side)[x];
    const uint32_t right = smaller(x + shift + 1, difference->extent.width);
    const uint32_t bottom = smaller(y + shift + 1, difference->extent.height);
    float nearest = INFINITY;
    for (uint32_t v = y - smaller(y, shift); v < bottom; v++) {
        const struct itp *row = row_points(difference, around, v, side == GOLDEN ? ACTUAL : GOLDEN);
        for (uint32_t u = x - smaller(x, shift); u < right; u++) {
            const float distance = delta_e_between(own, row[u]);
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

static void total_row(struct difference *difference, uint32_t y)
{
    const uint32_t width = difference->extent.width;
    const float *delta_e = difference->delta_e + (size_t)y * width;
    const uint8_t *verdicts = difference->verdicts + (size_t)y * width;
    struct difference_row row = difference->rows[y];
    for (uint32_t x = 0; x < width; x++) {
        row.sum += (double)delta_e[x];
        if (delta_e[x] > row.max) {
            row.max = delta_e[x];
            row.worst_x = x;
        }
    }
    for (uint32_t x = 0; x < width; x++)
        row.over += verdicts[x] == PIXEL_OVER;
    if (row.over > 0) {
        row.first_over =
            (uint32_t)((const uint8_t *)memchr(verdicts, PIXEL_OVER, width) - verdicts);
        row.last_over =
            (uint32_t)((const uint8_t *)memrchr(verdicts, PIXEL_OVER, width) - verdicts);
    }
    difference->rows[y] = row;
}

static void measure_row(struct difference *difference, uint32_t y, uint8_t *left_out,
                        struct neighbourhood *around)
{
    const uint32_t width = difference->extent.width;
    const size_t start = (size_t)y * width;
    const uint32_t skipped = criteria_left_out(difference->criteria, y, width, left_out);
    bool differs = false;
    memset(difference->delta_e + start, 0, width * sizeof(float));
    memset(difference->verdicts + start, PIXEL_PASSES, width);
    for (uint32_t x = 0; skipped < width && x < width; x += PIECE) {
        if (samples_equal(difference, start + x, smaller(PIECE, width - x)))
            continue;
        measure_piece(difference, start + x, smaller(PIECE, width - x));
        differs = true;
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
        total_row(difference, y);
}

void difference_measure_band(struct difference *difference, uint32_t band, struct buffer *scratch)
{
    struct neighbourhood around = {.size = 2 * difference->criteria->shift + 1};
    const size_t width = difference->extent.width;
    const size_t points_size = around.size * SIDE_COUNT * width * sizeof(struct itp);
    uint8_t *memory = buffer_reserve(scratch, points_size + width);
    around.points = (void *)memory;
    const uint32_t end = smaller((band + 1) * BAND_ROWS, difference->extent.height);
    for (uint32_t y = band * BAND_ROWS; memory && y < end; y++)
        measure_row(difference, y, memory + points_size, &around);
}

enum { DIGIT_BITS = 12, DIGIT_COUNT = 1 << DIGIT_BITS };

/* Counts values by the digit of their bits at `shift`, of those whose higher bits are `prefix`. */
static void count_digits(const struct difference *difference, uint32_t prefix, uint32_t shift,
                         uint32_t counts[DIGIT_COUNT])
{
    const uint32_t width = difference->extent.width;
    for (uint32_t y = 0; y < difference->extent.height; y++) {
        uint32_t bits;
        memcpy(&bits, &difference->rows[y].max, sizeof bits);
        const float *row = difference->delta_e + (size_t)y * width;
        const bool reaches = bits != 0 && bits >= prefix;
        for (uint32_t x = 0; reaches && x < width; x++) {
            memcpy(&bits, &row[x], sizeof bits);
            const uint32_t digit = (bits ^ prefix) >> shift;
            if (digit < DIGIT_COUNT)
                counts[digit]++;
        }
    }
}

/* The value that has `above` others before it in falling order, to five figures. Floats that are
 * not negative sort as their bits do, so it is found by two digits of those, with no sorting. */
static float select_from_top(const struct difference *difference, uint64_t above)
{
    uint32_t bits = 0;
    for (uint32_t place = 1; place <= 2; place++) {
        const uint32_t shift = 31 - place * DIGIT_BITS;
        uint32_t counts[DIGIT_COUNT] = {0};
        uint32_t digit = DIGIT_COUNT - 1;
        count_digits(difference, bits, shift, counts);
        for (; digit > 0 && counts[digit] <= above; digit--)
            above -= counts[digit];
        bits |= digit << shift;
        if (bits == 0)
            break;
    }
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static void widen_box(struct difference_summary *summary, const struct difference_row *row,
                      uint32_t y)
{
    struct region *box = &summary->box;
    if (summary->over == 0)
        *box = (struct region){row->first_over, y, 1, 1};
    const uint32_t right = box->x + box->width;
    box->x = smaller(box->x, row->first_over);
    box->width = (right > row->last_over ? right : row->last_over + 1) - box->x;
    box->height = y + 1 - box->y;
}

bool difference_summarise(const struct difference *difference, struct difference_summary *summary)
{
    double sum = 0;
    *summary = (struct difference_summary){0};
    for (uint32_t y = 0; y < difference->extent.height; y++) {
        const struct difference_row *row = &difference->rows[y];
        if (!row->measured)
            return false;
        if (row->over > 0)
            widen_box(summary, row, y);
        if (row->max > summary->max) {
            summary->max = row->max;
            summary->worst_x = row->worst_x;
            summary->worst_y = y;
        }
        summary->compared += row->compared;
        summary->over += row->over;
        sum += row->sum;
    }
    if (summary->max == 0)
        return true;
    summary->mean = (float)(sum / (double)summary->compared);
    summary->percentile_99 = select_from_top(difference, summary->compared / 100);
    const size_t worst = (size_t)summary->worst_y * difference->extent.width + summary->worst_x;
    for (size_t side = 0; side < SIDE_COUNT; side++)
        image_light_row(difference->lights[side], difference->images[side]->samples + 3 * worst, 1,
                        summary->worst_nits[side]);
    return true;
}
