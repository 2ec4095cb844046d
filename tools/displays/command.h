/* `hdrsink displays`. */
#ifndef HDRSINK_TOOLS_DISPLAYS_COMMAND_H
#define HDRSINK_TOOLS_DISPLAYS_COMMAND_H

#include "tools/cli/command.h"

extern const struct command displays_command;

#endif
