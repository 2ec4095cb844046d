/* Each step is that of delta_e.c, in the same order, on eight pixels. */
#include "core/base/cpu.h"
#include "core/color/color.h"
#include "tools/image/delta_e_table.h"

#if defined(__x86_64__) || defined(__i386__)

#include <immintrin.h>

#define AVX2 __attribute__((target("avx2")))
#define AVX2_INLINE AVX2 __attribute__((always_inline)) inline

enum { LANES = 8, BLOCK = 64 };

static AVX2_INLINE __m256 times(float weight, __m256 value)
{
    return _mm256_mul_ps(_mm256_set1_ps(weight), value);
}

/* The maximum gives its second operand for a NaN. */
static AVX2_INLINE __m256 load_clipped(const float *low, const float *high)
{
    const __m256 above = _mm256_max_ps(_mm256_loadu2_m128(high, low), _mm256_setzero_ps());
    return _mm256_min_ps(above, _mm256_set1_ps((float)COLOR_PQ_PEAK_NITS));
}

/* Where the cones of some pixels lie in the table. */
struct places {
    uint32_t offsets[3][BLOCK]; /* of the segment, in bytes */
    float along[3][BLOCK];
};

/* The weights are divided by 4096 already, which changes no bit of light that is in the table. */
static AVX2_INLINE void store_place(struct places *places, size_t cone, size_t at, __m256 r,
                                    __m256 g, __m256 b)
{
    const __m256i first = _mm256_set1_epi32(DELTA_E_FIRST_BITS);
    const __m256i light = _mm256_castps_si256(_mm256_add_ps(_mm256_add_ps(r, g), b));
    const __m256i bits = _mm256_sub_epi32(_mm256_max_epi32(light, first), first);
    const __m256i fraction =
        _mm256_and_si256(bits, _mm256_set1_epi32((1 << DELTA_E_FRACTION_BITS) - 1));
    _Static_assert(sizeof(struct delta_e_segment) == 1 << 4, "an offset is an index, shifted");
    _mm256_storeu_si256((void *)&places->offsets[cone][at],
                        _mm256_slli_epi32(_mm256_srli_epi32(bits, DELTA_E_FRACTION_BITS), 4));
    _mm256_storeu_ps(&places->along[cone][at], _mm256_cvtepi32_ps(fraction));
}

static AVX2_INLINE void find_places(const float *nits, size_t at, struct places *places)
{
    const __m256 rgbr = load_clipped(nits, nits + 12);
    const __m256 gbrg = load_clipped(nits + 4, nits + 16);
    const __m256 brgb = load_clipped(nits + 8, nits + 20);
    const __m256 rgrg = _mm256_shuffle_ps(gbrg, brgb, _MM_SHUFFLE(2, 1, 3, 2));
    const __m256 gbgb = _mm256_shuffle_ps(rgbr, gbrg, _MM_SHUFFLE(1, 0, 2, 1));
    const __m256 r = _mm256_shuffle_ps(rgbr, rgrg, _MM_SHUFFLE(2, 0, 3, 0));
    const __m256 g = _mm256_shuffle_ps(gbgb, rgrg, _MM_SHUFFLE(3, 1, 2, 0));
    const __m256 b = _mm256_shuffle_ps(gbgb, brgb, _MM_SHUFFLE(3, 0, 3, 1));
    store_place(places, 0, at, times(1688 / 4096.F, r), times(2146 / 4096.F, g),
                times(262 / 4096.F, b));
    store_place(places, 1, at, times(683 / 4096.F, r), times(2951 / 4096.F, g),
                times(462 / 4096.F, b));
    store_place(places, 2, at, times(99 / 4096.F, r), times(309 / 4096.F, g),
                times(3688 / 4096.F, b));
}

/* Those of a lane and of the one four above it. This beats three gathers. */
static AVX2_INLINE __m256 load_segments(const struct delta_e_table *table, const uint32_t *offset)
{
    const uint8_t *bytes = (const void *)table->segments;
    return _mm256_loadu2_m128((const void *)(bytes + offset[4]), (const void *)(bytes + offset[0]));
}

static AVX2_INLINE __m256i signals_at(const struct delta_e_table *table,
                                      const struct places *places, size_t cone, size_t at)
{
    const uint32_t *offsets = &places->offsets[cone][at];
    const __m256 a = load_segments(table, offsets);
    const __m256 b = load_segments(table, offsets + 1);
    const __m256 c = load_segments(table, offsets + 2);
    const __m256 d = load_segments(table, offsets + 3);
    const __m256 ab = _mm256_unpacklo_ps(a, b);
    const __m256 cd = _mm256_unpacklo_ps(c, d);
    const __m256 start = _mm256_shuffle_ps(ab, cd, _MM_SHUFFLE(1, 0, 1, 0));
    const __m256 slope = _mm256_shuffle_ps(ab, cd, _MM_SHUFFLE(3, 2, 3, 2));
    const __m256 bend = _mm256_shuffle_ps(_mm256_unpackhi_ps(a, b), _mm256_unpackhi_ps(c, d),
                                          _MM_SHUFFLE(1, 0, 1, 0));
    const __m256 along = _mm256_loadu_ps(&places->along[cone][at]);
    const __m256 rise = _mm256_mul_ps(along, _mm256_add_ps(slope, _mm256_mul_ps(along, bend)));
    return _mm256_add_epi32(_mm256_castps_si256(start), _mm256_cvttps_epi32(rise));
}

static AVX2_INLINE void store_points(const struct delta_e_table *table, const struct places *places,
                                     size_t at, struct itp_row points)
{
    const __m256i m = signals_at(table, places, 1, at);
    const __m256 l = _mm256_cvtepi32_ps(_mm256_sub_epi32(signals_at(table, places, 0, at), m));
    const __m256 s = _mm256_cvtepi32_ps(_mm256_sub_epi32(signals_at(table, places, 2, at), m));
    _mm256_storeu_ps(
        points.axes[0] + at,
        times(DELTA_E_SCALE, _mm256_add_ps(times(2048, l), times(4096, _mm256_cvtepi32_ps(m)))));
    _mm256_storeu_ps(points.axes[1] + at,
                     times(DELTA_E_SCALE / 2, _mm256_add_ps(times(6610, l), times(7003, s))));
    _mm256_storeu_ps(points.axes[2] + at,
                     times(DELTA_E_SCALE, _mm256_sub_ps(times(17933, l), times(543, s))));
}

static AVX2 size_t to_itp(const struct delta_e_table *table, const float *nits, size_t count,
                          struct itp_row points)
{
    count -= count % LANES;
    for (size_t done = 0; done < count; done += BLOCK) {
        const size_t size = count - done < BLOCK ? count - done : BLOCK;
        struct places places;
        for (size_t i = 0; i < size; i += LANES)
            find_places(nits + 3 * (done + i), i, &places);
        for (size_t i = 0; i < size; i += LANES)
            store_points(table, &places, i, itp_row_from(points, done));
    }
    return count;
}

static AVX2_INLINE __m256 squared_gap(const float *a, const float *b)
{
    const __m256 gap = _mm256_sub_ps(_mm256_loadu_ps(a), _mm256_loadu_ps(b));
    return _mm256_mul_ps(gap, gap);
}

static AVX2 size_t of_points(struct itp_row first, struct itp_row second, size_t count,
                             float *delta_e)
{
    count -= count % LANES;
    for (size_t i = 0; i < count; i += LANES) {
        const __m256 sum = _mm256_add_ps(squared_gap(first.axes[0] + i, second.axes[0] + i),
                                         squared_gap(first.axes[1] + i, second.axes[1] + i));
        _mm256_storeu_ps(
            delta_e + i,
            _mm256_sqrt_ps(_mm256_add_ps(sum, squared_gap(first.axes[2] + i, second.axes[2] + i))));
    }
    return count;
}

const struct delta_e_kernels *delta_e_avx2_kernels(void)
{
    static const struct delta_e_kernels kernels = {to_itp, of_points};
    return cpu_has_avx2() ? &kernels : NULL;
}

#else

const struct delta_e_kernels *delta_e_avx2_kernels(void)
{
    return NULL;
}

#endif
