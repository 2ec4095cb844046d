/* Makes the golden side match the actual one, a failed frame at a time. */
#ifndef HDRSINK_TOOLS_COMPARE_UPDATE_H
#define HDRSINK_TOOLS_COMPARE_UPDATE_H

#include "tools/compare/comparison.h"

/* UPDATE_KEPT: a golden that has no actual frame stays, since it does not seem to be a frame. */
enum update_action {
    UPDATE_NONE,
    UPDATE_ADDED,
    UPDATE_REPLACED,
    UPDATE_REMOVED,
    UPDATE_KEPT,
    UPDATE_ACTION_COUNT,
};

extern const char *const update_action_names[UPDATE_ACTION_COUNT];

struct update {
    const struct pairing *pairing; /* borrowed */
    bool free_names;               /* some actual frame is not named as a capture's are */
    const char *last_changed;      /* a frame's name */
};

struct update_step {
    enum update_action action;
    char *path;    /* the golden file that it concerns */
    char *journal; /* the golden journal, if that was written too */
};

void update_init(struct update *update, const struct pairing *pairing);
/* Finish the step even if this fails. */
bool update_apply(struct update *update, const struct comparison *comparison,
                  struct update_step *step, struct error *error);
void update_step_finish(struct update_step *step);

#endif
