#include "core/settings/frame_list.h"

#include <stdlib.h>

static bool parse_range(struct span text, struct frame_range *range)
{
    struct span bounds;
    struct span first;
    *range = (struct frame_range){0, UINT64_MAX, 1};
    if (span_cut(&text, '/', &bounds) &&
        (!span_to_uint(text, 10, UINT64_MAX, &range->step) || range->step == 0))
        return false;
    if (span_is(bounds, "all"))
        return true;
    const bool has_dash = span_cut(&bounds, '-', &first);
    if (!span_to_uint(first, 10, UINT64_MAX, &range->first))
        return false;
    if (!has_dash) {
        range->last = range->first;
        return range->step == 1;
    }
    return span_is(bounds, "") ||
           (span_to_uint(bounds, 10, UINT64_MAX, &range->last) && range->last >= range->first);
}

bool frame_list_parse(struct span text, struct frame_list *list, struct error *error)
{
    frame_list_finish(list);
    if (span_is(text, "none"))
        return true;
    const size_t count = span_count(text, ',') + 1;
    if (count > FRAME_LIST_LIMIT)
        return error_set(error, "more than the limit of %d ranges", FRAME_LIST_LIMIT);
    list->ranges = calloc(count, sizeof *list->ranges);
    if (!list->ranges)
        return error_no_memory(error);
    for (; list->count < count; list->count++) {
        struct span item;
        span_cut(&text, ',', &item);
        if (!parse_range(item, &list->ranges[list->count])) {
            frame_list_finish(list);
            return error_set(error,
                             "\"%.*s\" is no frame or rising range; expected all, none, or a list "
                             "such as 0,10-20,100-,0-600/60",
                             SPAN_ARGS(item));
        }
    }
    return true;
}

void frame_list_finish(struct frame_list *list)
{
    free(list->ranges);
    *list = (struct frame_list){0};
}

bool frame_list_has(const struct frame_list *list, uint64_t frame)
{
    for (size_t i = 0; i < list->count; i++) {
        const struct frame_range *range = &list->ranges[i];
        if (frame >= range->first && frame <= range->last &&
            (frame - range->first) % range->step == 0)
            return true;
    }
    return false;
}
