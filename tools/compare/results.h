/* Tells the results as they come: on the terminal or as JSON, and as JUnit XML. */
#ifndef HDRSINK_TOOLS_COMPARE_RESULTS_H
#define HDRSINK_TOOLS_COMPARE_RESULTS_H

#include "tools/cli/junit.h"
#include "tools/cli/verdict.h"
#include "tools/goldens/update.h"

struct results {
    bool as_json, updating, dry_run;
    const char *junit_path;
    const char *notes;
    struct buffer json;
    struct json_out out;
    struct junit junit;
    uint64_t frames, by_status[FRAME_STATUS_COUNT], by_action[UPDATE_ACTION_COUNT];
    uint64_t failures, faults; /* those that an update has not mended */
};

/* Reads the options "json", "junit", "update" and "dry-run". `notes` are lines about the whole run,
 * which outlast the results. The results may not be moved. */
void results_begin(struct results *results, const struct arguments *arguments, const char *notes);
void results_add(struct results *results, const struct comparison *comparison,
                 const struct update_step *step);
/* Sets the step "compare". `stopped` is the error that cut the run short, or NULL. */
void results_judge(const struct results *results, const struct removed *removed,
                   const struct error *stopped, struct verdict *verdict);
/* Prints the last line or ends the JSON, and releases everything. `stopped` is as above. */
void results_end(struct results *results, const struct error *stopped, struct verdict *verdict);

#endif
