/* Each is defined in the file or folder of its name. */
#ifndef HDRSINK_TOOLS_COMMANDS_H
#define HDRSINK_TOOLS_COMMANDS_H

#include "tools/cli/command.h"

extern const struct command run_command;
extern const struct command test_command;
extern const struct command demo_command;
extern const struct command info_command;
extern const struct command preview_command;
extern const struct command check_command;
extern const struct command compare_command;
extern const struct command report_command;
extern const struct command displays_command;
extern const struct command doctor_command;

#endif
