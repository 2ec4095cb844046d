/* `hdrsink run`. */
#ifndef HDRSINK_TOOLS_RUN_COMMAND_H
#define HDRSINK_TOOLS_RUN_COMMAND_H

#include "tools/cli/command.h"

extern const struct command run_command;

#endif
