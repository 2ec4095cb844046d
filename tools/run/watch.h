/* Follows what the drivers of a run report, and answers their questions. */
#ifndef HDRSINK_TOOLS_RUN_WATCH_H
#define HDRSINK_TOOLS_RUN_WATCH_H

#include "encoders/journal/capture_list.h"
#include "tools/desktop/desktop.h"
#include "tools/run/backlog.h"

struct watch {
    const struct settings *settings; /* borrowed */
    struct desktop *desktop;         /* borrowed; may be set at any time */
    pid_t child;                     /* the application; set once it is started */
    uint64_t child_ended_at;         /* set once that is seen */
    struct listener listener;
    struct capture_list list; /* in the order of their first swapchains */
    struct backlog *backlogs; /* in that order too */
    size_t backlog_count;
    enum run_stage stage;     /* the furthest */
    uint64_t frames, skipped; /* presents */
    uint64_t count;           /* for `count-by=run` */
    uint64_t last_present;    /* its time */
    uint64_t last_news;       /* the time of the latest present, journal line or write */
    size_t last_to_hold;      /* 1 + the backlog whose picture `settle` saw last, or 0 */
    bool failed;              /* the driver lost a frame, and has said why */
    bool has_surface, is_asked_to_stop;
    bool is_ending; /* a process that goes from now on does so because the run is over */
};

/* Sets the variable by which the driver reports. Finish the watch even if this fails. */
bool watch_start(struct watch *watch, const struct settings *settings, struct error *error);
void watch_finish(struct watch *watch);
/* Takes in what the drivers have reported, and writes what dead processes have left. */
void watch_update(struct watch *watch);
/* The same for the last time. */
void watch_close(struct watch *watch);

/* Whether `stop-after` or `settle` has ended the run, and all that counted has come in. */
bool watch_is_over(const struct watch *watch);
/* Nanoseconds since the application last presented; 0 before that, and while it waits for us. */
uint64_t watch_idle_time(const struct watch *watch);
/* Ends the journals of the processes that have gone. `status` is waitpid's for the child. */
void watch_conclude(struct watch *watch, int status, bool timed_out);
/* Whether a process that lives has a surface open. */
bool watch_has_open_surface(const struct watch *watch);
/* Kills the process whose picture `settle` saw last. */
void watch_kill_holder(const struct watch *watch);
/* NULL if no driver has reported that surface. */
const struct backlog *watch_backlog(const struct watch *watch, uint32_t surface);

/* For an application in a sandbox, which cannot report: takes every capture in the folder for its
 * own. */
void watch_adopt_folder(struct watch *watch);

#endif
