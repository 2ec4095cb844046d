/* Eight pixels at a time. Each float operation mirrors one in kernels.c, in the same order. */
#include "core/color/kernels_avx2.h"

#ifdef __x86_64__

#include <immintrin.h>

#include "core/base/cpu.h"

#define AVX2 CPU_TARGET_AVX2
#define AVX2_INLINE AVX2 __attribute__((always_inline)) inline

struct lane_tally {
    __m256i sum_pairs, sum_odd, max, near_peak, clipped;
};

static AVX2_INLINE void add_levels(struct lane_tally *lanes, __m256i levels)
{
    lanes->sum_pairs = _mm256_add_epi64(lanes->sum_pairs, levels);
    lanes->sum_odd = _mm256_add_epi64(lanes->sum_odd, _mm256_srli_epi64(levels, 32));
    lanes->max = _mm256_max_epi32(lanes->max, levels);
    lanes->near_peak = _mm256_sub_epi32(
        lanes->near_peak, _mm256_cmpgt_epi32(levels, _mm256_set1_epi32(LEVEL_NEAR_PEAK)));
}

static AVX2_INLINE void fold_lanes(const struct lane_tally *lanes, struct tally *tally)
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
    for (size_t i = 0; i < 8; i++)
        tally_merge(tally,
                    &(struct tally){i < 4 ? sums[i] : 0, max[i], 0, clipped[i], near_peak[i]});
}

/* Takes red below green in each 32-bit lane of `red_green`, and blue low in those of `blue`. */
static AVX2_INLINE void store_pixels(__m256i red_green, __m256i blue, uint8_t *out)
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

static AVX2_INLINE __m256i look_up(const void *table, __m256i indices)
{
    return _mm256_i32gather_epi32(table, indices, 4);
}

static AVX2_INLINE __m256i channel_codes(const struct pixel_format_info *format, __m256i words,
                                         size_t channel)
{
    return _mm256_and_si256(
        _mm256_srlv_epi32(words, _mm256_set1_epi32((int32_t)format->shifts[channel])),
        _mm256_set1_epi32((1 << format->bits) - 1));
}

/* kernel_widen for 10-bit codes in 16-bit lanes. */
static AVX2_INLINE __m256i widen_10_bit(__m256i codes)
{
    return _mm256_add_epi16(_mm256_slli_epi16(codes, 6),
                            _mm256_mulhrs_epi16(codes, _mm256_set1_epi16(2018)));
}

static AVX2 void pq_10_bit(const struct kernel_plan *plan, const uint8_t *pixels, size_t count,
                           uint8_t *out, struct tally *tally)
{
    const struct pixel_format_info format = *plan->format;
    const uint32_t *levels = plan->levels;
    struct lane_tally lanes = {0};
    for (; count >= 8; count -= 8, pixels += 32, out += 48) {
        const __m256i words = _mm256_loadu_si256((const void *)pixels);
        const __m256i r = channel_codes(&format, words, 0);
        const __m256i g = channel_codes(&format, words, 1);
        const __m256i b = channel_codes(&format, words, 2);
        add_levels(&lanes, look_up(levels, _mm256_max_epi32(_mm256_max_epi32(r, g), b)));
        store_pixels(widen_10_bit(_mm256_or_si256(r, _mm256_slli_epi32(g, 16))), widen_10_bit(b),
                     out);
    }
    fold_lanes(&lanes, tally);
    kernel_pq_any(plan, pixels, count, out, tally);
}

static AVX2_INLINE __m256i pq_codes(const uint32_t *table, __m256 light)
{
    const __m256i bits = _mm256_castps_si256(_mm256_min_ps(
        _mm256_max_ps(light, _mm256_set1_ps(PQ_TABLE_FIRST_LIGHT)), _mm256_set1_ps(1)));
    const __m256i entry = look_up(
        table,
        _mm256_srli_epi32(_mm256_sub_epi32(bits, _mm256_set1_epi32(PQ_TABLE_FIRST_BITS)), 16));
    const __m256i rise = _mm256_and_si256(entry, _mm256_set1_epi32((1 << PQ_TABLE_RISE_BITS) - 1));
    return _mm256_srli_epi32(_mm256_add_epi32(_mm256_srli_epi32(entry, PQ_TABLE_RISE_BITS),
                                              _mm256_mulhi_epu16(rise, bits)),
                             PQ_TABLE_FRACTION_BITS);
}

static AVX2_INLINE __m256 matrix_row(const float row[3], const __m256 in[3])
{
    return _mm256_add_ps(_mm256_add_ps(_mm256_mul_ps(_mm256_set1_ps(row[0]), in[0]),
                                       _mm256_mul_ps(_mm256_set1_ps(row[1]), in[1])),
                         _mm256_mul_ps(_mm256_set1_ps(row[2]), in[2]));
}

static AVX2_INLINE void encode_linear(const struct kernel_plan *plan, const __m256 linear[3],
                                      const uint8_t *pixels, uint8_t *out, struct lane_tally *lanes,
                                      struct tally *tally)
{
    const __m256 r = matrix_row(plan->matrix[0], linear);
    const __m256 g = matrix_row(plan->matrix[1], linear);
    const __m256 b = matrix_row(plan->matrix[2], linear);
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
    const uint32_t *table = plan->pq_table;
    store_pixels(_mm256_or_si256(pq_codes(table, r), _mm256_slli_epi32(pq_codes(table, g), 16)),
                 pq_codes(table, b), out);
    for (uint32_t hard = (uint32_t)_mm256_movemask_ps(easy) ^ 0xFF; hard; hard &= hard - 1) {
        const size_t lane = (size_t)__builtin_ctz(hard);
        kernel_exact_pixel(plan, pixels + lane * plan->format->size, out + lane * 6, tally);
    }
}

static AVX2 void curve_32_bit(const struct kernel_plan *plan, const uint8_t *pixels, size_t count,
                              uint8_t *out, struct tally *tally)
{
    const struct pixel_format_info format = *plan->format;
    struct lane_tally lanes = {0};
    for (; count >= 8; count -= 8, pixels += 32, out += 48) {
        const __m256i words = _mm256_loadu_si256((const void *)pixels);
        const __m256 linear[3] = {
            _mm256_castsi256_ps(look_up(plan->curve, channel_codes(&format, words, 0))),
            _mm256_castsi256_ps(look_up(plan->curve, channel_codes(&format, words, 1))),
            _mm256_castsi256_ps(look_up(plan->curve, channel_codes(&format, words, 2))),
        };
        encode_linear(plan, linear, pixels, out, &lanes, tally);
    }
    fold_lanes(&lanes, tally);
    kernel_curve_any(plan, pixels, count, out, tally);
}

static AVX2 void linear_half(const struct kernel_plan *plan, const uint8_t *pixels, size_t count,
                             uint8_t *out, struct tally *tally)
{
    /* Two pixels a 128-bit lane, sorted to RRGGBBAA. */
    const __m256i by_channel = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15));
    const __m256i in_order = _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);
    struct lane_tally lanes = {0};
    for (; count >= 8; count -= 8, pixels += 64, out += 48) {
        const __m256i first =
            _mm256_shuffle_epi8(_mm256_loadu_si256((const void *)pixels), by_channel);
        const __m256i second =
            _mm256_shuffle_epi8(_mm256_loadu_si256((const void *)(pixels + 32)), by_channel);
        const __m256i low = _mm256_permutevar8x32_epi32(first, in_order);
        const __m256i high = _mm256_permutevar8x32_epi32(second, in_order);
        const __m256i red_blue = _mm256_unpacklo_epi64(low, high);
        const __m256i green_alpha = _mm256_unpackhi_epi64(low, high);
        const __m256 linear[3] = {
            _mm256_cvtph_ps(_mm256_castsi256_si128(red_blue)),
            _mm256_cvtph_ps(_mm256_castsi256_si128(green_alpha)),
            _mm256_cvtph_ps(_mm256_extracti128_si256(red_blue, 1)),
        };
        encode_linear(plan, linear, pixels, out, &lanes, tally);
    }
    fold_lanes(&lanes, tally);
    kernel_curve_any(plan, pixels, count, out, tally);
}

void kernels_override_avx2(struct kernels *kernels)
{
    kernels->pq_10_bit = pq_10_bit;
    kernels->curve_32_bit = curve_32_bit;
    kernels->linear_half = linear_half;
}

#else

void kernels_override_avx2(struct kernels *kernels)
{
    (void)kernels;
}

#endif
