/* Eight pixels at a time. Each float operation mirrors one in kernels.c, in the same order. */
#include "core/color/kernels_avx2.h"

#ifdef __x86_64__

#include <immintrin.h>

#include "core/base/cpu.h"

/* Pixels go through each stage in pieces, so that no stage waits for the results of another. */
enum { PIECE = 128 };

struct lane_tally {
    __m256i sum_pairs, sum_odd, max, near_peak, clipped;
};

static CPU_INLINE_AVX2 void add_levels(struct lane_tally *lanes, __m256i levels)
{
    lanes->sum_pairs = _mm256_add_epi64(lanes->sum_pairs, levels);
    lanes->sum_odd = _mm256_add_epi64(lanes->sum_odd, _mm256_srli_epi64(levels, 32));
    lanes->max = _mm256_max_epi32(lanes->max, levels);
    lanes->near_peak = _mm256_sub_epi32(
        lanes->near_peak, _mm256_cmpgt_epi32(levels, _mm256_set1_epi32(LEVEL_NEAR_PEAK)));
}

static CPU_INLINE_AVX2 void fold_lanes(const struct lane_tally *lanes, struct tally *tally)
{
    /* A pair holds even + odd * 2^32, modulo 2^64. */
    const __m256i even = _mm256_sub_epi64(lanes->sum_pairs, _mm256_slli_epi64(lanes->sum_odd, 32));
    uint64_t sums[4];
    uint32_t max[8];
    uint32_t near_peak[8];
    uint32_t clipped[8];
    _mm256_storeu_si256((void *)sums, _mm256_add_epi64(even, lanes->sum_odd));
    _mm256_storeu_si256((void *)max, lanes->max);
    _mm256_storeu_si256((void *)near_peak, lanes->near_peak);
    _mm256_storeu_si256((void *)clipped, lanes->clipped);
    struct tally sum = {.level_sum = sums[0] + sums[1] + sums[2] + sums[3]};
    for (size_t i = 0; i < 8; i++) {
        sum.level_max = max[i] > sum.level_max ? max[i] : sum.level_max;
        sum.clipped += clipped[i];
        sum.near_peak += near_peak[i];
    }
    tally_merge(tally, &sum);
}

/* Takes red below green in each 32-bit lane of `red_green`, and blue low in those of `blue`. */
static CPU_INLINE_AVX2 void store_pixels(__m256i red_green, __m256i blue, uint8_t *out)
{
#define PICK(source, ...) _mm256_shuffle_epi8(source, _mm256_setr_epi8(__VA_ARGS__, __VA_ARGS__))
    const __m256i head =
        _mm256_or_si256(PICK(red_green, 1, 0, 3, 2, -1, -1, 5, 4, 7, 6, -1, -1, 9, 8, 11, 10),
                        PICK(blue, -1, -1, -1, -1, 1, 0, -1, -1, -1, -1, 5, 4, -1, -1, -1, -1));
    const __m256i tail = _mm256_or_si256(
        PICK(red_green, -1, -1, 13, 12, 15, 14, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1),
        PICK(blue, 9, 8, -1, -1, -1, -1, 13, 12, -1, -1, -1, -1, -1, -1, -1, -1));
#undef PICK
    _mm_storeu_si128((void *)out, _mm256_castsi256_si128(head));
    _mm_storel_epi64((void *)(out + 16), _mm256_castsi256_si128(tail));
    _mm_storeu_si128((void *)(out + 24), _mm256_extracti128_si256(head, 1));
    _mm_storel_epi64((void *)(out + 40), _mm256_extracti128_si256(tail, 1));
}

/* The entries at every other one of sixteen indices. Eight loads take less time than AMD's gather
 * instruction, or Intel's with the microcode of 2023. */
static CPU_INLINE_AVX2 __m256i look_up(const void *table, const uint16_t *indices, size_t first)
{
#define ENTRY(i)                                                                                   \
    _mm256_castps_si256(_mm256_broadcast_ss((const float *)table + indices[2 * (i)] - first))
#define PAIR(i) _mm256_blend_epi32(ENTRY(i), ENTRY((i) + 1), 0xAA)
    return _mm256_blend_epi32(_mm256_blend_epi32(PAIR(0), PAIR(2), 0xCC),
                              _mm256_blend_epi32(PAIR(4), PAIR(6), 0xCC), 0xF0);
#undef PAIR
#undef ENTRY
}

static CPU_INLINE_AVX2 __m256i channel_codes(const struct pixel_format_info *format, __m256i words,
                                             size_t channel)
{
    return _mm256_and_si256(
        _mm256_srlv_epi32(words, _mm256_set1_epi32((int32_t)format->shifts[channel])),
        _mm256_set1_epi32((1 << format->bits) - 1));
}

/* How to pick sixteen 10-bit samples from two loads of four pixels: the two bytes that hold each,
 * and the factor that brings it to their top. */
struct sample_picks {
    uint16_t bytes[16], factors[16];
};

/* Sixteen pixels are six times eight samples. These are the pixels from which those are loaded. */
static const size_t first_pixels[6] = {0, 2, 5, 8, 10, 12};

static CPU_INLINE_AVX2 void plan_picks(uint32_t red_shift, struct sample_picks picks[3])
{
    const uint32_t shifts[3] = {red_shift, 10, 20 - red_shift};
#pragma GCC unroll 48
    for (size_t sample = 0; sample < 48; sample++) {
        const uint32_t shift = shifts[sample % 3];
        const size_t byte = 4 * (sample / 3 - first_pixels[sample / 8]) + shift / 8;
        picks[sample / 16].bytes[sample % 16] = (uint16_t)(byte | (byte + 1) << 8);
        picks[sample / 16].factors[sample % 16] = (uint16_t)(64 >> shift % 8);
    }
}

static CPU_INLINE_AVX2 void widen_sixteen(const struct sample_picks picks[3], const uint8_t *pixels,
                                          uint8_t *out)
{
    const __m256i big_endian = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14));
    for (size_t i = 0; i < 3; i++) {
        const __m256i words =
            _mm256_loadu2_m128i((const void *)(pixels + 4 * first_pixels[2 * i + 1]),
                                (const void *)(pixels + 4 * first_pixels[2 * i]));
        const __m256i high = _mm256_and_si256(
            _mm256_mullo_epi16(
                _mm256_shuffle_epi8(words, _mm256_loadu_si256((const void *)picks[i].bytes)),
                _mm256_loadu_si256((const void *)picks[i].factors)),
            _mm256_set1_epi16(-64));
        /* What kernel_widen has in the low six bits. */
        const __m256i low =
            _mm256_mulhrs_epi16(_mm256_srli_epi16(high, 6), _mm256_set1_epi16(2018));
        _mm256_storeu_si256((void *)(out + 32 * i),
                            _mm256_shuffle_epi8(_mm256_or_si256(high, low), big_endian));
    }
}

/* The highest 10-bit code of each pixel. */
static CPU_INLINE_AVX2 __m256i brightest_codes(const uint8_t *pixels)
{
    const __m256i words = _mm256_loadu_si256((const void *)pixels);
    /* Each code is at the top in turn, where the bits below it do not matter. */
    return _mm256_srli_epi32(_mm256_max_epu32(_mm256_max_epu32(_mm256_slli_epi32(words, 2),
                                                               _mm256_slli_epi32(words, 12)),
                                              _mm256_slli_epi32(words, 22)),
                             22);
}

static CPU_INLINE_AVX2 uint64_t add_sixteen(uint64_t sum, const uint32_t *levels,
                                            const uint16_t *codes)
{
    for (size_t i = 0; i < 16; i += 2) {
        sum += levels[codes[i]] + levels[codes[i + 1]]; /* at most 2^31 */
        __asm__("" : "+r"(sum));                        /* the compiler's vectors would be slower */
    }
    return sum;
}

/* The first code whose level is near the peak. Levels rise with their codes. */
static uint32_t first_near_peak(const uint32_t *levels)
{
    uint32_t code = 0;
    for (uint32_t step = 512; step > 0; step /= 2)
        code += levels[code + step - 1] > LEVEL_NEAR_PEAK ? 0 : step;
    return code;
}

static CPU_TARGET_AVX2 void pq_10_bit(const struct kernel_plan *plan, const uint8_t *pixels,
                                      size_t count, uint8_t *out, struct tally *tally)
{
    enum { ROUND_LIMIT = INT16_MAX };
    struct sample_picks picks[3];
    if (plan->format->shifts[0] == 0)
        plan_picks(0, picks);
    else
        plan_picks(20, picks);
    const uint32_t *levels = plan->levels;
    const __m256i below_peak = _mm256_set1_epi16((int16_t)(first_near_peak(levels) - 1));
    while (count >= 16) {
        uint16_t codes[16] = {0}; /* of the round before; the first code has no light */
        __m256i highest = _mm256_setzero_si256();
        __m256i near_peak = _mm256_setzero_si256();
        uint64_t sum = 0;
        for (size_t round = 0; round < ROUND_LIMIT && count >= 16; round++) {
            const __m256i brightest =
                _mm256_packus_epi32(brightest_codes(pixels), brightest_codes(pixels + 32));
            kernel_prefetch(pixels);
            sum = add_sixteen(sum, levels, codes);
            _mm256_storeu_si256((void *)codes, brightest);
            __asm__("" : "+m"(codes)); /* or the compiler extracts each from the register */
            highest = _mm256_max_epu16(highest, brightest);
            near_peak = _mm256_sub_epi16(near_peak, _mm256_cmpgt_epi16(brightest, below_peak));
            widen_sixteen(picks, pixels, out);
            count -= 16, pixels += 64, out += 96;
        }
        uint16_t lanes[2][16];
        _mm256_storeu_si256((void *)lanes[0], highest);
        _mm256_storeu_si256((void *)lanes[1], near_peak);
        struct tally part = {.level_sum = add_sixteen(sum, levels, codes)};
        uint16_t code = 0;
        for (size_t i = 0; i < 16; i++) {
            code = lanes[0][i] > code ? lanes[0][i] : code;
            part.near_peak += lanes[1][i];
        }
        part.level_max = levels[code];
        tally_merge(tally, &part);
    }
    if (count > 0)
        kernel_pq_any(plan, pixels, count, out, tally);
}

static CPU_TARGET_AVX2 void pq_16_bit(const struct kernel_plan *plan, const uint8_t *pixels,
                                      size_t count, uint8_t *out, struct tally *tally)
{
    const __m256i low_half = _mm256_set1_epi32(0xFFFF);
    struct lane_tally lanes = {0};
    for (; count >= 8; count -= 8, pixels += 64, out += 48) {
        kernel_prefetch(pixels);
        const __m256 first = _mm256_loadu2_m128((const void *)(pixels + 32), (const void *)pixels);
        const __m256 second =
            _mm256_loadu2_m128((const void *)(pixels + 48), (const void *)(pixels + 16));
        const __m256i red_green = _mm256_castps_si256(_mm256_shuffle_ps(first, second, 0x88));
        const __m256i blue = _mm256_castps_si256(_mm256_shuffle_ps(first, second, 0xDD));
        const __m256i brightest =
            _mm256_max_epu16(_mm256_max_epu16(red_green, _mm256_srli_epi32(red_green, 16)), blue);
        add_levels(&lanes, _mm256_i32gather_epi32((const void *)plan->levels,
                                                  _mm256_and_si256(brightest, low_half), 4));
        store_pixels(red_green, blue, out);
    }
    fold_lanes(&lanes, tally);
    if (count > 0)
        kernel_pq_any(plan, pixels, count, out, tally);
}

/* A channel of eight pixels. The upper half of a float's bits is its place in the PQ table. */
union lanes {
    __m256 floats;
    __m256i words;
    uint16_t halves[16];
};

static CPU_INLINE_AVX2 __m256i pq_codes(const uint32_t *table, const union lanes *light)
{
    const __m256i entry = look_up(table, light->halves + 1, PQ_TABLE_FIRST_BITS >> 16);
    const __m256i rise = _mm256_and_si256(entry, _mm256_set1_epi32((1 << PQ_TABLE_RISE_BITS) - 1));
    return _mm256_srli_epi32(_mm256_add_epi32(_mm256_srli_epi32(entry, PQ_TABLE_RISE_BITS),
                                              _mm256_mulhi_epu16(rise, light->words)),
                             PQ_TABLE_FRACTION_BITS);
}

static CPU_INLINE_AVX2 __m256 matrix_row(const float row[3], const __m256 in[3])
{
    return _mm256_add_ps(_mm256_add_ps(_mm256_mul_ps(_mm256_set1_ps(row[0]), in[0]),
                                       _mm256_mul_ps(_mm256_set1_ps(row[1]), in[1])),
                         _mm256_mul_ps(_mm256_set1_ps(row[2]), in[2]));
}

static CPU_INLINE_AVX2 __m256 within_table(__m256 light)
{
    return _mm256_min_ps(_mm256_max_ps(light, _mm256_set1_ps(PQ_TABLE_FIRST_LIGHT)),
                         _mm256_set1_ps(1));
}

/* Measures BT.2020 light, and brings it within the table. Returns a bit for each pixel that floats
 * are too coarse for. */
static CPU_INLINE_AVX2 uint8_t measure_light(union lanes light[3], struct lane_tally *lanes)
{
    const __m256 r = light[0].floats;
    const __m256 g = light[1].floats;
    const __m256 b = light[2].floats;
    const __m256 below =
        _mm256_xor_ps(_mm256_min_ps(_mm256_min_ps(r, g), b), _mm256_set1_ps(-0.0F));
    const __m256 high = _mm256_max_ps(_mm256_max_ps(r, g), b);
    const __m256 visible = _mm256_min_ps(high, _mm256_set1_ps(1));
    const __m256 easy =
        _mm256_cmp_ps(_mm256_max_ps(high, below),
                      _mm256_mul_ps(_mm256_set1_ps(KERNEL_FLOAT_RANGE), visible), _CMP_LE_OQ);
    const __m256 clipped = _mm256_or_ps(
        _mm256_cmp_ps(below, _mm256_mul_ps(high, _mm256_set1_ps(KERNEL_CLIP_TOLERANCE)),
                      _CMP_GT_OQ),
        _mm256_cmp_ps(high, _mm256_set1_ps(1 + KERNEL_CLIP_TOLERANCE), _CMP_GT_OQ));
    lanes->clipped =
        _mm256_sub_epi32(lanes->clipped, _mm256_castps_si256(_mm256_and_ps(clipped, easy)));
    add_levels(lanes, _mm256_cvttps_epi32(_mm256_mul_ps(_mm256_and_ps(visible, easy),
                                                        _mm256_set1_ps((float)LEVEL_PEAK))));
    for (size_t c = 0; c < 3; c++)
        light[c].floats = within_table(light[c].floats);
    return (uint8_t)~_mm256_movemask_ps(easy);
}

static CPU_INLINE_AVX2 void apply_matrix(const struct kernel_plan *plan, const __m256 linear[3],
                                         union lanes light[3])
{
    for (size_t c = 0; c < 3; c++)
        light[c].floats = matrix_row(plan->matrix[c], linear);
}

static CPU_INLINE_AVX2 void light_of_codes(const struct kernel_plan *plan, const uint8_t *pixels,
                                           size_t groups, union lanes light[][3])
{
    const struct pixel_format_info format = *plan->format;
    for (size_t i = 0; i < groups; i++)
        for (size_t c = 0; c < 3; c++)
            light[i][c].words =
                channel_codes(&format, _mm256_loadu_si256((const void *)(pixels + 32 * i)), c);
    for (size_t i = 0; i < groups; i++) {
        __m256 linear[3];
        kernel_prefetch(pixels + 32 * i);
        for (size_t c = 0; c < 3; c++)
            linear[c] = _mm256_castsi256_ps(look_up(plan->curve, light[i][c].halves, 0));
        apply_matrix(plan, linear, light[i]);
    }
}

static CPU_INLINE_AVX2 void light_of_halves(const struct kernel_plan *plan, const uint8_t *pixels,
                                            size_t groups, union lanes light[][3])
{
    /* Two pixels a 128-bit lane, sorted to RRGGBBAA. */
    const __m256i by_channel = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15));
    for (size_t i = 0; i < groups; i++, pixels += 64) {
        kernel_prefetch(pixels);
        const __m256i first = _mm256_shuffle_epi8(
            _mm256_loadu2_m128i((const void *)(pixels + 32), (const void *)pixels), by_channel);
        const __m256i second = _mm256_shuffle_epi8(
            _mm256_loadu2_m128i((const void *)(pixels + 48), (const void *)(pixels + 16)),
            by_channel);
        const __m256i red_green =
            _mm256_permute4x64_epi64(_mm256_unpacklo_epi32(first, second), 0xD8);
        const __m256i blue = _mm256_permute4x64_epi64(_mm256_unpackhi_epi32(first, second), 0xD8);
        const __m256 linear[3] = {
            _mm256_cvtph_ps(_mm256_castsi256_si128(red_green)),
            _mm256_cvtph_ps(_mm256_extracti128_si256(red_green, 1)),
            _mm256_cvtph_ps(_mm256_castsi256_si128(blue)),
        };
        apply_matrix(plan, linear, light[i]);
    }
}

/* For four-byte pixels with a curve, and for linear half-floats. */
static CPU_TARGET_AVX2 void through_light(const struct kernel_plan *plan, const uint8_t *pixels,
                                          size_t count, uint8_t *out, struct tally *tally)
{
    const size_t size = plan->format->size;
    const uint32_t *table = plan->pq_table;
    struct lane_tally lanes = {0};
    while (count >= 8) {
        const size_t groups = (count < PIECE ? count : PIECE) / 8;
        union lanes light[PIECE / 8][3];
        uint8_t hard[PIECE / 8];
        if (size == 4)
            light_of_codes(plan, pixels, groups, light);
        else
            light_of_halves(plan, pixels, groups, light);
        for (size_t i = 0; i < groups; i++)
            hard[i] = measure_light(light[i], &lanes);
        for (size_t i = 0; i < groups; i++)
            store_pixels(_mm256_or_si256(pq_codes(table, &light[i][0]),
                                         _mm256_slli_epi32(pq_codes(table, &light[i][1]), 16)),
                         pq_codes(table, &light[i][2]), out + 48 * i);
        for (size_t i = 0; i < groups; i++, count -= 8, pixels += 8 * size, out += 48) {
            for (uint32_t left = hard[i]; left; left &= left - 1) {
                const size_t lane = (size_t)__builtin_ctz(left);
                kernel_exact_pixel(plan, pixels + lane * size, out + lane * 6, tally);
            }
        }
    }
    fold_lanes(&lanes, tally);
    if (count > 0)
        kernel_curve_any(plan, pixels, count, out, tally);
}

void kernels_override_avx2(struct kernels *kernels)
{
    kernels->pq_10_bit = pq_10_bit;
    kernels->pq_16_bit = pq_16_bit;
    kernels->curve_32_bit = through_light;
    kernels->linear_half = through_light;
}

#else

void kernels_override_avx2(struct kernels *kernels)
{
    (void)kernels;
}

#endif
