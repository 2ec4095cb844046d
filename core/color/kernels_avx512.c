/* Sixteen pixels at a time. The other kernels wait for their tables, and gain nothing from it. */
#include "core/color/kernels_avx512.h"

#ifdef __x86_64__

#include <immintrin.h>

#include "core/base/cpu.h"

enum { LANES = 16 };

/* The highest 10-bit code of each pixel. */
static CPU_INLINE_AVX512 __m512i brightest_codes(__m512i words)
{
    /* Each code is at the top in turn, where the bits below it do not matter. */
    return _mm512_srli_epi32(_mm512_max_epu32(_mm512_max_epu32(_mm512_slli_epi32(words, 2),
                                                               _mm512_slli_epi32(words, 12)),
                                              _mm512_slli_epi32(words, 22)),
                             22);
}

/* Neighbours are mostly alike, and then two vectors hold all the levels that they need. */
static CPU_INLINE_AVX512 __m512i levels_of(const uint32_t *table, __m512i codes)
{
    enum { WINDOW = 2 * LANES, LAST_START = 1024 - WINDOW };
    const int32_t centred = _mm_cvtsi128_si32(_mm512_castsi512_si128(codes)) - WINDOW / 2;
    const int32_t start = centred < 0 ? 0 : centred < LAST_START ? centred : LAST_START;
    const __m512i places = _mm512_sub_epi32(codes, _mm512_set1_epi32(start));
    if (_mm512_test_epi32_mask(places, _mm512_set1_epi32(-WINDOW)))
        return _mm512_i32gather_epi32(codes, table, 4);
    return _mm512_permutex2var_epi32(_mm512_loadu_si512(table + start), places,
                                     _mm512_loadu_si512(table + start + LANES));
}

/* How to pick 32 10-bit samples from sixteen pixels: the two bytes that hold each, and the shift
 * that brings it to their bottom. */
struct sample_picks {
    uint16_t bytes[32], shifts[32];
};

/* Thirty-two pixels are three times 32 samples, and each third is loaded eight pixels on. */
static CPU_INLINE_AVX512 void plan_picks(uint32_t red_shift, struct sample_picks picks[3])
{
    const uint32_t shifts[3] = {red_shift, 10, 20 - red_shift};
#pragma GCC unroll 96
    for (size_t sample = 0; sample < 96; sample++) {
        const uint32_t shift = shifts[sample % 3];
        const size_t byte = 4 * (sample / 3 - sample / 32 * 8) + shift / 8;
        picks[sample / 32].bytes[sample % 32] = (uint16_t)(byte | (byte + 1) << 8);
        picks[sample / 32].shifts[sample % 32] = shift % 8;
    }
}

static CPU_INLINE_AVX512 __m512i widened(const struct sample_picks *picks, __m512i words)
{
    const __m512i codes =
        _mm512_srlv_epi16(_mm512_permutexvar_epi8(_mm512_loadu_si512(picks->bytes), words),
                          _mm512_loadu_si512(picks->shifts)) &
        _mm512_set1_epi16(1023);
    /* The product is what kernel_widen has in the low six bits. */
    const __m512i wide =
        _mm512_slli_epi16(codes, 6) | _mm512_mulhrs_epi16(codes, _mm512_set1_epi16(2018));
    return _mm512_shldi_epi16(wide, wide, 8);
}

static CPU_TARGET_AVX512 void pq_10_bit(const struct kernel_plan *plan, const uint8_t *pixels,
                                        size_t count, uint8_t *out, struct tally *tally)
{
    struct sample_picks picks[3];
    if (plan->format->shifts[0] == 0)
        plan_picks(0, picks);
    else
        plan_picks(20, picks);
    const uint32_t *table = plan->levels;
    const __m512i near_peak = _mm512_set1_epi32(LEVEL_NEAR_PEAK);
    __m512i sum_pairs = _mm512_setzero_si512();
    __m512i sum_odd = sum_pairs;
    __m512i max = sum_pairs;
    struct tally part = {0};
    for (; count >= 2 * LANES; count -= 2 * LANES, pixels += 128, out += 192) {
        for (size_t i = 0; i < 2; i++) {
            kernel_prefetch(pixels + 64 * i);
            const __m512i levels =
                levels_of(table, brightest_codes(_mm512_loadu_si512(pixels + 64 * i)));
            sum_pairs = _mm512_add_epi64(sum_pairs, levels);
            sum_odd = _mm512_add_epi64(sum_odd, _mm512_srli_epi64(levels, 32));
            max = _mm512_max_epi32(max, levels);
            part.near_peak +=
                (uint32_t)__builtin_popcount(_mm512_cmpgt_epi32_mask(levels, near_peak));
        }
        for (size_t i = 0; i < 3; i++)
            _mm512_storeu_si512(out + 64 * i,
                                widened(&picks[i], _mm512_loadu_si512(pixels + 32 * i)));
    }
    /* A pair holds even + odd * 2^32, modulo 2^64. */
    const __m512i sum_even = _mm512_sub_epi64(sum_pairs, _mm512_slli_epi64(sum_odd, 32));
    part.level_sum = (uint64_t)_mm512_reduce_add_epi64(_mm512_add_epi64(sum_even, sum_odd));
    part.level_max = (uint32_t)_mm512_reduce_max_epi32(max);
    tally_merge(tally, &part);
    if (count > 0)
        kernel_pq_any(plan, pixels, count, out, tally);
}

void kernels_override_avx512(struct kernels *kernels)
{
    kernels->pq_10_bit = pq_10_bit;
}

#else

void kernels_override_avx512(struct kernels *kernels)
{
    (void)kernels;
}

#endif
