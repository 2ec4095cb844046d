/* Each step is that of delta_e.c, in the same order, on eight pixels with AVX2 or on sixteen
 * with AVX-512. */
#include "core/base/cpu.h"
#include "core/color/color.h"
#include "tools/image/delta_e_table.h"

#ifdef __x86_64__

#include <immintrin.h>

enum { LANES = 8, WIDE_LANES = 16, BLOCK = 64 };

static CPU_INLINE_AVX2 __m256 times(float weight, __m256 value)
{
    return _mm256_mul_ps(_mm256_set1_ps(weight), value);
}

/* The maximum gives its second operand for a NaN. */
static CPU_INLINE_AVX2 __m256 load_clipped(const float *low, const float *high)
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
static CPU_INLINE_AVX2 void store_place(struct places *places, size_t cone, size_t at, __m256 r,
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

static CPU_INLINE_AVX2 void find_places(const float *nits, size_t at, struct places *places)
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
static CPU_INLINE_AVX2 __m256 load_segments(const struct delta_e_table *table,
                                            const uint32_t *offset)
{
    const uint8_t *bytes = (const void *)table->segments;
    return _mm256_loadu2_m128((const void *)(bytes + offset[4]), (const void *)(bytes + offset[0]));
}

static CPU_INLINE_AVX2 __m256i signals_at(const struct delta_e_table *table,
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

static CPU_INLINE_AVX2 void store_points(const struct delta_e_table *table,
                                         const struct places *places, size_t at,
                                         struct itp_row points)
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

static CPU_TARGET_AVX2 size_t to_itp(const struct delta_e_table *table, const float *nits,
                                     size_t count, struct itp_row points)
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

static CPU_INLINE_AVX2 __m256 squared_gap(const float *a, const float *b)
{
    const __m256 gap = _mm256_sub_ps(_mm256_loadu_ps(a), _mm256_loadu_ps(b));
    return _mm256_mul_ps(gap, gap);
}

static CPU_TARGET_AVX2 size_t of_points(struct itp_row first, struct itp_row second, size_t count,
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

/* Neighbouring pixels are mostly alike. Then all the entries that they need lie in a window of a
 * table, from which shuffles take them in a fraction of the time of sixteen loads. */
struct window {
    int32_t start;
    __m512i places;
};

/* False if the indices are too far apart. */
static CPU_INLINE_AVX512 bool find_window(__m512i indices, int32_t table_size, int32_t size,
                                          struct window *window)
{
    const int32_t centred = _mm_cvtsi128_si32(_mm512_extracti32x4_epi32(indices, 2)) - size / 2;
    window->start = centred < 0 ? 0 : centred < table_size - size ? centred : table_size - size;
    window->places = _mm512_sub_epi32(indices, _mm512_set1_epi32(window->start));
    return !_mm512_test_epi32_mask(window->places, _mm512_set1_epi32(-size));
}

static CPU_INLINE_AVX512 __m512 among_32(const void *entries, struct window window)
{
    const float *first = (const float *)entries + window.start;
    return _mm512_permutex2var_ps(_mm512_loadu_ps(first), window.places,
                                  _mm512_loadu_ps(first + WIDE_LANES));
}

static CPU_INLINE_AVX512 __m512 light_of(struct image_curve curve, __m512i codes)
{
    struct window window;
    if (!find_window(codes, 1 << (16 - curve.spare_bits), 64, &window))
        return _mm512_i32gather_ps(codes, curve.nits, sizeof(float));
    return _mm512_mask_blend_ps(_mm512_test_epi32_mask(window.places, _mm512_set1_epi32(32)),
                                among_32(curve.nits, window), among_32(curve.nits + 32, window));
}

/* Those of a lane and of every fourth above it. */
static CPU_INLINE_AVX512 __m512 load_four_segments(const struct delta_e_table *table,
                                                   const uint32_t *index)
{
    __m512 four = _mm512_broadcast_f32x4(_mm_loadu_ps((const void *)&table->segments[index[0]]));
    four = _mm512_insertf32x4(four, _mm_loadu_ps((const void *)&table->segments[index[4]]), 1);
    four = _mm512_insertf32x4(four, _mm_loadu_ps((const void *)&table->segments[index[8]]), 2);
    return _mm512_insertf32x4(four, _mm_loadu_ps((const void *)&table->segments[index[12]]), 3);
}

/* The starts, the slopes and the bends. */
static CPU_INLINE_AVX512 void find_segments(const struct delta_e_table *table, __m512i indices,
                                            __m512 parts[3])
{
    struct window window;
    if (find_window(indices, DELTA_E_SEGMENT_COUNT, 32, &window)) {
        for (size_t part = 0; part < 3; part++)
            parts[part] = among_32(table->columns[part], window);
        return;
    }
    uint32_t stored[WIDE_LANES];
    _mm512_storeu_si512(stored, indices);
    __asm__("" : "+m"(stored)); /* or the compiler extracts each from the register */
    const __m512 a = load_four_segments(table, stored);
    const __m512 b = load_four_segments(table, stored + 1);
    const __m512 c = load_four_segments(table, stored + 2);
    const __m512 d = load_four_segments(table, stored + 3);
    const __m512 ab = _mm512_unpacklo_ps(a, b);
    const __m512 cd = _mm512_unpacklo_ps(c, d);
    parts[0] = _mm512_shuffle_ps(ab, cd, _MM_SHUFFLE(1, 0, 1, 0));
    parts[1] = _mm512_shuffle_ps(ab, cd, _MM_SHUFFLE(3, 2, 3, 2));
    parts[2] = _mm512_shuffle_ps(_mm512_unpackhi_ps(a, b), _mm512_unpackhi_ps(c, d),
                                 _MM_SHUFFLE(1, 0, 1, 0));
}

static CPU_INLINE_AVX512 __m512i signals_of(const struct delta_e_table *table, __m512 cone)
{
    const __m512i first = _mm512_set1_epi32(DELTA_E_FIRST_BITS);
    const __m512i bits =
        _mm512_sub_epi32(_mm512_max_epi32(_mm512_castps_si512(cone), first), first);
    const __m512 along =
        _mm512_cvtepi32_ps(bits & _mm512_set1_epi32((1 << DELTA_E_FRACTION_BITS) - 1));
    __m512 parts[3];
    find_segments(table, _mm512_srli_epi32(bits, DELTA_E_FRACTION_BITS), parts);
    return _mm512_add_epi32(_mm512_castps_si512(parts[0]),
                            _mm512_cvttps_epi32(along * (parts[1] + along * parts[2])));
}

static CPU_INLINE_AVX512 void find_cones(struct image_curve curve, const uint16_t *samples,
                                         float flare, __m512 cones[3])
{
    const __m512i reds =
        _mm512_setr_epi32(0, 3, 6, 9, 12, 15, 18, 21, 24, 27, 30, 33, 36, 39, 42, 45);
    const __m512i head = _mm512_loadu_si512(samples);
    const __m512i tail = _mm512_zextsi256_si512(_mm256_loadu_si256((const void *)(samples + 32)));
    __m512 rgb[3];
    for (int32_t c = 0; c < 3; c++) {
        const __m512i picked = _mm512_maskz_permutex2var_epi16(
            0x55555555, head, _mm512_add_epi32(reds, _mm512_set1_epi32(c)), tail);
        const __m512 nits = light_of(
            curve, _mm512_srlv_epi32(picked, _mm512_set1_epi32((int32_t)curve.spare_bits)));
        rgb[c] = _mm512_min_ps(_mm512_max_ps(nits + flare, _mm512_setzero_ps()),
                               _mm512_set1_ps((float)COLOR_PQ_PEAK_NITS));
    }
    cones[0] = 1688 / 4096.F * rgb[0] + 2146 / 4096.F * rgb[1] + 262 / 4096.F * rgb[2];
    cones[1] = 683 / 4096.F * rgb[0] + 2951 / 4096.F * rgb[1] + 462 / 4096.F * rgb[2];
    cones[2] = 99 / 4096.F * rgb[0] + 309 / 4096.F * rgb[1] + 3688 / 4096.F * rgb[2];
}

static CPU_TARGET_AVX512 size_t of_samples(const struct delta_e_table *table,
                                           struct image_curve curve, const uint16_t *samples,
                                           size_t count, float flare, struct itp_row points)
{
    count -= count % WIDE_LANES;
    for (size_t done = 0; done < count;) {
        const size_t groups = (count - done < 2 * BLOCK ? count - done : 2 * BLOCK) / WIDE_LANES;
        __m512 cones[2 * BLOCK / WIDE_LANES][3];
        for (size_t i = 0; i < groups; i++, samples += 3 * WIDE_LANES) {
            __builtin_prefetch((const void *)((uintptr_t)samples + 2048));
            __builtin_prefetch((const void *)((uintptr_t)samples + 2048 + 64));
            find_cones(curve, samples, flare, cones[i]);
        }
        for (size_t i = 0; i < groups; i++, done += WIDE_LANES) {
            const __m512i m = signals_of(table, cones[i][1]);
            const __m512 l =
                _mm512_cvtepi32_ps(_mm512_sub_epi32(signals_of(table, cones[i][0]), m));
            const __m512 s =
                _mm512_cvtepi32_ps(_mm512_sub_epi32(signals_of(table, cones[i][2]), m));
            _mm512_storeu_ps(points.axes[0] + done,
                             (2048 * l + 4096 * _mm512_cvtepi32_ps(m)) * DELTA_E_SCALE);
            _mm512_storeu_ps(points.axes[1] + done, (6610 * l + 7003 * s) * (DELTA_E_SCALE / 2));
            _mm512_storeu_ps(points.axes[2] + done, (17933 * l - 543 * s) * DELTA_E_SCALE);
        }
    }
    return count;
}

struct delta_e_kernels delta_e_vector_kernels(enum cpu_level level)
{
    if (level < CPU_AVX2)
        return (struct delta_e_kernels){0};
    return (struct delta_e_kernels){to_itp, of_points, level >= CPU_AVX512 ? of_samples : NULL};
}

#else

struct delta_e_kernels delta_e_vector_kernels(enum cpu_level level)
{
    (void)level;
    return (struct delta_e_kernels){0};
}

#endif
