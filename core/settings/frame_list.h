/* A choice of frame numbers: "all", "none", or a list such as "0,10-20,100-,0-600/60". */
#ifndef HDRSINK_CORE_SETTINGS_FRAME_LIST_H
#define HDRSINK_CORE_SETTINGS_FRAME_LIST_H

#include "core/base/error.h"

enum { FRAME_LIST_LIMIT = 10000 };

struct frame_range {
    uint64_t first, last, step;
};

/* A zeroed list is "none". */
struct frame_list {
    struct frame_range *ranges;
    size_t count;
};

/* Replaces what `list` held. On failure it is "none". */
bool frame_list_parse(struct span text, struct frame_list *list, struct error *error);
void frame_list_finish(struct frame_list *list);
bool frame_list_has(const struct frame_list *list, uint64_t frame);

#endif
