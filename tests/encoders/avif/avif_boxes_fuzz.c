/* The AVIF reader, and the code that adds metadata to a finished file: that either refuses, or adds
 * both records as properties and as OBUs. */
#include "encoders/avif/av1_obu.h"
#include "encoders/avif/avif_boxes.h"
#include "encoders/avif/avif_inject.h"
#include "tests/support/encode_frame.h"
#include "tests/support/image_invariants.h"

/* The metadata of hdr10_frame, with green first. */
static const char mdcv[] = "\x33\xC2\x86\xC4\x1D\x4C\x0B\xB8\x84\xD0\x3E\x80\x3D\x13\x40\x42"
                           "\x00\x98\x96\x80\x00\x00\x00\x0A";
static const char clli[] = "\x07\xD0\x01\xF4";
enum { ADDED_BOXES = 32 + 12, ADDED_UNITS = 28 + 8 };

static void require_injection_or_refusal(const uint8_t *data, size_t size,
                                         const struct avif_boxes *before)
{
    const struct frame_info frame = hdr10_frame((struct extent){1, 1}, PIXEL_A2B10G10R10);
    uint8_t *copy = malloc(size);
    struct buffer out = {0};
    struct error error;
    struct avif_boxes after;
    REQUIRE(copy);
    if (avif_inject(memcpy(copy, data, size), size, &frame.hdr.metadata, &out, &error)) {
        REQUIRE(out.size == size + ADDED_BOXES + 2 * before->association_size + ADDED_UNITS);
        REQUIRE(avif_boxes_read((struct cursor){out.data, out.size}, &after, &error));
        REQUIRE(cursor_starts_with(avif_boxes_property(&after, "mdcv"), mdcv, sizeof mdcv - 1));
        REQUIRE(cursor_starts_with(avif_boxes_property(&after, "clli"), clli, sizeof clli - 1));
        const struct cursor item = avif_boxes_primary_data(&after);
        struct av1_survey units = {0};
        av1_obu_survey(item, &units);
        REQUIRE(item.size == avif_boxes_primary_data(before).size + ADDED_UNITS);
        REQUIRE(units.mastering && units.light_levels);
    }
    buffer_finish(&out);
    free(copy);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct avif_boxes boxes;
    struct error error;
    struct av1_survey units = {0};
    if (size > 0 && avif_boxes_read((struct cursor){data, size}, &boxes, &error)) {
        require_injection_or_refusal(data, size, &boxes);
        av1_obu_survey(avif_boxes_primary_data(&boxes), &units);
    }
    if (!is_slow_to_decode(units.largest_frame.width, units.largest_frame.height))
        require_sound_image(data, size);
    return 0;
}

void fuzz_seeds(void (*add)(const void *data, size_t size))
{
    static const uint32_t pixels[] = {0, 0x3FFFFFFF, 0x12345678, 0x3FF, 0x2468ACE0, 0x3FF00000};
    struct frame_info frame = hdr10_frame((struct extent){3, 2}, PIXEL_A2B10G10R10);
    struct buffer file = {0};
    encode_frame(&hdrsink_avif_encoder, &frame, AVIF_LOSSLESS, pixels, &file);
    add(file.data, file.size);
    buffer_clear(&file);
    frame.hdr = (struct hdr_state){0};
    encode_frame(&hdrsink_avif_encoder, &frame, 50, pixels, &file);
    add(file.data, file.size);
    buffer_finish(&file);
}
