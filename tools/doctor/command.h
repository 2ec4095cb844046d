/* `hdrsink doctor`. */
#ifndef HDRSINK_TOOLS_DOCTOR_COMMAND_H
#define HDRSINK_TOOLS_DOCTOR_COMMAND_H

#include "tools/cli/command.h"

extern const struct command doctor_command;

#endif
