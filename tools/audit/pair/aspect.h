/* What one aspect of a pair is judged with, and the functions that judge. */
#ifndef HDRSINK_TOOLS_AUDIT_PAIR_ASPECT_H
#define HDRSINK_TOOLS_AUDIT_PAIR_ASPECT_H

#include "tools/audit/pair/curve.h"
#include "tools/audit/pair/pair.h"

enum aspect {
    ASPECT_TRANSFER,
    ASPECT_GAMUT,
    ASPECT_BLACK,
    ASPECT_HIGHLIGHTS,
    ASPECT_STEPS,
    ASPECT_OVERLAY,
    ASPECT_COUNT,
};

/* By rising concern. A suspect picture is wrong unless the application's content is itself so. */
enum answer { ANSWER_UNKNOWN, ANSWER_PASSED, ANSWER_SUSPECT, ANSWER_FAILED };

/* A plain value that owns nothing. */
struct opinion {
    enum answer answer;
    char seen[256];          /* the evidence, or why there is none */
    const char *cause, *fix; /* static; NULL for the rule's usual one */
};

/* What the display and the application's metadata state, in nits; 0 where they do not. */
struct claims {
    float display_black, display_peak;
    float content_black, content_peak;
};

struct case_file {
    struct pair *pair;
    struct claims claims;
    float *scratch;  /* room for a value for each cell */
    bool has_black;  /* the SDR picture has some, */
    float black;     /* where the HDR one has these nits */
    bool is_limited; /* which are code 64 of PQ, and the metadata does not mean that */
    bool has_curve;  /* from aspect_transfer on */
    struct curve curve;
};

/* Each marks the cells that offend. False without memory. */
typedef bool aspect_judge(struct case_file *file, struct opinion *opinion);
aspect_judge aspect_transfer, aspect_gamut, aspect_black, aspect_highlights, aspect_steps,
    aspect_overlay;

/* Fills in `has_black`, `black` and `is_limited`. */
void aspect_find_black(struct case_file *file);

/* Returns true, so that it can end a judge. */
bool opinion_give(struct opinion *opinion, enum answer answer, const char *format, ...)
    PRINTF_LIKE(3, 4);

#endif
