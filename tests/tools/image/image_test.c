#include "tools/image/image.h"

#include "tests/support/encode_frame.h"
#include "tests/support/random.h"
#include "tests/support/unit.h"

static const struct encoder *const encoders[] = {&png_encoder, &hdrsink_avif_encoder};

static void read_back(const struct encoder *encoder, const struct frame_info *frame,
                      const void *pixels, struct decoded_image *image)
{
    struct buffer file = {0};
    struct error error;
    encode_frame(encoder, frame, AVIF_LOSSLESS, pixels, &file);
    if (!image_decode(file.data, file.size, image, &error))
        fail_msg("%s", error.text);
    buffer_finish(&file);
}

/* Random words are pixels of any 32-bit format, with red in the lowest bits. */
static void assert_codes_survive(struct extent extent, enum pixel_format format, uint32_t bits)
{
    const size_t count = (size_t)extent.width * extent.height;
    const struct frame_info frame = hdr10_frame(extent, format);
    uint32_t *pixels = calloc(count, sizeof *pixels);
    assert_non_null(pixels);
    uint64_t seed = count;
    for (size_t i = 0; i < count; i++)
        pixels[i] = (uint32_t)random_next(&seed);
    for (size_t e = 0; e < COUNT_OF(encoders); e++) {
        struct decoded_image image;
        read_back(encoders[e], &frame, pixels, &image);
        assert_true(extent_equal(image.extent, extent));
        assert_int_equal(image.bits, bits);
        for (size_t i = 0; i < 3 * count; i++)
            assert_int_equal(image.samples[i] >> image.spare_bits,
                             pixels[i / 3] >> i % 3 * bits & ((1U << bits) - 1));
        image_finish(&image);
    }
    free(pixels);
}

TEST(both_formats_give_back_hdr10_codes_at_any_size)
{
    static const struct extent extents[] = {{1, 1}, {1, 9}, {9, 1}, {67, 33}, {1025, 3}};
    for (size_t i = 0; i < COUNT_OF(extents); i++)
        assert_codes_survive(extents[i], PIXEL_A2B10G10R10, 10);
}

TEST(both_formats_give_back_8_bit_pq_codes)
{
    assert_codes_survive((struct extent){21, 5}, PIXEL_RGBA8_UNORM, 8);
}

TEST(both_formats_give_back_the_exact_floats_and_the_largest_vivid_payload)
{
    static uint8_t vivid[HDR_VIVID_LIMIT];
    for (size_t i = 0; i < sizeof vivid; i++)
        vivid[i] = (uint8_t)(i * 7 + i / 256);
    struct frame_info frame = hdr10_frame((struct extent){1, 1}, PIXEL_A2B10G10R10);
    frame.hdr = (struct hdr_state){
        true, {color_p3, 1e7F, 0.00001234F, 1000.5F, -INFINITY}, true, vivid, sizeof vivid};
    for (size_t e = 0; e < COUNT_OF(encoders); e++) {
        struct decoded_image image;
        read_back(encoders[e], &frame, &(uint32_t){0}, &image);
        assert_memory_equal(&image.hdr.metadata, &frame.hdr.metadata, sizeof(struct metadata));
        assert_true(image.hdr.local_dimming);
        assert_int_equal(image.hdr.vivid_size, sizeof vivid);
        assert_memory_equal(image.hdr.vivid, vivid, sizeof vivid);
        assert_int_equal(image.warning_count, 0);
        image_finish(&image);
    }
}

TEST(a_file_cut_at_any_byte_is_refused_as_truncated)
{
    enum { AVIF_BRAND_END = 12 };
    const struct frame_info frame = hdr10_frame((struct extent){2, 1}, PIXEL_A2B10G10R10);
    for (size_t e = 0; e < COUNT_OF(encoders); e++) {
        struct buffer file = {0};
        encode_frame(encoders[e], &frame, AVIF_LOSSLESS, (uint32_t[]){12345, 67890}, &file);
        for (size_t size = 1; size < file.size; size++) {
            struct decoded_image image;
            struct error error;
            assert_false(image_decode(file.data, size, &image, &error));
            if (size >= AVIF_BRAND_END)
                assert_contains(error.text, "truncated");
            image_finish(&image);
        }
        buffer_finish(&file);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_formats_give_back_hdr10_codes_at_any_size),
        cmocka_unit_test(both_formats_give_back_8_bit_pq_codes),
        cmocka_unit_test(both_formats_give_back_the_exact_floats_and_the_largest_vivid_payload),
        cmocka_unit_test(a_file_cut_at_any_byte_is_refused_as_truncated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
