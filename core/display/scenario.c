#include "core/display/scenario.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/choice.h"

const char *const scenario_action_names[] = {"display",      "resize", "suboptimal", "out-of-date",
                                             "surface-lost", "key",    "key-down",   "key-up",
                                             "click",        "move",   NULL};

/* The names are for the desktop to judge, which has the keymap. */
static bool parse_keys(struct span text, struct scenario_event *event, struct error *error)
{
    if (text.size == 0 || text.size >= sizeof event->keys)
        return error_set(error, "expected a key, such as %s=Return, or a few, such as Ctrl+s",
                         scenario_action_names[event->action]);
    memcpy(event->keys, text.data, text.size);
    return true;
}

static bool parse_point(struct span text, struct scenario_event *event, struct error *error)
{
    struct span first;
    uint64_t x = 0;
    uint64_t y = 0;
    if (!span_cut(&text, span_count(text, 'X') > 0 ? 'X' : 'x', &first) ||
        !span_to_uint(first, 10, FRAME_EXTENT_LIMIT - 1, &x) ||
        !span_to_uint(text, 10, FRAME_EXTENT_LIMIT - 1, &y))
        return error_set(error, "expected XxY, each from 0 to %d, such as %s=640x360",
                         FRAME_EXTENT_LIMIT - 1, scenario_action_names[event->action]);
    event->x = (uint32_t)x;
    event->y = (uint32_t)y;
    return true;
}

static bool parse_event(struct span text, const char *base, struct scenario_event *event,
                        struct error *error)
{
    struct span head;
    if (!span_cut(&text, ':', &head) || !span_to_uint(head, 10, UINT64_MAX, &event->after) ||
        event->after == 0)
        return error_set(error, "expected N:EVENT with N from 1, such as 30:display=sdr");
    const bool has_value = span_cut(&text, '=', &head);
    uint32_t action = 0;
    if (!span_to_choice(head, scenario_action_names, &action, error))
        return false;
    event->action = (enum scenario_action)action;
    if (event->action == SCENARIO_DISPLAY)
        return has_value ? display_load(span_trim(text), base, &event->display, error)
                         : error_set(error, "expected display=NAME or display=FILE");
    if (event->action == SCENARIO_RESIZE)
        return extent_parse(text, &event->extent, error);
    if (event->action == SCENARIO_CLICK || event->action == SCENARIO_MOVE)
        return parse_point(text, event, error);
    if (scenario_is_input(event))
        return parse_keys(span_trim(text), event, error);
    return !has_value || error_set(error, "%s takes no value", scenario_action_names[action]);
}

static void insert(struct scenario *scenario, const struct scenario_event *event)
{
    size_t at = scenario->count;
    while (at > 0 && scenario->events[at - 1].after > event->after)
        at--;
    memmove(&scenario->events[at + 1], &scenario->events[at],
            (scenario->count - at) * sizeof *event);
    scenario->events[at] = *event;
    scenario->count++;
}

bool scenario_parse(struct span text, const char *base, struct scenario *scenario,
                    struct error *error)
{
    scenario_finish(scenario);
    if (span_is(text, "none"))
        return true;
    const size_t count = span_count(text, ',') + 1;
    if (count > SCENARIO_LIMIT)
        return error_set(error, "more than the limit of %d events", SCENARIO_LIMIT);
    scenario->events = calloc(count, sizeof *scenario->events);
    if (!scenario->events)
        return error_no_memory(error);
    while (scenario->count < count) {
        struct span item;
        struct scenario_event event = {0};
        span_cut(&text, ',', &item);
        if (!parse_event(item, base, &event, error)) {
            scenario_finish(scenario);
            return count > 1 ? error_context(error, "in \"%.*s\"", SPAN_ARGS(item)) : false;
        }
        insert(scenario, &event);
    }
    return true;
}

void scenario_finish(struct scenario *scenario)
{
    free(scenario->events);
    *scenario = (struct scenario){0};
}
