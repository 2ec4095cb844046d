/* A journal's frames as the chart's "stretches", in constant memory. A long journal is thinned: of
 * the frames that have no image, each slice of it keeps those with the extreme levels. */
#ifndef HDRSINK_TOOLS_REPORT_SAMPLES_H
#define HDRSINK_TOOLS_REPORT_SAMPLES_H

#include "encoders/journal/journal_reader.h"
#include "tools/image/decoded_image.h"

/* The highest and the lowest peak and average. */
enum { SAMPLES_EXTREME_COUNT = 4 };

struct sample {
    uint64_t line; /* of the journal; 0 for no sample */
    uint64_t frame;
    struct measured measured;
    struct hdr_state hdr;
};

struct samples {
    struct json_out *out;
    uint64_t slice_bytes; /* 0 if every frame is kept */
    uint64_t bytes;       /* of the slice so far */
    struct sample extremes[SAMPLES_EXTREME_COUNT];
    struct buffer path;
    bool in_stretch;
    struct decoded_image stretch; /* holds only the HDR state that its frames share */
};

/* Opens the member "stretches" of `out`, after "thinned". */
void samples_begin(struct samples *samples, struct json_out *out, const char *journal);
/* Takes the reader's entry, whatever its event. */
void samples_add(struct samples *samples, const struct journal_reader *reader);
void samples_end(struct samples *samples);

/* The member "declared": the image's metadata, in words and as the chart's two levels. */
void samples_write_declared(struct json_out *out, const struct decoded_image *image);

#endif
