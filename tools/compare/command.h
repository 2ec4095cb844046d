/* `hdrsink compare`, alone and as a step of another command. */
#ifndef HDRSINK_TOOLS_COMPARE_COMMAND_H
#define HDRSINK_TOOLS_COMPARE_COMMAND_H

#include "tools/report/report.h"

extern const struct command compare_command;

/* Prints what `compare` prints, and sets the step "compare". `terms` are for the page's findings.
 * Returns the report, for the caller to conclude once the verdict is final, and to destroy; or NULL
 * if there is none. */
struct report *session_perform(const struct arguments *arguments, const struct check_terms *terms,
                               struct verdict *verdict);

#endif
