/* `hdrsink audit`. */
#ifndef HDRSINK_TOOLS_AUDIT_COMMAND_H
#define HDRSINK_TOOLS_AUDIT_COMMAND_H

#include "tools/cli/command.h"

extern const struct command audit_command;

#endif
