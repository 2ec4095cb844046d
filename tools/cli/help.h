/* The text of --help, on standard output. */
#ifndef HDRSINK_TOOLS_CLI_HELP_H
#define HDRSINK_TOOLS_CLI_HELP_H

#include "tools/cli/command.h"

#define HELP_SUMMARY "a headless Vulkan driver whose HDR display is a folder"
#define HELP_EXIT_STATUS                                                                           \
    "0 passed, 1 findings or differences, 2 wrong call or unreadable input. run returns the "      \
    "application's status (128 + signal), 126 or 127 as a shell does, and 125 if the application " \
    "succeeded but the capture failed or holds no present."
#define HELP_SETTINGS                                                                              \
    "Each setting of the driver is also a variable: --stop-after is HDRSINK_STOP_AFTER. A flag "   \
    "overrides it. 'man hdrsink' lists them."

void help_print_overview(const struct command *const *commands);
void help_print_command(const struct command *command);

#endif
