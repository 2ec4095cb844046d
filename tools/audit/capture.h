/* What the audit needs to know of one run's capture. */
#ifndef HDRSINK_TOOLS_AUDIT_CAPTURE_H
#define HDRSINK_TOOLS_AUDIT_CAPTURE_H

#include "tools/audit/pair/aspect.h"

/* A frame that has a file. */
struct shot {
    uint64_t moment; /* its place among the frames of all surfaces, by which runs are paired */
    uint32_t surface;
    uint64_t frame;
    char *path;
    struct extent extent;
    const char *space; /* the label of its colour space; static */
    bool is_hdr;
    bool is_scaled; /* by the display, to its own peak */
    struct claims claims;
    float peak_nits;
};

/* A zeroed one is empty. */
struct audit_capture {
    struct shot *shots; /* by rising moment */
    size_t shot_count;
    uint64_t frames;
    bool asked_range; /* of the display */
    bool has_skipped; /* presents that came before its first content */
};

/* Finish the capture even if this fails. */
bool audit_capture_read(struct audit_capture *capture, const char *folder, struct error *error);
void audit_capture_finish(struct audit_capture *capture);

/* NULL if that frame has no file. */
const struct shot *audit_capture_at(const struct audit_capture *capture, uint64_t moment);
/* The last of the largest shots in an HDR colour space, or NULL. */
const struct shot *audit_capture_main_shot(const struct audit_capture *capture);
/* The brightest shot in an HDR colour space, or NULL. */
const struct shot *audit_capture_brightest_hdr(const struct audit_capture *capture);

#endif
