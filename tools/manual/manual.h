/* Writers that the build runs on the tables of commands. Each prints to standard output. */
#ifndef HDRSINK_TOOLS_MANUAL_MANUAL_H
#define HDRSINK_TOOLS_MANUAL_MANUAL_H

#include "tools/cli/command.h"

/* `commands` is NULL-terminated. */
void manual_print_page(const struct command *const *commands);
void manual_print_completion(const struct command *const *commands);

#endif
