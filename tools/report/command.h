/* `hdrsink report`. */
#ifndef HDRSINK_TOOLS_REPORT_COMMAND_H
#define HDRSINK_TOOLS_REPORT_COMMAND_H

#include "tools/cli/command.h"

extern const struct command report_command;

#endif
