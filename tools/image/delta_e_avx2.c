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

/* The bits of a cone's light, counted from the start of the table. */
static AVX2_INLINE void store_place(int32_t *places, __m256 r, __m256 g, __m256 b)
{
    const __m256 cone = times(1.0F / 4096, _mm256_add_ps(_mm256_add_ps(r, g), b));
    const __m256i first = _mm256_set1_epi32(DELTA_E_FIRST_BITS);
    _mm256_storeu_si256(
        (void *)places,
        _mm256_sub_epi32(_mm256_max_epi32(_mm256_castps_si256(cone), first), first));
}

static AVX2_INLINE void find_places(const float *nits, size_t at, int32_t places[3][BLOCK])
{
    const __m256 rgbr = load_clipped(nits, nits + 12);
    const __m256 gbrg = load_clipped(nits + 4, nits + 16);
    const __m256 brgb = load_clipped(nits + 8, nits + 20);
    const __m256 rgrg = _mm256_shuffle_ps(gbrg, brgb, _MM_SHUFFLE(2, 1, 3, 2));
    const __m256 gbgb = _mm256_shuffle_ps(rgbr, gbrg, _MM_SHUFFLE(1, 0, 2, 1));
    const __m256 r = _mm256_shuffle_ps(rgbr, rgrg, _MM_SHUFFLE(2, 0, 3, 0));
    const __m256 g = _mm256_shuffle_ps(gbgb, rgrg, _MM_SHUFFLE(3, 1, 2, 0));
    const __m256 b = _mm256_shuffle_ps(gbgb, brgb, _MM_SHUFFLE(3, 0, 3, 1));
    store_place(places[0] + at, times(1688, r), times(2146, g), times(262, b));
    store_place(places[1] + at, times(683, r), times(2951, g), times(462, b));
    store_place(places[2] + at, times(99, r), times(309, g), times(3688, b));
}

/* Those of a lane and of the one four above it. This beats three gathers. */
static AVX2_INLINE __m256 load_segments(const struct delta_e_table *table, const int32_t *place)
{
    return _mm256_loadu2_m128((const void *)&table->segments[place[4] >> DELTA_E_FRACTION_BITS],
                              (const void *)&table->segments[place[0] >> DELTA_E_FRACTION_BITS]);
}

static AVX2_INLINE __m256i signals_at(const struct delta_e_table *table, const int32_t *places)
{
    const __m256 a = load_segments(table, places);
    const __m256 b = load_segments(table, places + 1);
    const __m256 c = load_segments(table, places + 2);
    const __m256 d = load_segments(table, places + 3);
    const __m256 ab = _mm256_unpacklo_ps(a, b);
    const __m256 cd = _mm256_unpacklo_ps(c, d);
    const __m256 start = _mm256_shuffle_ps(ab, cd, _MM_SHUFFLE(1, 0, 1, 0));
    const __m256 slope = _mm256_shuffle_ps(ab, cd, _MM_SHUFFLE(3, 2, 3, 2));
    const __m256 bend = _mm256_shuffle_ps(_mm256_unpackhi_ps(a, b), _mm256_unpackhi_ps(c, d),
                                          _MM_SHUFFLE(1, 0, 1, 0));
    const __m256 along =
        _mm256_cvtepi32_ps(_mm256_and_si256(_mm256_loadu_si256((const void *)places),
                                            _mm256_set1_epi32((1 << DELTA_E_FRACTION_BITS) - 1)));
    const __m256 rise = _mm256_mul_ps(along, _mm256_add_ps(slope, _mm256_mul_ps(along, bend)));
    return _mm256_add_epi32(_mm256_castps_si256(start), _mm256_cvttps_epi32(rise));
}

struct points {
    __m256 i, t, p;
};

static AVX2_INLINE struct points points_at(const struct delta_e_table *table,
                                           int32_t places[3][BLOCK], size_t at)
{
    const __m256i m = signals_at(table, places[1] + at);
    const __m256 l = _mm256_cvtepi32_ps(_mm256_sub_epi32(signals_at(table, places[0] + at), m));
    const __m256 s = _mm256_cvtepi32_ps(_mm256_sub_epi32(signals_at(table, places[2] + at), m));
    return (struct points){
        times(DELTA_E_SCALE, _mm256_add_ps(times(2048, l), times(4096, _mm256_cvtepi32_ps(m)))),
        times(DELTA_E_SCALE / 2, _mm256_add_ps(times(6610, l), times(7003, s))),
        times(DELTA_E_SCALE, _mm256_sub_ps(times(17933, l), times(543, s))),
    };
}

static AVX2_INLINE __m256 squared_gap(__m256 a, __m256 b)
{
    const __m256 gap = _mm256_sub_ps(a, b);
    return _mm256_mul_ps(gap, gap);
}

static AVX2 size_t measure(const struct delta_e_table *table, const float *first,
                           const float *second, size_t count, float *delta_e)
{
    count -= count % LANES;
    for (size_t done = 0; done < count; done += BLOCK) {
        const size_t size = count - done < BLOCK ? count - done : BLOCK;
        int32_t places[2][3][BLOCK];
        for (size_t i = 0; i < size; i += LANES) {
            find_places(first + 3 * (done + i), i, places[0]);
            find_places(second + 3 * (done + i), i, places[1]);
        }
        for (size_t i = 0; i < size; i += LANES) {
            const struct points a = points_at(table, places[0], i);
            const struct points b = points_at(table, places[1], i);
            const __m256 sum = _mm256_add_ps(squared_gap(a.i, b.i), squared_gap(a.t, b.t));
            _mm256_storeu_ps(delta_e + done + i,
                             _mm256_sqrt_ps(_mm256_add_ps(sum, squared_gap(a.p, b.p))));
        }
    }
    return count;
}

delta_e_kernel *delta_e_avx2_kernel(void)
{
    return cpu_has_avx2() ? measure : NULL;
}

#else

delta_e_kernel *delta_e_avx2_kernel(void)
{
    return NULL;
}

#endif
