/* What happened to a picture, where one simple change explains nearly all of a difference. It is
 * told from a few thousand pixels, and has no part in the verdict. */
#ifndef HDRSINK_TOOLS_DIFFERENCE_CHANGE_H
#define HDRSINK_TOOLS_DIFFERENCE_CHANGE_H

#include "tools/difference/difference.h"

enum change_kind {
    CHANGE_UNTOLD,
    CHANGE_SWAPCHAIN,
    CHANGE_SIZE,
    CHANGE_METADATA,
    CHANGE_BLANK,
    CHANGE_BRIGHTNESS,
    CHANGE_TINT,
    CHANGE_GAMUT,
    CHANGE_SWAP,
    CHANGE_MOVE,
    CHANGE_FLIP,
    CHANGE_REGION,
    CHANGE_KIND_COUNT,
};

enum { CHANGE_TEXT_SIZE = 192, CHANGE_MOVE_LIMIT = 16 };

extern const char *const change_kind_names[CHANGE_KIND_COUNT];

struct change {
    enum change_kind kind;
    char text[CHANGE_TEXT_SIZE]; /* a clause, such as "the whole picture is 6% brighter" */
};

/* Returns true, so that `return change_set(...)` ends a search. */
bool change_set(struct change *change, enum change_kind kind, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* These leave `change` as it is, and return false, if they find none. */
bool change_find_in_swapchain(const struct decoded_image *golden,
                              const struct decoded_image *actual, struct change *change);
bool change_find_in_pixels(const struct difference *difference,
                           const struct difference_summary *summary, struct change *change);

#endif
