/* hdrsink(1), in roff. */
#include <stdio.h>

#include "core/settings/settings.h"
#include "tools/cli/help.h"
#include "tools/manual/manual.h"
#include "tools/run/command.h"

static void put_text(const char *text)
{
    fputs("\\&", stdout);
    for (; *text; text++) {
        switch (*text) {
        case '-':
            fputs("\\-", stdout);
            break;
        case '\'':
            fputs("\\(aq", stdout);
            break;
        case '\\':
            fputs("\\e", stdout);
            break;
        case ',':
            fputs(",\\:", stdout); /* a long list may break here */
            break;
        case '\n':
            fputs("\n.PP\n\\&", stdout);
            break;
        default:
            putchar(*text);
        }
    }
}

static void put_line(const char *text)
{
    put_text(text);
    putchar('\n');
}

static void put_option(const struct option_spec *option, const char *variable)
{
    fputs(".TP\n", stdout);
    if (option->letter)
        printf("\\fB\\-%c\\fR, ", option->letter);
    fputs("\\fB\\-\\-", stdout);
    put_text(option->name);
    fputs("\\fR \\fI", stdout);
    put_text(option->value_name ? option->value_name : "");
    printf("\\fR%s%s\n", variable[0] ? ", " : "", variable);
    put_line(option->help);
}

static void put_command(const struct command *command)
{
    printf(".SS \"hdrsink %s [OPTIONS] ", command->name);
    put_text(command->operands);
    puts("\"");
    put_line(command->description);
    if (command->takes_settings)
        puts(".PP\nIt takes the SETTINGS below.");
    for (const struct option_spec *option = command->options; option && option->name; option++)
        put_option(option, "");
}

static void put_settings(void)
{
    size_t setting = 0;
    const struct option_spec *option;
    for (size_t i = 0; (option = command_option(&run_command, i)); i++) {
        char variable[SETTING_VARIABLE_SIZE];
        if (!command_option_is_setting(option))
            continue;
        setting_variable(&settings_table[setting++], variable);
        put_option(option, variable);
    }
}

void manual_print_page(const struct command *const *commands)
{
    puts(".TH HDRSINK 1 \"\" \"hdrsink " HDRSINK_VERSION "\" \"User Commands\"\n.nh\n.ad l\n"
         ".SH NAME\nhdrsink \\- " HELP_SUMMARY "\n"
         ".SH SYNOPSIS\n.B hdrsink\n.I COMMAND\n.RI [ OPTIONS ]\n.SH DESCRIPTION");
    for (size_t i = 0; commands[i]; i++) {
        printf(".TP 10\n.B %s\n", commands[i]->name);
        put_line(commands[i]->summary);
    }
    puts(".SH COMMANDS");
    for (size_t i = 0; commands[i]; i++)
        put_command(commands[i]);
    puts(".SH SETTINGS");
    put_line(HELP_SETTINGS);
    put_settings();
    puts(".SH EXIT STATUS");
    put_line(HELP_EXIT_STATUS);
    puts(".SH SEE ALSO\nThe manual, in\n.I share/doc/hdrsink\nof the installed tree.");
}
