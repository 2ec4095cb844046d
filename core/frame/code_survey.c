#include "core/frame/code_survey.h"

#include <endian.h>
#include <string.h>

enum { CODE_BITS = 10, CODE_COUNT = 1 << CODE_BITS };
/* A sample costs as much as measuring some pixels, so a small frame gets fewer. */
enum { PIXELS_A_SAMPLE = 160, LEAST_SAMPLES = 256, MOST_SAMPLES = 2048 };

struct code_survey code_survey_take(const struct frame_info *frame, const uint8_t *pixels)
{
    struct code_survey survey = {0};
    if (frame->meaning.transfer != TRANSFER_PQ ||
        pixel_formats[frame->format.format].bits != CODE_BITS)
        return survey;
    uint16_t counts[CODE_COUNT] = {0};
    const uint64_t total = (uint64_t)frame->extent.width * frame->extent.height;
    const uint64_t due = total / PIXELS_A_SAMPLE;
    const uint64_t samples = due < LEAST_SAMPLES  ? LEAST_SAMPLES
                             : due < MOST_SAMPLES ? due
                                                  : MOST_SAMPLES;
    for (uint32_t i = 0; i < total && i < samples; i++) {
        /* Steps of the golden ratio spread evenly, and follow no row or column. */
        const uint64_t at = total <= samples ? i : (i * UINT32_C(0x9E3779B9)) * total >> 32;
        uint32_t pixel;
        memcpy(&pixel, pixels + sizeof pixel * at, sizeof pixel);
        for (uint32_t channel = 0; channel < 3; channel++)
            counts[le32toh(pixel) >> CODE_BITS * channel & (CODE_COUNT - 1)]++;
    }
    for (uint32_t code = 0; code < CODE_COUNT; code++) {
        if (counts[code] == 0)
            continue;
        if (survey.distinct++ == 0) {
            survey.lowest = code;
            survey.at_lowest = counts[code];
        }
        const uint32_t nearest = (code * 255 + 511) / 1023;
        survey.finer += (nearest * 1023 + 127) / 255 != code;
    }
    return survey;
}

void code_survey_write_json(struct json_out *out, const struct code_survey *survey)
{
    if (survey->distinct == 0)
        return;
    json_out_object(out, "codes");
    json_out_uint(out, "distinct", survey->distinct);
    json_out_uint(out, "finer", survey->finer);
    json_out_uint(out, "lowest", survey->lowest);
    json_out_uint(out, "at_lowest", survey->at_lowest);
    json_out_close(out);
}

struct code_survey code_survey_read_json(const json_t *object)
{
    const json_t *codes = json_object_get(object, "codes");
    struct code_survey survey;
    const bool ok = json_in_uint(json_object_get(codes, "distinct"), &survey.distinct) &&
                    json_in_uint(json_object_get(codes, "finer"), &survey.finer) &&
                    json_in_uint(json_object_get(codes, "lowest"), &survey.lowest) &&
                    json_in_uint(json_object_get(codes, "at_lowest"), &survey.at_lowest);
    return ok ? survey : (struct code_survey){0};
}
