#include "tools/audit/pair/pair.h"

#include <math.h>
#include <stdlib.h>

enum { GRID_SIDE = 480, LIKENESS_STEPS = 1024 };

/* The darkest and the brightest pixel of a cell, by luminance. */
struct spread {
    float low, high;
};

static void add_row(struct pair *pair, struct cell *cells, struct spread *spreads,
                    const struct rgb *row, bool is_sdr)
{
    for (uint32_t x = 0; x < pair->grid.width; x++) {
        struct rgb *sum = is_sdr ? &cells[x].sdr : &cells[x].hdr;
        for (uint32_t i = 0; i < pair->cell_size; i++, row++) {
            const float luminance = rgb_luminance_2020(*row);
            *sum = rgb_add(*sum, *row);
            spreads[x].low = luminance < spreads[x].low ? luminance : spreads[x].low;
            spreads[x].high = luminance > spreads[x].high ? luminance : spreads[x].high;
        }
    }
}

static bool average(struct pair *pair, const struct decoded_image *image,
                    const struct image_light *light, bool is_sdr)
{
    const uint32_t width = image->extent.width;
    const uint32_t size = pair->cell_size;
    const float white = is_sdr ? (float)image->sdr_white : 1;
    const float dither = 0.001F * (float)image->sdr_white; /* near black */
    struct rgb *row = calloc(width, sizeof *row);
    struct spread *spreads = calloc(pair->grid.width, sizeof *spreads);
    const bool ok = light && row && spreads;
    for (uint32_t y = 0; ok && y < pair->grid.height; y++) {
        struct cell *cells = &pair->cells[(size_t)y * pair->grid.width];
        for (uint32_t x = 0; x < pair->grid.width; x++)
            spreads[x] = (struct spread){INFINITY, 0};
        for (size_t line = (size_t)y * size; line < (size_t)(y + 1) * size; line++) {
            image_light_row(light, &image->samples[3 * line * width], width, (float *)row);
            add_row(pair, cells, spreads, row, is_sdr);
        }
        for (uint32_t x = 0; x < pair->grid.width; x++) {
            struct cell *cell = &cells[x];
            const float scale = 1 / (white * (float)(size * size));
            const bool even = spreads[x].high <= (is_sdr ? 1.6F : 4) * spreads[x].low + dither;
            if (is_sdr)
                cell->sdr = rgb_apply(&pair->to_bt709, rgb_scale(cell->sdr, scale));
            else
                cell->hdr = rgb_scale(cell->hdr, scale);
            cell->even = even && (is_sdr || cell->even);
        }
    }
    free(row);
    free(spreads);
    return ok;
}

static uint32_t choose_cell_size(struct extent extent)
{
    const uint32_t longer = extent.width > extent.height ? extent.width : extent.height;
    const uint32_t shorter = extent.width + extent.height - longer;
    const uint32_t size = longer < GRID_SIDE / 2 ? 1 : 2 + (longer - 1) / (2 * GRID_SIDE) * 2;
    return size < shorter ? size : shorter;
}

bool pair_init(struct pair *pair, const struct decoded_image *sdr, const struct decoded_image *hdr)
{
    const uint32_t size = choose_cell_size(hdr->extent);
    *pair = (struct pair){
        .sdr = sdr,
        .hdr = hdr,
        .sdr_light = image_light_create(sdr),
        .hdr_light = image_light_create(hdr),
        .space = hdr_state_color_space(&hdr->hdr, hdr->source.color_space),
        .grid = {hdr->extent.width / size, hdr->extent.height / size},
        .cell_size = size,
        .to_bt709 = rgb_matrix_between(&color_bt2020, &color_bt709),
        .to_bt2020 = rgb_matrix_between(&color_bt709, &color_bt2020),
    };
    pair->cell_count = (size_t)pair->grid.width * pair->grid.height;
    pair->cells = calloc(pair->cell_count, sizeof *pair->cells);
    return pair->cells && average(pair, sdr, pair->sdr_light, true) &&
           average(pair, hdr, pair->hdr_light, false);
}

void pair_finish(struct pair *pair)
{
    image_light_destroy(pair->sdr_light);
    image_light_destroy(pair->hdr_light);
    free(pair->cells);
    *pair = (struct pair){0};
}

struct cell *pair_cell_at(const struct pair *pair, uint32_t x, uint32_t y)
{
    const uint32_t column = x / pair->cell_size;
    const uint32_t row = y / pair->cell_size;
    const size_t first =
        (size_t)(row < pair->grid.height ? row : pair->grid.height - 1) * pair->grid.width;
    return &pair->cells[first + (column < pair->grid.width ? column : pair->grid.width - 1)];
}

struct pool {
    double count, sum;
};

/* Isotonic regression: pools neighbours until their means rise. Returns how many are left. */
static size_t pool_until_rising(struct pool *pools, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        struct pool next = pools[i];
        if (next.count == 0)
            continue;
        while (kept > 0 && pools[kept - 1].sum * next.count > next.sum * pools[kept - 1].count) {
            kept--;
            next = (struct pool){next.count + pools[kept].count, next.sum + pools[kept].sum};
        }
        pools[kept++] = next;
    }
    return kept;
}

double pair_likeness(const struct pair *pair)
{
    struct pool steps[LIKENESS_STEPS] = {{0}};
    struct pool all = {0};
    double squares = 0;
    for (size_t i = 0; i < pair->cell_count; i++) {
        const struct cell *cell = &pair->cells[i];
        const double shade = (double)sqrtf(fmaxf(rgb_luminance_709(cell->sdr), 0));
        const float stops = log2f(fmaxf(rgb_luminance_2020(cell->hdr), 0x1p-18F)) + 18;
        struct pool *step = &steps[(size_t)fminf(stops * 32, LIKENESS_STEPS - 1)];
        *step = (struct pool){step->count + 1, step->sum + shade};
        all = (struct pool){all.count + 1, all.sum + shade};
        squares += shade * shade;
    }
    const double of_mean = all.sum * all.sum / all.count;
    if (squares - of_mean < 0.003 * 0.003 * all.count)
        return -1;
    double of_curve = 0;
    for (size_t i = pool_until_rising(steps, LIKENESS_STEPS); i-- > 0;)
        of_curve += steps[i].sum * steps[i].sum / steps[i].count;
    return fmax(0, (of_curve - of_mean) / (squares - of_mean));
}

static int compare_floats(const void *a, const void *b)
{
    const float first = *(const float *)a;
    const float second = *(const float *)b;
    return (first > second) - (first < second);
}

float pair_quantile(float *values, size_t count, double share)
{
    qsort(values, count, sizeof *values, compare_floats);
    return values[lround(share * (double)(count - 1))];
}

double pair_srgb_encode(double light)
{
    return light <= 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055;
}
