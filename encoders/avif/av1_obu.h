/* AV1's open bitstream units: the sequence header and the HDR metadata that follows it. */
#ifndef HDRSINK_ENCODERS_AVIF_AV1_OBU_H
#define HDRSINK_ENCODERS_AVIF_AV1_OBU_H

#include "core/base/cursor.h"
#include "core/frame/frame.h"

/* The first of each kind. Pointers lead into the surveyed bytes, and are NULL for what is absent.
 */
struct av1_survey {
    const uint8_t *after_sequence_header;
    struct extent largest_frame;             /* by that header */
    const uint8_t *mastering, *light_levels; /* for metadata_wire_obu */
};

/* Adds what `units` holds to a survey that started from zero. */
void av1_obu_survey(struct cursor units, struct av1_survey *survey);
/* Appends a unit for each of the two records that `metadata` has. */
void av1_obu_put_metadata(struct buffer *units, const struct metadata *metadata);

#endif
