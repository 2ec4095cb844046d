/* Runs one of the driver's encoders on a small frame, without a pool or a folder. */
#ifndef HDRSINK_TESTS_SUPPORT_ENCODE_FRAME_H
#define HDRSINK_TESTS_SUPPORT_ENCODE_FRAME_H

#include <stdlib.h>

#include "core/color/kernel_choice.h"
#include "encoders/avif/avif_encoder.h"
#include "encoders/png/png_encoder.h"

static inline struct frame_info hdr10_frame(struct extent extent, enum pixel_format format)
{
    return (struct frame_info){
        .extent = extent,
        .format = {format, SPACE_HDR10},
        .meaning = {color_bt2020, TRANSFER_PQ, COLOR_PQ_PEAK_NITS},
        .hdr = {true, {color_p3, 1000, 0.001F, 2000, 500}},
    };
}

/* Appends the file, and aborts if it cannot. */
static inline void encode_frame(const struct encoder *encoder, const struct frame_info *frame,
                                uint32_t avif_quality, const void *pixels, struct buffer *file)
{
    static struct settings settings = {.effort = EFFORT_DEFAULT};
    settings.avif_quality = avif_quality;
    struct kernels kernels;
    kernels_choose(&kernels, cpu_level(true));
    struct converter *converter = converter_create(frame, false, &kernels);
    struct band band = {0, frame->extent.height};
    struct file_draft draft = {&settings, frame, converter, pixels, {0}, &band, 1};
    struct buffer scratch = {0};
    struct error error;
    frame_info_write_json(&draft.json, frame);
    draft.work = converter ? malloc(encoder->work_size(&draft) + 1) : NULL;
    if (!draft.work)
        abort();
    encoder->encode_band(&draft, &band, &scratch);
    if (!encoder->finish(&draft, &error))
        abort();
    struct buffer *const parts[] = {&draft.head, &band.bytes, &draft.tail};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        buffer_append(file, parts[i]->data, parts[i]->size);
        buffer_finish(parts[i]);
    }
    buffer_finish(&draft.json);
    buffer_finish(&scratch);
    free(draft.work);
    converter_destroy(converter);
}

#endif
