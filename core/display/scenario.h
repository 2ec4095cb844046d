/* Timed events, such as "30:display=sdr,60:resize=1280x720,90:key=Return". */
#ifndef HDRSINK_CORE_DISPLAY_SCENARIO_H
#define HDRSINK_CORE_DISPLAY_SCENARIO_H

#include "core/display/display.h"

enum { SCENARIO_LIMIT = 1000 };

enum scenario_action {
    SCENARIO_DISPLAY,
    SCENARIO_RESIZE,
    SCENARIO_SUBOPTIMAL,
    SCENARIO_OUT_OF_DATE,
    SCENARIO_SURFACE_LOST,
    /* Input, which only a private desktop can give. */
    SCENARIO_KEY,
    SCENARIO_KEY_DOWN,
    SCENARIO_KEY_UP,
    SCENARIO_CLICK,
    SCENARIO_MOVE,
};

/* By enum scenario_action, NULL-terminated. */
extern const char *const scenario_action_names[];

struct scenario_event {
    uint64_t after; /* this many presents */
    enum scenario_action action;
    struct extent extent;   /* of a resize */
    char keys[64];          /* of the three key events, as written; else "" */
    uint32_t x, y;          /* of a click or a move: a pixel of the frame */
    struct display display; /* of a change of display */
};

/* Sorted by `after`; events of one moment keep their order. A zeroed scenario is empty. */
struct scenario {
    struct scenario_event *events;
    size_t count;
};

static inline bool scenario_is_input(const struct scenario_event *event)
{
    return event->action >= SCENARIO_KEY;
}

/* Replaces what `scenario` held; empty on failure. `base` is as for display_load. */
bool scenario_parse(struct span text, const char *base, struct scenario *scenario,
                    struct error *error);
void scenario_finish(struct scenario *scenario);

#endif
