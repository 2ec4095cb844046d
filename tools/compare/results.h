/* Tells the results on the terminal or as JSON, and as JUnit XML and Markdown. */
#ifndef HDRSINK_TOOLS_COMPARE_RESULTS_H
#define HDRSINK_TOOLS_COMPARE_RESULTS_H

#include "tools/cli/junit.h"
#include "tools/compare/account.h"
#include "tools/goldens/lag.h"
#include "tools/goldens/update.h"

struct results {
    bool as_json, updating, dry_run;
    bool suggests_perceptual; /* for the caller to set, in case frames differ */
    const char *junit_path;
    const char *notes;
    struct buffer json;
    struct json_out out;
    struct junit junit;
    uint64_t frames, by_status[FRAME_STATUS_COUNT], by_action[UPDATE_ACTION_COUNT];
    uint64_t failures, faults; /* those that an update has not mended */
    uint64_t mendable;         /* frames that an update would change, and that are not yet */
    uint64_t forgiven;         /* pixels, in the frames that pass */
    struct account account;
    struct lag lag;
    struct change swapchain; /* the first change of one, even in a frame that passes */
    const char *swapchain_frame;
    struct change common; /* that of every frame that differs, if they have the same */
};

/* Reads the options "json", "junit", "verbose", "update" and "dry-run". `notes` are lines about the
 * whole run, which outlast the results. The results may not be moved. */
void results_begin(struct results *results, const struct arguments *arguments, const char *notes);
void results_add(struct results *results, const struct comparison *comparison,
                 const struct update_step *step);
/* Sets the step "compare". `stopped` is the error that cut the run short, or NULL. */
void results_judge(struct results *results, const struct removed *removed,
                   const struct error *stopped, struct verdict *verdict);
/* Prints all but the closing lines or ends the JSON, and releases everything. `stopped` is as
 * above. */
void results_end(struct results *results, const struct error *stopped, struct markdown *markdown,
                 struct verdict *verdict);

#endif
