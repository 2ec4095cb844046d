/* A file format's writer. A frame is cut into bands of rows that are encoded side by side. Their
 * bounds depend on the frame alone, so its bytes do not depend on the number of threads. */
#ifndef HDRSINK_ENCODERS_BASE_ENCODER_H
#define HDRSINK_ENCODERS_BASE_ENCODER_H

#include "core/frame/converter.h"
#include "core/settings/settings.h"

struct band {
    uint32_t first_row, row_count;
    struct tally tally;
    struct buffer bytes;
    uint32_t checksum; /* for the encoder's own use */
};

/* One frame on its way to a file, which is `head`, each band's `bytes`, then `tail`. All buffers
 * start empty; one that has run out of memory fails the frame. */
struct file_draft {
    const struct settings *settings;
    const struct frame_info *frame;
    const struct converter *converter;
    const uint8_t *pixels; /* rows without padding */
    struct buffer json;    /* to embed */
    struct band *bands;
    uint32_t band_count;
    uint8_t *work; /* `work_size` bytes that the bands share, for a codec that needs all rows */
    struct buffer head, tail;
};

struct encoder {
    const char *extension; /* NULL: no file is written */
    /* May be NULL, for 0. With 0, a band must depend only on its place, its own pixels, the
     * converter and the settings, since it serves later frames too. */
    size_t (*work_size)(const struct file_draft *draft);
    /* Called for each band, on any worker; it passes each row to file_draft_row once. `scratch`
     * starts empty. */
    void (*encode_band)(const struct file_draft *draft, struct band *band, struct buffer *scratch);
    /* Called after all bands, on a worker. May be NULL. */
    bool (*finish)(struct file_draft *draft, struct error *error);
};

static inline size_t file_draft_row_size(const struct file_draft *draft)
{
    return (size_t)draft->frame->extent.width * 3 * converter_layout(draft->converter)->sample_size;
}

/* What the file's standard fields are to hold. */
static inline struct metadata encoding_metadata(const struct file_draft *draft)
{
    const struct frame_info *frame = draft->frame;
    if (converter_layout(draft->converter)->cicp.transfer ==
        color_spaces[SPACE_HDR10].cicp.transfer)
        return hdr_state_pq_metadata(&frame->hdr, frame->format.color_space, frame->meaning.nits);
    return frame->hdr.has_metadata ? frame->hdr.metadata : (struct metadata){0};
}

/* Converts and measures row `row` of `band` into file_draft_row_size bytes, or only measures it. */
static inline void file_draft_row(const struct file_draft *draft, struct band *band, uint32_t row,
                                  uint8_t *out)
{
    const size_t width = draft->frame->extent.width;
    const size_t stride = width * pixel_formats[draft->frame->format.format].size;
    converter_row(draft->converter, draft->pixels + (band->first_row + row) * stride, width, out,
                  &band->tally);
}

#endif
