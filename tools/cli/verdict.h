/* How a command went, step by step. Its exit status, its last line, its JSON, its JUnit report and
 * its page all read this, so that they cannot disagree. */
#ifndef HDRSINK_TOOLS_CLI_VERDICT_H
#define HDRSINK_TOOLS_CLI_VERDICT_H

#include "core/base/json_out.h"
#include "tools/cli/command.h"

enum { VERDICT_STEP_LIMIT = 16 };

enum verdict_goldens { GOLDENS_UNCHANGED, GOLDENS_UPDATED, GOLDENS_DRY_RUN };

struct verdict_step {
    const char *name; /* borrowed */
    int status;       /* as an exit status */
    bool
        is_decisive; /* its failure explains those of later steps, so its status is the verdict's */
    char summary[2560]; /* one line */
};

/* A zeroed verdict has no step, and owns nothing. */
struct verdict {
    struct verdict_step steps[VERDICT_STEP_LIMIT];
    size_t count;
    enum verdict_goldens goldens;
};

/* Adds a step, or amends the one of that name unless that has a higher status. Returns it. */
struct verdict_step *verdict_set(struct verdict *verdict, const char *name, int status,
                                 const char *summary);
/* Logs the error, and sets the step to STATUS_BAD_CALL for that reason. */
void verdict_fail(struct verdict *verdict, const char *name, const struct error *error);
/* NULL if the command did not come to that step. */
const struct verdict_step *verdict_find(const struct verdict *verdict, const char *name);

/* That of the first decisive step that failed, or else the highest. With no step it is a failure.
 */
int verdict_status(const struct verdict *verdict);
/* "PASSED", "UPDATED", "DRY RUN" or "FAILED". */
const char *verdict_word(const struct verdict *verdict);
/* Appends the word and the steps that failed, as in "FAILED: run, check". A step that stands alone
 * is named only if it is decisive. */
void verdict_describe(const struct verdict *verdict, struct buffer *text);
/* Writes the members "verdict" and "pass". */
void verdict_write_json(const struct verdict *verdict, struct json_out *out);

#endif
