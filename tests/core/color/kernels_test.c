#include "core/base/bytes.h"
#include "core/base/cpu.h"
#include "core/color/kernel_choice.h"
#include "core/display/display.h"
#include "core/frame/converter.h"
#include "tests/support/random.h"
#include "tests/support/unit.h"

enum { HALF_COUNT = 65536, PIXEL_COUNT = 5 * HALF_COUNT };

/* Every 16-bit value in each channel beside small neighbours, then in all at once; then noise. */
static uint16_t pixels[PIXEL_COUNT][4];

static int fill_pixels(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t i = 0; i < PIXEL_COUNT; i++) {
        const size_t part = i / HALF_COUNT;
        for (size_t c = 0; c < 4; c++)
            pixels[i][c] =
                (uint16_t)(part == c || part == 3 ? i
                                                  : random_below(&seed, part < 3 ? 0x4800 : ~0U));
    }
    return 0;
}

static struct converter *create(struct surface_format format, enum cpu_level level)
{
    struct display display;
    struct kernels kernels;
    display_builtin(0, &display);
    kernels_choose(&kernels, level);
    const struct frame_info frame = {.format = format,
                                     .meaning = display_meaning(&display, format, true, 203)};
    struct converter *converter = converter_create(&frame, false, &kernels);
    assert_non_null(converter);
    return converter;
}

static void assert_tallies_equal(const struct tally tallies[2])
{
    assert_int_equal(tallies[0].level_sum, tallies[1].level_sum);
    assert_int_equal(tallies[0].level_max, tallies[1].level_max);
    assert_int_equal(tallies[0].not_finite, tallies[1].not_finite);
    assert_int_equal(tallies[0].clipped, tallies[1].clipped);
    assert_int_equal(tallies[0].near_peak, tallies[1].near_peak);
}

static void for_each_format(void (*check)(struct surface_format format))
{
    for (enum color_space space = 0; space < COLOR_SPACE_COUNT; space++)
        for (enum pixel_format format = 0; format < PIXEL_FORMAT_COUNT; format++)
            if (color_spaces[space].formats >> format & 1)
                check((struct surface_format){format, space});
}

static void assert_set_agrees(struct surface_format format, enum cpu_level level)
{
    enum { WIDTH_LIMIT = 331, GUARD = 32 };
    struct converter *converters[2] = {create(format, CPU_PLAIN), create(format, level)};
    const size_t size = pixel_formats[format.format].size;
    for (size_t at = 0, width = 1; at + width <= PIXEL_COUNT;
         at += width, width = width % WIDTH_LIMIT + 1) {
        uint8_t out[2][WIDTH_LIMIT * 6 + GUARD] = {0};
        struct tally tallies[2] = {0};
        for (size_t i = 0; i < 2; i++)
            converter_row(converters[i], (uint8_t *)pixels + at * size, width, out[i], &tallies[i]);
        assert_int_equal(memcmp(out[0], out[1], sizeof out[0]), 0);
        assert_tallies_equal(tallies);
    }
    converter_destroy(converters[0]);
    converter_destroy(converters[1]);
}

static void assert_sets_agree(struct surface_format format)
{
    for (enum cpu_level level = CPU_AVX2; level <= cpu_level(true); level++)
        assert_set_agrees(format, level);
}

TEST(vector_and_plain_kernels_agree_bit_for_bit)
{
    if (!cpu_has_avx2())
        skip();
    for_each_format(assert_sets_agree);
}

/* A kernel may count on neighbours that are alike, so their spread goes through every size. */
TEST(they_agree_on_ramps_of_10_bit_codes_with_any_grain)
{
    enum { WIDTH = 8 * 1024 };
    static uint32_t row[WIDTH];
    static uint8_t out[2][WIDTH * 6];
    const struct surface_format format = {PIXEL_A2B10G10R10, SPACE_HDR10};
    struct converter *converters[2] = {create(format, CPU_PLAIN), create(format, cpu_level(true))};
    uint64_t seed = 3;
    for (uint32_t grain = 1; grain < 40; grain++) {
        struct tally tallies[2] = {0};
        for (size_t x = 0; x < WIDTH; x++)
            row[x] = (uint32_t)((x / 8 + random_below(&seed, grain)) % 1024 << 10 * (x % 3));
        for (size_t i = 0; i < 2; i++)
            converter_row(converters[i], (uint8_t *)row, WIDTH, out[i], &tallies[i]);
        assert_memory_equal(out[0], out[1], sizeof out[0]);
        assert_tallies_equal(tallies);
    }
    converter_destroy(converters[0]);
    converter_destroy(converters[1]);
}

static void assert_repeats_change_nothing(struct surface_format format)
{
    enum { WIDTH = 5003 };
    static uint8_t row[WIDTH * 8];
    static uint8_t out[2][WIDTH * 6];
    struct tally tallies[2] = {0};
    struct converter *converter = create(format, cpu_level(true));
    const size_t size = pixel_formats[format.format].size;
    uint64_t seed = 2;
    for (size_t x = 0, chosen = 0; x < WIDTH; x++) {
        chosen = random_below(&seed, 90) == 0 ? random_below(&seed, PIXEL_COUNT) : chosen;
        memcpy(row + x * size, pixels[chosen], size);
        converter_row(converter, row + x * size, 1, out[0] + x * 6, &tallies[0]);
    }
    converter_row(converter, row, WIDTH, out[1], &tallies[1]);
    assert_memory_equal(out[0], out[1], sizeof out[0]);
    assert_tallies_equal(tallies);
    converter_destroy(converter);
}

TEST(a_row_of_plain_stretches_gives_what_its_pixels_give_one_by_one)
{
    for_each_format(assert_repeats_change_nothing);
}

/* SMPTE ST 2084. */
static double pq_code(double nits)
{
    const double root = pow(fmin(fmax(nits, 0), 10000) / 10000, 2610.0 / 16384);
    return 65535 * pow((107 + 2413 * root) / (128 + 2392 * root), 2523.0 / 32);
}

TEST(every_finite_half_float_grey_is_within_one_16_bit_code)
{
    static uint8_t out[HALF_COUNT][6];
    struct tally tally = {0};
    struct converter *converter =
        create((struct surface_format){PIXEL_RGBA16_FLOAT, SPACE_SCRGB}, cpu_level(true));
    converter_row(converter, (uint8_t *)pixels[3 * HALF_COUNT], HALF_COUNT, out[0], &tally);
    converter_destroy(converter);
    for (int half = 0; half < HALF_COUNT; half++) {
        const int exponent = half >> 10 & 31;
        const double size =
            exponent ? ldexp(1024 + half % 1024, exponent - 25) : ldexp(half % 1024, -24);
        for (size_t c = 0; c < 3 && exponent < 31; c++)
            assert_near(bytes_get16(out[half] + 2 * c), pq_code(half >> 15 ? 0 : 80 * size), 1);
    }
    assert_int_equal(tally.not_finite, 2 * 1024);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vector_and_plain_kernels_agree_bit_for_bit),
        cmocka_unit_test(they_agree_on_ramps_of_10_bit_codes_with_any_grain),
        cmocka_unit_test(a_row_of_plain_stretches_gives_what_its_pixels_give_one_by_one),
        cmocka_unit_test(every_finite_half_float_grey_is_within_one_16_bit_code),
    };
    return cmocka_run_group_tests(tests, fill_pixels, NULL);
}
