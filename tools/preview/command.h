/* `hdrsink preview`. */
#ifndef HDRSINK_TOOLS_PREVIEW_COMMAND_H
#define HDRSINK_TOOLS_PREVIEW_COMMAND_H

#include "tools/cli/command.h"

extern const struct command preview_command;

#endif
