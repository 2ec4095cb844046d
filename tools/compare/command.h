/* `hdrsink compare`, alone and as a step of another command. */
#ifndef HDRSINK_TOOLS_COMPARE_COMMAND_H
#define HDRSINK_TOOLS_COMPARE_COMMAND_H

#include "tools/compare/closing.h"

extern const struct command compare_command;

/* Prints what `compare` prints before its closing lines, and sets the step "compare". `terms` are
 * for the page's findings. Leaves the report in `closing`, to be concluded once the verdict is
 * final. */
void session_perform(const struct arguments *arguments, const struct check_terms *terms,
                     struct closing *closing, struct verdict *verdict);

#endif
