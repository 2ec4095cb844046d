/* The rules of `hdrsink check` and `hdrsink audit`, as one table. */
#ifndef HDRSINK_TOOLS_CHECK_RULES_H
#define HDRSINK_TOOLS_CHECK_RULES_H

#include "tools/check/judge.h"

enum severity { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_NOTE, SEVERITY_COUNT };

extern const char *const severity_names[SEVERITY_COUNT];

static inline bool severity_fails(enum severity severity, bool strict)
{
    return severity == SEVERITY_ERROR || (severity == SEVERITY_WARNING && strict);
}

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
    RULE_FRAME_NAME,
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
    RULE_COLORSPACE_NOT_ENABLED,
    RULE_EXCEEDS_DISPLAY,
    RULE_NO_HIGHLIGHTS,
    RULE_PIXELS_CLIPPED,
    RULE_BLANK_FRAMES,
    RULE_PIXELS_AT_LIMIT,
    RULE_RAISED_BLACK,
    RULE_EIGHT_BIT_STEPS,
    RULE_CLAMPED_AT_WHITE,
    RULE_TRANSFER_MISMATCH,
    RULE_GAMUT_MISMATCH,
    RULE_DISPLAY_PEAK_IGNORED,
    RULE_APPLICATION_FAILED,
    RULE_COUNT,
};

/* From here on, `audit` judges by its own evidence, and one capture gives at most a guess. */
#define RULE_FIRST_OF_PICTURES RULE_PIXELS_AT_LIMIT
/* From here on, one capture gives nothing. */
#define RULE_FIRST_OF_AUDIT RULE_CLAMPED_AT_WHITE

/* What a frame must have for a rule to judge it. */
enum rule_input {
    INPUT_ANY,
    INPUT_METADATA, /* a frame with none is sound */
    INPUT_PIXELS,   /* a frame that was not measured neither joins nor ends a run */
};

struct rule {
    const char *name;
    enum severity severity; /* in `check` */
    enum rule_input input;
    frame_judge *judge; /* NULL for a rule about other events alone */
    const char *cause;  /* unless the evidence points to a likelier one */
    const char *fix;    /* the same */
};

extern const struct rule rules[RULE_COUNT];

/* Takes any letter case. The error names the nearest rule. */
bool rule_from_name(struct span name, enum rule_id *id, struct error *error);

#endif
