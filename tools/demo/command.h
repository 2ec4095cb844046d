/* `hdrsink demo`. */
#ifndef HDRSINK_TOOLS_DEMO_COMMAND_H
#define HDRSINK_TOOLS_DEMO_COMMAND_H

#include "tools/cli/command.h"

extern const struct command demo_command;

#endif
