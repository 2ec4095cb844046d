/* Whether the actual frames of a folder are the golden ones, some frames late or early. Frames are
 * alike if their bytes or their samples are. */
#ifndef HDRSINK_TOOLS_GOLDENS_LAG_H
#define HDRSINK_TOOLS_GOLDENS_LAG_H

#include "tools/goldens/comparison.h"

enum { LAG_LIMIT = 60 };

/* Start zeroed. */
struct lag {
    struct buffer
        frames; /* of the sequence so far: frames of one folder, with no number left out */
    uint64_t next_number;
    uint64_t explained; /* differing frames in the sequence that `text` is about */
    char text[512];     /* such as "the sequence is 1 frame late from surface0/000012 on"; or "" */
};

/* Takes every comparison, in order. */
void lag_add(struct lag *lag, const struct comparison *comparison);
/* Makes `text` final, and releases everything else. */
void lag_conclude(struct lag *lag);

#endif
