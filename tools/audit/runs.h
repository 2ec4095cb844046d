/* The runs of an audit. Each is an `hdrsink run` into a folder of its own. */
#ifndef HDRSINK_TOOLS_AUDIT_RUNS_H
#define HDRSINK_TOOLS_AUDIT_RUNS_H

#include "core/settings/settings.h"
#include "tools/audit/capture.h"
#include "tools/cli/arguments.h"

enum run_id { RUN_SDR, RUN_HDR1000, RUN_HDR400, RUN_HDR10, RUN_SCRGB, RUN_CHANGES, RUN_COUNT };

enum change {
    CHANGE_HDR_OFF,
    CHANGE_HDR_ON,
    CHANGE_MONITOR,
    CHANGE_SIZE,
    CHANGE_OUT_OF_DATE,
    CHANGE_COUNT,
};

/* By enum change, as in "after a resize". */
extern const char *const change_names[CHANGE_COUNT];

struct audit_run {
    const char *name;
    char *folder, *log;
    bool was_made;
    bool starts_at_first; /* since it, or an earlier run, drew nothing but flat colours */
    int status;           /* of `hdrsink run` */
    char last_words[640]; /* of its log, if it failed */
    struct audit_capture capture;
};

struct audit_runs {
    const struct arguments *arguments;
    struct settings settings;
    uint64_t first, end; /* the frames that each run is about */
    uint64_t step;       /* frames from one change to the next */
    struct audit_run of[RUN_COUNT];
    const char *why_fewer; /* why the later runs were not made; static, or NULL */
    int interruption;      /* a signal that asked for the end, or 0 */
};

/* Takes the settings, and removes an earlier audit's captures. Finish `runs` even if this fails. */
bool audit_runs_init(struct audit_runs *runs, const struct arguments *arguments,
                     struct error *error);
/* An application that fails is no failure of this. */
bool audit_runs_make(struct audit_runs *runs, struct error *error);
void audit_runs_finish(struct audit_runs *runs);

/* The number of frames that RUN_CHANGES presents before a change. */
static inline uint64_t audit_runs_before(const struct audit_runs *runs, enum change change)
{
    return runs->first + runs->step * (1 + (uint64_t)change);
}

/* Appends "24 frames in HDR10", "no frame, status 1" and the like. */
void audit_run_describe(const struct audit_run *run, struct buffer *text);

#endif
