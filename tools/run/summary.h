/* What `run` says of one surface when the application has ended. */
#ifndef HDRSINK_TOOLS_RUN_SUMMARY_H
#define HDRSINK_TOOLS_RUN_SUMMARY_H

#include "core/color/measure.h"
#include "core/settings/settings.h"
#include "encoders/journal/capture_list.h"

struct summary {
    uint64_t presented, written, measured, skipped;
    uint64_t changes;       /* of the picture, among the skipped presents */
    struct region changing; /* around the last of those */
    bool complete;
    /* Of the last frame, and whether earlier ones differed. */
    struct extent extent;
    struct surface_format format;
    bool is_described;
    struct image_description description;
    bool has_metadata;
    struct metadata metadata;
    bool format_varied, metadata_varied;
    float peak_nits, average_nits; /* the largest of any frame */
};

/* A journal that cannot be read gives an incomplete summary. */
struct summary summary_read(const struct listed_surface *surface);
/* To standard error. */
void summary_print(const struct summary *summary, const char *folder, enum file_format format);

#endif
