/* `hdrsink info`. */
#ifndef HDRSINK_TOOLS_INFO_COMMAND_H
#define HDRSINK_TOOLS_INFO_COMMAND_H

#include "tools/cli/command.h"

extern const struct command info_command;

#endif
