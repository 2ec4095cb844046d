#include "tools/process/environment.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tools/process/tree.h"

bool environment_set(const char *variable, const char *value, struct error *error)
{
    return setenv(variable, value, 1) == 0 || error_no_memory(error);
}

bool environment_take_settings(const struct arguments *arguments, struct settings *settings,
                               struct error *error)
{
    *settings = (struct settings){0};
    char *here = getcwd(NULL, 0);
    bool ok = here ? environment_set(RUN_DIRECTORY_VARIABLE, here, error)
                   : error_from_errno(error, "cannot use the working directory");
    free(here);
    for (size_t i = 0; ok && i < settings_count; i++) {
        char variable[SETTING_VARIABLE_SIZE];
        setting_variable(&settings_table[i], variable);
        const char *value = arguments_value(arguments, settings_table[i].name);
        ok = !value || environment_set(variable, value, error);
    }
    if (!ok || !settings_load(settings, error))
        return false;
    log_set_level(settings->log);
    return environment_set("HDRSINK_OUTPUT", settings->output, error);
}

bool environment_select_driver(struct error *error)
{
    char *manifest = tree_find(TREE_MANIFEST, error);
    if (!manifest)
        return false;
    unsetenv("VK_ADD_DRIVER_FILES");
    unsetenv("VK_LOADER_DRIVERS_SELECT");
    unsetenv("VK_LOADER_DRIVERS_DISABLE");
    /* Loaders before 1.3.207 know only the second name. Mesa's device-select layer has no choice
     * to make, and would still go looking for X11 and Wayland. A loader withholds the instance
     * extensions that are newer than itself, such as VK_KHR_surface_maintenance1, unless told. */
    const bool ok =
        (!strchr(manifest, ':') ||
         error_set(error, "the Vulkan loader cannot take a path with a colon: %s", manifest)) &&
        environment_set("VK_DRIVER_FILES", manifest, error) &&
        environment_set("VK_ICD_FILENAMES", manifest, error) &&
        environment_set("NODEVICE_SELECT", "1", error) &&
        environment_set("VK_LOADER_DISABLE_INST_EXT_FILTER", "1", error);
    free(manifest);
    return ok;
}
