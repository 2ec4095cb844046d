/* Judges every aspect of an HDR picture by the SDR picture of the same moment. */
#ifndef HDRSINK_TOOLS_AUDIT_PAIR_OPINIONS_H
#define HDRSINK_TOOLS_AUDIT_PAIR_OPINIONS_H

#include "tools/audit/pair/aspect.h"

/* A plain value that owns nothing. */
struct opinions {
    struct opinion of[ASPECT_COUNT];
};

/* Marks the pair's offending cells. False without memory. */
bool opinions_form(struct pair *pair, struct claims claims, struct opinions *opinions);

#endif
