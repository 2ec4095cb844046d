#include "tools/difference/perceptual.h"

#include <string.h>

#include "core/base/cpu.h"
#include "tools/difference/neighbourhood.h"

#define ALWAYS_INLINE __attribute__((always_inline)) inline

/* `tools/dev perceptual` measures what a change to any of these does. */
enum { LEAST_PATCH = 6 };
/* In multiples of the threshold. */
#define MOST_MASKING 10.0F
#define BLOCK_LIMIT 8.0F
#define DRIFT_LIMIT (2.0F / 3)
/* How much of the contrast that both sides have around a pixel is added to its threshold. */
#define MASKING 2.0F
/* In nits, and for 8-bit codes as a share of SDR white. */
#define LEAST_FLARE 0.25
#define COARSE_FLARE 0.01

/* Loops over so many pixels of a row become vector code, and stay within the first cache. */
enum { PIECE = 256 };

struct window {
    struct itp_row rows[SIDE_COUNT][3]; /* above, this one, below */
};

/* Sums over the three axes, for each pixel of a piece. All but `steps` are squares. */
struct measures {
    float outside[SIDE_COUNT][PIECE];  /* how far it lies beyond the other side's 3x3 range */
    float contrast[SIDE_COUNT][PIECE]; /* the size of its own side's range */
    float distance[PIECE];
    float blocks[2][PIECE + 1]; /* the step that a 2x2 block shares: up and left, down and left */
    float steps[3][PIECE];
};

static ALWAYS_INLINE float least(float a, float b)
{
    return a < b ? a : b;
}

static ALWAYS_INLINE float most(float a, float b)
{
    return a > b ? a : b;
}

static ALWAYS_INLINE void add_range(const struct window *window, size_t side, size_t axis, size_t x,
                                    size_t count, struct measures *restrict sums)
{
    const float *above = window->rows[side][0].axes[axis] + x - 1;
    const float *own = window->rows[side][1].axes[axis] + x - 1;
    const float *below = window->rows[side][2].axes[axis] + x - 1;
    const float *other = window->rows[1 - side][1].axes[axis] + x;
    float lows[PIECE + 2];
    float highs[PIECE + 2];
    for (size_t i = 0; i < count + 2; i++) {
        lows[i] = least(least(above[i], own[i]), below[i]);
        highs[i] = most(most(above[i], own[i]), below[i]);
    }
    for (size_t i = 0; i < count; i++) {
        const float low = least(least(lows[i], lows[i + 1]), lows[i + 2]);
        const float high = most(most(highs[i], highs[i + 1]), highs[i + 2]);
        const float beyond = other[i] - least(most(other[i], low), high);
        sums->outside[1 - side][i] += beyond * beyond;
        sums->contrast[side][i] += (high - low) * (high - low);
    }
}

static ALWAYS_INLINE void add_steps(const struct window *window, size_t axis, size_t x,
                                    size_t count, struct measures *restrict sums)
{
    const float *golden = window->rows[GOLDEN][1].axes[axis] + x;
    const float *actual = window->rows[ACTUAL][1].axes[axis] + x;
    for (size_t i = 0; i < count; i++) {
        sums->steps[axis][i] = actual[i] - golden[i];
        sums->distance[i] += sums->steps[axis][i] * sums->steps[axis][i];
    }
}

static ALWAYS_INLINE float block_limit_of(float threshold)
{
    return BLOCK_LIMIT * BLOCK_LIMIT * threshold * threshold;
}

/* A block shares no more of a step than each of its pixels has. */
static ALWAYS_INLINE bool may_have_blocks(const struct measures *sums, float threshold,
                                          size_t count)
{
    int32_t found = 0;
    for (size_t i = 0; i < count; i++)
        found |= sums->distance[i] > block_limit_of(threshold);
    return found;
}

static ALWAYS_INLINE void add_blocks(const struct window *window, size_t axis, size_t x,
                                     size_t count, struct measures *restrict sums)
{
    float steps[3][PIECE + 2];
    for (size_t row = 0; row < 3; row++) {
        const float *golden = window->rows[GOLDEN][row].axes[axis] + x - 1;
        const float *actual = window->rows[ACTUAL][row].axes[axis] + x - 1;
        for (size_t i = 0; i < count + 2; i++)
            steps[row][i] = actual[i] - golden[i];
    }
    for (size_t row = 0; row < 2; row++) {
        const float *upper = steps[row];
        const float *lower = steps[row + 1];
        for (size_t i = 0; i < count + 1; i++) {
            const float low = least(least(upper[i], upper[i + 1]), least(lower[i], lower[i + 1]));
            const float high = most(most(upper[i], upper[i + 1]), most(lower[i], lower[i + 1]));
            const float shared = most(low, -high);
            sums->blocks[row][i] += most(shared * fabsf(shared), 0);
        }
    }
}

/* At the rim of the picture a block is half made of copies, and a line there is no block. */
static void drop_rim_blocks(const struct difference *difference, uint32_t y, size_t x, size_t count,
                            struct measures *sums)
{
    for (size_t row = 0; row < 2; row++) {
        if (y == (row == 0 ? 0 : difference->extent.height - 1))
            memset(sums->blocks[row], 0, sizeof sums->blocks[row]);
        if (x == 0)
            sums->blocks[row][0] = 0;
        if (x + count == difference->extent.width)
            sums->blocks[row][count] = 0;
    }
}

static ALWAYS_INLINE void judge_piece(const struct measures *sums, float threshold, size_t count,
                                      uint8_t *restrict verdicts, struct itp_row drift)
{
    const float most_masking = MOST_MASKING * MOST_MASKING * threshold * threshold;
    const float block_limit = block_limit_of(threshold);
    float weights[PIECE];
    for (size_t i = 0; i < count; i++) {
        const float contrast = least(sums->contrast[GOLDEN][i], sums->contrast[ACTUAL][i]);
        const float limit =
            threshold * threshold + least(MASKING * MASKING * contrast, most_masking);
        const float block = most(most(sums->blocks[0][i], sums->blocks[0][i + 1]),
                                 most(sums->blocks[1][i], sums->blocks[1][i + 1]));
        const int32_t is_marked = most(sums->outside[GOLDEN][i], sums->outside[ACTUAL][i]) > limit;
        const int32_t revised = block > block_limit ? PIXEL_OVER
                                : is_marked         ? PIXEL_MARKED
                                                    : PIXEL_FORGIVEN;
        const int32_t verdict = verdicts[i];
        verdicts[i] = (uint8_t)(verdict == PIXEL_OVER ? revised : verdict);
        /* Rounding moves a flat area as a whole, and an edge that moved is no drift. */
        weights[i] = (float)((contrast > 0) & (sums->distance[i] <= block_limit) &
                             (verdict != PIXEL_LEFT_OUT));
    }
    for (size_t axis = 0; axis < 3; axis++)
        for (size_t i = 0; i < count; i++)
            drift.axes[axis][i] += weights[i] * sums->steps[axis][i];
}

/* Adds the row's steps to those of each column in `drift`. */
static ALWAYS_INLINE void judge_row(struct difference *difference, const struct window *window,
                                    uint32_t y, struct itp_row drift)
{
    const size_t width = difference->extent.width;
    const float threshold = difference->criteria->max_delta_e;
    for (size_t x = 0; x < width; x += PIECE) {
        const size_t count = width - x < PIECE ? width - x : PIECE;
        struct measures sums;
        memset(&sums, 0, offsetof(struct measures, steps));
        for (size_t axis = 0; axis < 3; axis++) {
            add_range(window, GOLDEN, axis, x, count, &sums);
            add_range(window, ACTUAL, axis, x, count, &sums);
            add_steps(window, axis, x, count, &sums);
        }
        if (may_have_blocks(&sums, threshold, count))
            for (size_t axis = 0; axis < 3; axis++)
                add_blocks(window, axis, x, count, &sums);
        drop_rim_blocks(difference, y, x, count, &sums);
        judge_piece(&sums, threshold, count, difference->verdicts + y * width + x,
                    itp_row_from(drift, x));
    }
}

/* The same code and the same bits, on wider vectors. */
CPU_TARGET_AVX2 static void judge_row_avx2(struct difference *difference,
                                           const struct window *window, uint32_t y,
                                           struct itp_row drift)
{
    judge_row(difference, window, y, drift);
}

CPU_TARGET_AVX512 static void judge_row_avx512(struct difference *difference,
                                               const struct window *window, uint32_t y,
                                               struct itp_row drift)
{
    judge_row(difference, window, y, drift);
}

static void judge_tiles(struct difference *difference, uint32_t top, uint32_t bottom,
                        struct itp_row drift)
{
    const size_t width = difference->extent.width;
    const float limit = DRIFT_LIMIT * difference->criteria->max_delta_e;
    for (size_t left = 0; left < width; left += PERCEPTUAL_TILE) {
        const size_t right = width - left < PERCEPTUAL_TILE ? width : left + PERCEPTUAL_TILE;
        struct itp sum = {0};
        for (size_t x = left; x < right; x++) {
            const struct itp step = itp_row_at(drift, x);
            sum = (struct itp){sum.i + step.i, sum.t + step.t, sum.p + step.p};
        }
        if (delta_e_between(sum, (struct itp){0}) <= limit * PERCEPTUAL_TILE * PERCEPTUAL_TILE)
            continue;
        for (size_t y = top; y < bottom; y++) {
            const float *delta_e = difference->delta_e + y * width;
            uint8_t *restrict verdicts = difference->verdicts + y * width;
            for (size_t x = left; x < right; x++)
                verdicts[x] = delta_e[x] > limit ? PIXEL_OVER : verdicts[x];
        }
    }
}

/* Light that scatters in the eye and the screen hides what happens near black, where a single 8-bit
 * code is a Delta E of 20 and more. */
static float flare_of(const struct difference *difference)
{
    double flare = LEAST_FLARE;
    for (size_t side = 0; side < SIDE_COUNT; side++) {
        const struct decoded_image *image = difference->images[side];
        if (image->bits <= 8 ||
            (image->has_source && pixel_formats[image->source.format].bits <= 8))
            flare = fmax(flare, COARSE_FLARE * image->sdr_white);
    }
    return (float)flare;
}

size_t perceptual_memory_size(uint32_t width)
{
    return neighbourhood_size(width, 1) + 3 * sizeof(float) * width;
}

void perceptual_judge_rows(struct difference *difference, uint32_t top, uint32_t bottom,
                           void *memory)
{
    const struct extent extent = difference->extent;
    struct neighbourhood around = {difference, 1, flare_of(difference), memory};
    float *sums = around.memory + neighbourhood_size(extent.width, 1) / sizeof(float);
    const struct itp_row drift = {{sums, sums + extent.width, sums + 2 * (size_t)extent.width}};
    for (uint32_t y = top; y < bottom; y++) {
        if (y % PERCEPTUAL_TILE == 0)
            memset(sums, 0, 3 * sizeof(float) * extent.width);
        if (difference->rows[y].max > 0) {
            const uint32_t rows[] = {y - (y > 0), y, y + (y + 1 < extent.height)};
            struct window window;
            for (size_t i = 0; i < SIDE_COUNT * 3; i++)
                window.rows[i / 3][i % 3] =
                    neighbourhood_row(&around, rows[i % 3], (enum side)(i / 3));
            if (cpu_level(true) >= CPU_AVX512)
                judge_row_avx512(difference, &window, y, drift);
            else if (cpu_has_avx2())
                judge_row_avx2(difference, &window, y, drift);
            else
                judge_row(difference, &window, y, drift);
        }
        if ((y + 1) % PERCEPTUAL_TILE == 0 || y + 1 == bottom)
            judge_tiles(difference, y - y % PERCEPTUAL_TILE, y + 1, drift);
    }
}

/* Follows a patch only until it is large enough, or meets a pixel that is over. The rest of it will
 * then meet these. */
static void judge_patch(struct difference *difference, size_t start)
{
    const size_t width = difference->extent.width;
    uint8_t *verdicts = difference->verdicts;
    size_t patch[LEAST_PATCH + 8] = {start};
    size_t count = 1;
    bool fails = false;
    verdicts[start] = PIXEL_FORGIVEN;
    for (size_t i = 0; i < count && !fails; i++) {
        const size_t x = patch[i] % width;
        const size_t y = patch[i] / width;
        for (size_t v = y - (y > 0); v <= y + 1 && v < difference->extent.height; v++) {
            for (size_t u = x - (x > 0); u <= x + 1 && u < width; u++) {
                fails |= verdicts[v * width + u] == PIXEL_OVER;
                if (verdicts[v * width + u] == PIXEL_MARKED) {
                    verdicts[v * width + u] = PIXEL_FORGIVEN;
                    patch[count++] = v * width + u;
                }
            }
        }
        fails |= count >= LEAST_PATCH;
    }
    for (size_t i = 0; fails && i < count; i++)
        verdicts[patch[i]] = PIXEL_OVER;
}

void perceptual_judge_patches(struct difference *difference)
{
    const size_t width = difference->extent.width;
    for (size_t y = 0; y < difference->extent.height; y++) {
        uint8_t *row = difference->verdicts + y * width;
        uint8_t *end = row + width;
        for (uint8_t *at = row; (at = memchr(at, PIXEL_MARKED, (size_t)(end - at)));) {
            if ((at > row && at[-1] == PIXEL_OVER) || (y > 0 && *(at - width) == PIXEL_OVER))
                for (; at < end && *at == PIXEL_MARKED; at++)
                    *at = PIXEL_OVER;
            else
                judge_patch(difference, (size_t)(at - difference->verdicts));
        }
    }
}
