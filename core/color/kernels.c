#include "core/color/kernels.h"

#include <math.h>
#include <string.h>

#include "core/base/bytes.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "pixels are read as little-endian words");

static float larger(float a, float b)
{
    return a > b ? a : b;
}

static float smaller(float a, float b)
{
    return a < b ? a : b;
}

/* NaN gives 0. */
static double clip(double value)
{
    return value > 0 ? fmin(value, 1) : 0;
}

static uint32_t pq_code(const uint32_t *table, float light)
{
    light = smaller(larger(light, PQ_TABLE_FIRST_LIGHT), 1);
    uint32_t bits;
    memcpy(&bits, &light, sizeof bits);
    const uint32_t entry = table[(bits - PQ_TABLE_FIRST_BITS) >> 16];
    const uint32_t rise = entry & ((1U << PQ_TABLE_RISE_BITS) - 1);
    return ((entry >> PQ_TABLE_RISE_BITS) + (rise * (bits & 0xFFFF) >> 16)) >>
           PQ_TABLE_FRACTION_BITS;
}

/* Stores a pixel whose channels run from `low` to `high`, and tells whether it was clipped. */
static bool store_light(const struct kernel_plan *plan, const float light[3], float low, float high,
                        uint8_t *out, struct tally *tally)
{
    for (size_t c = 0; c < 3; c++)
        bytes_put16(out + 2 * c, pq_code(plan->pq_table, light[c]));
    tally_add_level(tally, (uint32_t)(smaller(larger(high, 0), 1) * (float)LEVEL_PEAK));
    return -low > larger(high, 0) * KERNEL_CLIP_TOLERANCE || high > 1 + KERNEL_CLIP_TOLERANCE;
}

void kernel_exact_pixel(const struct kernel_plan *plan, const uint8_t *pixel, uint8_t *out,
                        struct tally *tally)
{
    uint32_t codes[3];
    double exact[3];
    bool finite = true;
    kernel_unpack(plan->format, pixel, codes);
    for (size_t c = 0; c < 3; c++) {
        exact[c] = color_to_linear(plan->transfer, pixel_format_signal(plan->format, codes[c]));
        finite = finite && isfinite(exact[c]);
    }
    const double gain = plan->transfer == TRANSFER_HLG ? color_hlg_gain(exact) : 1;
    color_matrix_apply(&plan->exact_matrix, exact, exact);
    float light[3];
    for (size_t c = 0; c < 3; c++)
        light[c] = isnan(exact[c] * gain) ? 0 : (float)(exact[c] * gain);
    const float low = smaller(smaller(light[0], light[1]), light[2]);
    const float high = larger(larger(light[0], light[1]), light[2]);
    const bool clipped = store_light(plan, light, low, high, out, tally);
    tally->not_finite += !finite;
    tally->clipped += finite && clipped;
}

void kernel_curve_any(const struct kernel_plan *plan, const uint8_t *pixels, size_t count,
                      uint8_t *out, struct tally *tally)
{
    const struct pixel_format_info format = *plan->format;
    struct tally sum = {0};
    for (size_t i = 0; i < count; i++, pixels += format.size, out += 6) {
        uint32_t codes[3];
        kernel_unpack(&format, pixels, codes);
        float r = plan->curve[codes[0]];
        float g = plan->curve[codes[1]];
        float b = plan->curve[codes[2]];
        if (plan->transfer == TRANSFER_HLG) {
            const float gain = (float)color_hlg_gain((double[]){(double)r, (double)g, (double)b});
            r *= gain;
            g *= gain;
            b *= gain;
        }
        float light[3];
        for (size_t c = 0; c < 3; c++)
            light[c] = plan->matrix[c][0] * r + plan->matrix[c][1] * g + plan->matrix[c][2] * b;
        /* An input that is not finite leaves no channel finite, and so fails the test. */
        const float low = smaller(smaller(light[0], light[1]), light[2]);
        const float high = larger(larger(light[0], light[1]), light[2]);
        if (larger(high, -low) <= KERNEL_FLOAT_RANGE * smaller(high, 1))
            sum.clipped += store_light(plan, light, low, high, out, &sum);
        else
            kernel_exact_pixel(plan, pixels, out, &sum);
    }
    tally_merge(tally, &sum);
}

/* Copies a pixel of half-floats with its colours held to 0..1, and tells whether one moved. */
static bool bound_halves(const uint8_t *pixel, uint16_t halves[4], bool *finite)
{
    enum { ONE = 0x3C00, INFINITE = 0x7C00, SIGN = 0x8000 };
    bool moved = false;
    memcpy(halves, pixel, 4 * sizeof *halves);
    *finite = true;
    for (size_t c = 0; c < 3; c++) {
        const uint32_t size = halves[c] & (SIGN - 1);
        *finite = *finite && size < INFINITE;
        if (halves[c] > ONE && size > 0 && size <= INFINITE) {
            halves[c] = halves[c] & SIGN ? 0 : ONE;
            moved = true;
        }
    }
    return moved;
}

static void bounded_half(const struct kernel_plan *plan, const uint8_t *pixels, size_t count,
                         uint8_t *out, struct tally *tally)
{
    size_t done = 0;
    for (size_t i = 0; i < count; i++) {
        uint16_t halves[4];
        bool finite;
        if (!bound_halves(pixels + i * sizeof halves, halves, &finite))
            continue;
        kernel_curve_any(plan, pixels + done * sizeof halves, i - done, out + 6 * done, tally);
        struct tally one = {0};
        kernel_curve_any(plan, (const uint8_t *)halves, 1, out + 6 * i, &one);
        one.not_finite = !finite;
        one.clipped = finite;
        tally_merge(tally, &one);
        done = i + 1;
    }
    kernel_curve_any(plan, pixels + done * plan->format->size, count - done, out + 6 * done, tally);
}

/* Half-floats that are PQ signals already, as 16-bit codes. */
static void half_signals_to_codes(const struct pixel_format_info *format, uint32_t codes[3],
                                  struct tally *tally)
{
    bool finite = true;
    bool clipped = false;
    for (size_t c = 0; c < 3; c++) {
        const double signal = pixel_format_signal(format, codes[c]);
        finite = finite && isfinite(signal);
        clipped = clipped || signal < 0 || signal > 1;
        codes[c] = (uint32_t)(clip(signal) * 65535 + 0.5);
    }
    tally->not_finite += !finite;
    tally->clipped += finite && clipped;
}

void kernel_pq_any(const struct kernel_plan *plan, const uint8_t *pixels, size_t count,
                   uint8_t *out, struct tally *tally)
{
    const struct pixel_format_info format = *plan->format;
    struct tally sum = {0};
    for (size_t i = 0; i < count; i++, pixels += format.size, out += 6) {
        uint32_t codes[3];
        kernel_unpack(&format, pixels, codes);
        if (format.is_float)
            half_signals_to_codes(&format, codes, &sum);
        uint32_t brightest = 0;
        for (size_t c = 0; c < 3; c++) {
            bytes_put16(out + 2 * c, kernel_widen(codes[c], format.bits));
            brightest = codes[c] > brightest ? codes[c] : brightest;
        }
        tally_add_level(&sum, plan->levels[brightest]);
    }
    tally_merge(tally, &sum);
}

void kernels_init_plain(struct kernels *kernels)
{
    *kernels = (struct kernels){
        .pq_10_bit = kernel_pq_any,
        .pq_16_bit = kernel_pq_any,
        .pq_any = kernel_pq_any,
        .curve_32_bit = kernel_curve_any,
        .linear_half = kernel_curve_any,
        .curve_any = kernel_curve_any,
        .bounded_half = bounded_half,
    };
}
