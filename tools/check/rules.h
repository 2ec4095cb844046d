/* The rules of `hdrsink check`, as one table. */
#ifndef HDRSINK_TOOLS_CHECK_RULES_H
#define HDRSINK_TOOLS_CHECK_RULES_H

#include "tools/check/judge.h"

enum severity { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_NOTE, SEVERITY_COUNT };

extern const char *const severity_names[SEVERITY_COUNT];

enum rule_id {
    RULE_METADATA_NOT_FINITE,
    RULE_CHROMATICITY_RANGE,
    RULE_PRIMARIES_ORDER,
    RULE_LUMINANCE_UNITS,
    RULE_LUMINANCE_ORDER,
    RULE_FALL_ABOVE_CLL,
    RULE_PIXELS_ABOVE_CLL,
    RULE_PIXELS_ABOVE_FALL,
    RULE_PIXELS_NOT_FINITE,
    RULE_DIMMING_UNSUPPORTED,
    RULE_FORMAT_NOT_OFFERED,
    RULE_CAPTURE_INCOMPLETE,
    RULE_EXPECT_COLOR_SPACE,
    RULE_EXPECT_PEAK,
    RULE_EXPECT_LOCAL_DIMMING,
    RULE_EXPECT_METADATA,
    RULE_EXPECT_FRAMES,
    RULE_METADATA_MISSING,
    RULE_METADATA_LOST,
    RULE_METADATA_UNKNOWN,
    RULE_METADATA_ON_SDR,
    RULE_CLL_ABOVE_MASTERING,
    RULE_SDR_IN_HDR,
    RULE_OUT_OF_DATE_IGNORED,
    RULE_EXCEEDS_DISPLAY,
    RULE_NO_HIGHLIGHTS,
    RULE_PIXELS_CLIPPED,
    RULE_COUNT,
};

/* What a frame must have for a rule to judge it. */
enum rule_input {
    INPUT_ANY,
    INPUT_METADATA, /* a frame with none is sound */
    INPUT_PIXELS,   /* a frame that was not measured neither joins nor ends a run */
};

struct rule {
    const char *name;
    enum severity severity;
    enum rule_input input;
    frame_judge *judge; /* NULL for a rule about other events alone */
    const char *cause;  /* unless the evidence points to a likelier one */
    const char *fix;
};

extern const struct rule rules[RULE_COUNT];

/* Takes any letter case. The error names the nearest rule. */
bool rule_from_name(struct span name, enum rule_id *id, struct error *error);

#endif
