/* Makes the golden side match the actual one, a failed frame at a time. It loses no file but the
 * frames of a capture that it replaces, and touches nothing outside the goldens. */
#ifndef HDRSINK_TOOLS_GOLDENS_UPDATE_H
#define HDRSINK_TOOLS_GOLDENS_UPDATE_H

#include "tools/goldens/comparison.h"
#include "tools/goldens/removed.h"

/* UPDATE_KEPT: the frame fails, and is not the update's to mend. */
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
    bool dry_run;                  /* steps are told, but not taken */
    bool free_names;               /* some actual frame is not named or placed as a capture's are */
    const char *last_changed;      /* a frame's name */
    struct removed removed;
};

struct update_step {
    enum update_action action;
    char *path;         /* the golden file that it concerns */
    char *journal;      /* the golden journal, if that was written too */
    const char *reason; /* of UPDATE_KEPT: a clause to follow the path */
};

/* Refuses an incomplete capture. Finish the update even if this fails. */
bool update_init(struct update *update, const struct pairing *pairing, bool dry_run,
                 struct error *error);
void update_finish(struct update *update);
/* Whether the pair fails, and for no fault other than an unreadable golden. */
bool update_can_mend(const struct comparison *comparison);
/* Finish the step even if this fails. */
bool update_apply(struct update *update, const struct comparison *comparison,
                  struct update_step *step, struct error *error);
void update_step_finish(struct update_step *step);

#endif
