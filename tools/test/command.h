/* `hdrsink test`. */
#ifndef HDRSINK_TOOLS_TEST_COMMAND_H
#define HDRSINK_TOOLS_TEST_COMMAND_H

#include "tools/cli/command.h"

extern const struct command test_command;

#endif
