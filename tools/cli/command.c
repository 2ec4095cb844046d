#include "tools/cli/command.h"

#include <string.h>

#include "core/settings/settings.h"

enum { SETTING_LIMIT = 32 };

static struct setting_option {
    struct option_spec spec;
    char value_name[64];
    char help[256];
} setting_options[SETTING_LIMIT];

static const struct option_spec *setting_option(size_t index)
{
    const struct setting *setting = &settings_table[index];
    struct setting_option *option = &setting_options[index];
    if (option->spec.name)
        return &option->spec;
    size_t length = 0;
    for (size_t i = 0; !setting->value_name && setting->choices[i]; i++)
        length += text_format(option->value_name + length, sizeof option->value_name - length,
                              "%s%s", i > 0 ? "|" : "", setting->choices[i]);
    text_format(option->help, sizeof option->help, "%s (default: %s)", setting->help,
                setting->fallback);
    option->spec = (struct option_spec){
        .name = setting->name,
        .value_name = setting->value_name ? setting->value_name : option->value_name,
        .help = option->help,
        .letter = strcmp(setting->name, "output") == 0 ? 'o' : '\0',
        .choices = setting->choices,
    };
    return &option->spec;
}

const struct option_spec *command_own_option(const struct command *command, const char *name)
{
    for (const struct option_spec *option = command->options; option && option->name; option++)
        if (strcmp(option->name, name) == 0)
            return option;
    return NULL;
}

/* An option that two borrowed tables share, or that is a setting too, is taken once. */
static bool is_taken(const struct command *command, size_t lenders, const char *name)
{
    bool taken = command_own_option(command, name) != NULL;
    for (size_t i = 0; i < lenders; i++)
        taken = taken || command_own_option(command->borrows[i], name);
    for (size_t i = 0; command->takes_settings && i < settings_count; i++)
        taken = taken || strcmp(settings_table[i].name, name) == 0;
    return taken;
}

const struct option_spec *command_option(const struct command *command, size_t index)
{
    for (const struct option_spec *option = command->options; option && option->name; option++)
        if (index-- == 0)
            return option;
    for (size_t i = 0; command->borrows && command->borrows[i]; i++)
        for (const struct option_spec *option = command->borrows[i]->options; option->name;
             option++)
            if (!is_taken(command, i, option->name) && index-- == 0)
                return option;
    return command->takes_settings && index < settings_count && index < SETTING_LIMIT
               ? setting_option(index)
               : NULL;
}

bool command_option_is_setting(const struct option_spec *option)
{
    for (size_t i = 0; i < SETTING_LIMIT; i++)
        if (option == &setting_options[i].spec)
            return true;
    return false;
}

int command_fail(const struct error *error)
{
    log_line(LOG_ERROR, "%s", error->text);
    return STATUS_BAD_CALL;
}
