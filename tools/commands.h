/* The list of commands. */
#ifndef HDRSINK_TOOLS_COMMANDS_H
#define HDRSINK_TOOLS_COMMANDS_H

#include "tools/cli/command.h"

/* NULL-terminated, in the order of the help. */
extern const struct command *const commands[];

#endif
