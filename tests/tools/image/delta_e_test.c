#include <string.h>

#include "core/color/color.h"
#include "tests/support/random.h"
#include "tests/support/unit.h"
#include "tools/image/delta_e.h"

static struct delta_e_table *table;

static void reference_itp(const float nits[3], double itp[3])
{
    static const double to_lms[3][3] = {{1688, 2146, 262}, {683, 2951, 462}, {99, 309, 3688}};
    double s[3];
    for (size_t c = 0; c < 3; c++)
        s[c] = color_pq_encode(
            (to_lms[c][0] * nits[0] + to_lms[c][1] * nits[1] + to_lms[c][2] * nits[2]) / 4096e4);
    itp[0] = (s[0] + s[1]) / 2;
    itp[1] = (6610 * s[0] - 13613 * s[1] + 7003 * s[2]) / 8192;
    itp[2] = (17933 * s[0] - 17390 * s[1] - 543 * s[2]) / 4096;
}

static double reference(const float pair[6])
{
    double a[3];
    double b[3];
    reference_itp(pair, a);
    reference_itp(pair + 3, b);
    return 720 * hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
}

static double measured(const float pair[6])
{
    float delta_e;
    delta_e_row(table, pair, pair + 3, 1, &delta_e);
    return delta_e;
}

static float nits_of(double code, double largest)
{
    return (float)(10000 * color_to_linear(TRANSFER_PQ, code / largest));
}

TEST(the_example_of_bt2124_gives_its_value)
{
    struct color_matrix matrix;
    double rgb[3];
    assert_true(color_matrix_between(&color_xyz, &color_bt2020, &matrix));
    color_matrix_apply(&matrix, (const double[]){36, 15, 190}, rgb);
    const float pair[] = {nits_of(296, 1023), nits_of(201, 1023), nits_of(582, 1023),
                          (float)rgb[0],      (float)rgb[1],      (float)rgb[2]};
    assert_near(measured(pair), 2.2819, 0.0005);
}

TEST(near_and_far_colours_are_within_a_thousandth_of_double_precision)
{
    uint64_t seed = 2124;
    for (size_t i = 0; i < 200000; i++) {
        float pair[6];
        for (size_t c = 0; c < 3; c++) {
            const uint64_t code = random_below(&seed, 65536) >> (i % 3 ? 0 : i % 17);
            const uint64_t other = code ^ random_below(&seed, i % 2 ? 256 : 65536);
            pair[c] = nits_of((double)code, 65535);
            pair[3 + c] = nits_of((double)other, 65535);
        }
        assert_near(measured(pair), reference(pair), 0.001);
    }
}

TEST(light_that_pq_cannot_hold_is_clipped)
{
    assert_near(measured((const float[]){-5, NAN, INFINITY, 0, 0, 10000}), 0, 0);
    assert_near(measured((const float[]){0, 0, 0, 2e4F, 2e4F, 2e4F}), 720, 0.001);
}

TEST(every_pq_code_comes_back_from_its_light)
{
    for (uint32_t code = 0; code <= UINT16_MAX; code++) {
        const float nits = nits_of(code, 65535);
        uint16_t back = 0;
        delta_e_to_pq(table, &nits, 1, &back);
        assert_int_equal(back, code);
    }
}

TEST(vector_and_plain_kernels_give_the_same_bits_at_every_width)
{
    enum { MOST = 150 };
    struct delta_e_table *vector = delta_e_table_create(true);
    uint64_t seed = 8;
    for (size_t round = 0; round < 20 * MOST; round++) {
        const size_t count = round % MOST;
        float nits[2][3 * MOST];
        float results[2][MOST] = {0};
        for (size_t i = 0; i < 6 * count; i++) {
            /* Odd rounds take any float at all. */
            const uint32_t bits = (uint32_t)random_below(&seed, UINT64_C(1) << 32);
            nits[i % 2][i / 2] = nits_of(bits >> 16, 65535);
            if (round / MOST % 2)
                memcpy(&nits[i % 2][i / 2], &bits, sizeof bits);
        }
        delta_e_row(table, nits[0], nits[1], count, results[0]);
        delta_e_row(vector, nits[0], nits[1], count, results[1]);
        assert_memory_equal(results[0], results[1], sizeof results[0]);
    }
    delta_e_table_destroy(vector);
}

/* A kernel may count on neighbours that are alike, so their spread goes through every size. */
TEST(so_do_they_from_ramps_of_samples_with_any_grain)
{
    enum { WIDTH = 4099 };
    static uint16_t samples[3 * WIDTH];
    static float axes[2][3][WIDTH];
    struct delta_e_table *tables[] = {table, delta_e_table_create(true)};
    uint64_t seed = 9;
    for (uint32_t spare_bits = 0; spare_bits <= 8; spare_bits += 2) {
        struct image_light *light = image_light_create(&(struct decoded_image){
            .spare_bits = spare_bits, .meaning = {color_bt2020, TRANSFER_PQ, COLOR_PQ_PEAK_NITS}});
        assert_non_null(light);
        for (uint32_t grain = 1; grain < 65536; grain += 1 + grain / 4) {
            for (size_t i = 0; i < 3 * WIDTH; i++)
                samples[i] = (uint16_t)(i / 3 * 16 + i % 3 * grain + random_below(&seed, grain));
            for (size_t i = 0; i < 2; i++)
                delta_e_samples_to_itp(tables[i], light, samples, WIDTH, grain % 2 ? 0.25F : 0,
                                       (struct itp_row){{axes[i][0], axes[i][1], axes[i][2]}});
            assert_memory_equal(axes[0], axes[1], sizeof axes[0]);
        }
        image_light_destroy(light);
    }
    delta_e_table_destroy(tables[1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_example_of_bt2124_gives_its_value),
        cmocka_unit_test(near_and_far_colours_are_within_a_thousandth_of_double_precision),
        cmocka_unit_test(light_that_pq_cannot_hold_is_clipped),
        cmocka_unit_test(every_pq_code_comes_back_from_its_light),
        cmocka_unit_test(vector_and_plain_kernels_give_the_same_bits_at_every_width),
        cmocka_unit_test(so_do_they_from_ramps_of_samples_with_any_grain),
    };
    table = delta_e_table_create(false);
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    delta_e_table_destroy(table);
    return failures;
}
