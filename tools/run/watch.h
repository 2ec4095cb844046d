/* Follows, while an application runs, the surfaces that it captures to. */
#ifndef HDRSINK_TOOLS_RUN_WATCH_H
#define HDRSINK_TOOLS_RUN_WATCH_H

#include <sys/types.h>

#include "core/base/error.h"
#include "encoders/journal/capture_list.h"

struct watch {
    const char *output; /* borrowed */
    int channel;
    struct capture_list list; /* in the order of their first swapchains */
    bool failed;              /* the driver lost a frame, and has said why */
};

/* Sets the variable by which the driver reports. Finish the watch even if this fails. */
bool watch_start(struct watch *watch, const char *output, struct error *error);
void watch_finish(struct watch *watch);
/* Takes in what the driver has reported. */
void watch_update(struct watch *watch);
/* For an application in a sandbox or of another user, which cannot report: takes every capture in
 * the folder for its own. */
void watch_adopt_folder(struct watch *watch);
/* The presents that have reached the journals. */
uint64_t watch_count_frames(const struct watch *watch);

#endif
