/* Joins faults that follow one another into findings. It holds one open run for each rule, so its
 * memory does not grow. */
#ifndef HDRSINK_TOOLS_CHECK_RUNS_H
#define HDRSINK_TOOLS_CHECK_RUNS_H

#include "tools/check/finding.h"

struct run {
    bool open;
    uint64_t first, last, frames;
    struct evidence worst;
};

/* Start with `{.callback = ..., .user = ...}`. */
struct runs {
    findings_callback *callback;
    void *user;
    uint32_t surface;
    struct run of_frames[RULE_COUNT], of_calls[RULE_COUNT];
    struct evidence evidence;
    bool failed; /* for want of memory */
};

void runs_finish(struct runs *runs);

/* Applies every rule to the surface's next frame. */
void runs_judge_frame(struct runs *runs, const struct judged_frame *frame);

/* Empties the evidence that the next runs_add_call or runs_report takes, and returns it. */
struct evidence *runs_new_evidence(struct runs *runs);
/* A faulty call before `frame`. It joins the rule's last one unless two presents lie between. */
void runs_add_call(struct runs *runs, enum rule_id rule, uint64_t frame);
/* A whole finding at once; the numbers are those of struct finding. */
void runs_report(struct runs *runs, enum rule_id rule, uint64_t first, uint64_t last,
                 uint64_t frames);
/* Reports the runs that are still open. */
void runs_end_surface(struct runs *runs);

#endif
