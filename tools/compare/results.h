/* Tells the results as they come: on the terminal or as JSON, and as JUnit XML. */
#ifndef HDRSINK_TOOLS_COMPARE_RESULTS_H
#define HDRSINK_TOOLS_COMPARE_RESULTS_H

#include "tools/compare/update.h"
#include "tools/junit.h"

struct results {
    bool as_json, updating;
    const char *junit_path;
    const char *notes;
    struct buffer json;
    struct json_out out;
    struct junit junit;
    uint64_t frames, by_status[FRAME_STATUS_COUNT], by_action[UPDATE_ACTION_COUNT];
    uint64_t failures, faults; /* those that an update has not mended */
};

/* Reads the options "json", "junit" and "update". `notes` are lines about the whole run, which
 * outlast the results. The results may not be moved. */
void results_begin(struct results *results, const struct arguments *arguments, const char *notes);
void results_add(struct results *results, const struct comparison *comparison,
                 const struct update_step *step);
/* Releases everything and returns the exit status. `stopped` is the error that cut the run short,
 * or NULL. */
int results_end(struct results *results, const struct error *stopped);

#endif
