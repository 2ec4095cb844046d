/* Sets this process's environment so that its children run on this driver alone. */
#ifndef HDRSINK_TOOLS_PROCESS_ENVIRONMENT_H
#define HDRSINK_TOOLS_PROCESS_ENVIRONMENT_H

#include "core/settings/settings.h"
#include "tools/cli/arguments.h"

/* Turns the flags into their variables, and loads `settings` as the driver will. Finish `settings`
 * even if this fails. */
bool environment_take_settings(const struct arguments *arguments, struct settings *settings,
                               struct error *error);
/* Points the Vulkan loader at this tree's manifest, and at no other. */
bool environment_select_driver(struct error *error);
bool environment_set(const char *variable, const char *value, struct error *error);

#endif
