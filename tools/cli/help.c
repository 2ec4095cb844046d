#include "tools/cli/help.h"

#include <stdio.h>
#include <string.h>

enum { WIDTH = 96, HELP_COLUMN = 28 };

/* The options of a command that runs an application, by what a user is after. */
static const struct group {
    const char *title;
    const char *names[10];
} groups[] = {
    {"Most used",
     {"output", "overwrite", "xvfb", "wayland", "stop-after", "frames", "clock", "display",
      "size"}},
    {"Which frames, and when to end", {"start", "settle", "count-by", "timeout", "idle"}},
    {"What the application sees", {"scenario", "renderer", "device-type", "vendor-id"}},
    {"Files",
     {"append", "format", "effort", "avif-quality", "encoding", "sdr-white", "png-chunks"}},
    {"Tuning", {"sync", "threads", "simd", "log"}},
};

/* Prints words from `column` on, wrapping to `indent`. */
static void print_wrapped(const char *text, size_t column, size_t indent)
{
    for (bool first = true; *text; first = false) {
        const size_t length = strcspn(text, " \n");
        if (!first && column + 1 + length > WIDTH) {
            printf("\n%*s", (int)indent, "");
            column = indent;
        } else if (!first && column > indent) {
            putchar(' ');
            column++;
        }
        printf("%.*s", (int)length, text);
        column += length;
        text += length;
        if (*text == '\n') {
            printf("\n\n%*s", (int)indent, "");
            column = indent;
        }
        text += *text ? 1 : 0;
    }
    putchar('\n');
}

static void print_row(const char *term, const char *help, size_t help_column)
{
    if (strlen(term) + 4 > help_column)
        printf("  %s\n%*s", term, (int)help_column, "");
    else
        printf("  %-*s", (int)help_column - 2, term);
    print_wrapped(help, help_column, help_column);
}

void help_print_overview(const struct command *const *commands)
{
    puts("hdrsink: " HELP_SUMMARY "\n\nUsage: hdrsink COMMAND [OPTIONS]\n\nCommands:");
    for (size_t i = 0; commands[i]; i++)
        print_row(commands[i]->name, commands[i]->summary, 13);
    puts("\n'hdrsink COMMAND --help' tells more, and 'hdrsink --version' prints the version.\n");
    print_wrapped("Exit status: " HELP_EXIT_STATUS, 0, 0);
}

/* `title` is printed before the first option that comes with it. */
static void print_option(const struct option_spec *option, const char **title)
{
    char letter[8] = "";
    char term[128];
    if (*title)
        printf("\n%s:\n", *title);
    *title = NULL;
    if (option->letter)
        text_format(letter, sizeof letter, "-%c, ", option->letter);
    text_format(term, sizeof term, "%s--%s%s%s", letter, option->name,
                option->value_name ? " " : "", option->value_name ? option->value_name : "");
    print_row(term, option->help, HELP_COLUMN);
}

static bool is_grouped(const struct command *command, const struct option_spec *option)
{
    for (size_t i = 0; command->takes_settings && i < COUNT_OF(groups); i++)
        for (const char *const *name = groups[i].names; *name; name++)
            if (strcmp(*name, option->name) == 0)
                return true;
    return false;
}

static void print_group(const struct command *command, const struct group *group)
{
    const char *title = group->title;
    const struct option_spec *option;
    for (const char *const *name = group->names; *name; name++)
        for (size_t i = 0; (option = command_option(command, i)); i++)
            if (strcmp(*name, option->name) == 0)
                print_option(option, &title);
}

/* The options in no group that come from the table of `owner`, or with NULL from the settings. */
static void print_rest(const struct command *command, const struct command *owner,
                       const char *title)
{
    const struct option_spec *option;
    for (size_t i = 0; (option = command_option(command, i)); i++) {
        const bool is_owned = owner ? command_own_option(owner, option->name) == option
                                    : command_option_is_setting(option);
        if (is_owned && !is_grouped(command, option))
            print_option(option, &title);
    }
}

void help_print_command(const struct command *command)
{
    printf("Usage: hdrsink %s [OPTIONS]%s%s\n\n", command->name, command->operands[0] ? " " : "",
           command->operands);
    print_wrapped(command->description, 0, 0);
    print_rest(command, command, "Options");
    for (size_t i = 0; command->takes_settings && i < COUNT_OF(groups); i++)
        print_group(command, &groups[i]);
    print_rest(command, NULL, "More settings");
    for (size_t i = 0; command->borrows && command->borrows[i]; i++) {
        char title[64];
        text_format(title, sizeof title, "From '%s'", command->borrows[i]->name);
        print_rest(command, command->borrows[i], title);
    }
    putchar('\n');
    print_row("-h, --help", "Print this help", HELP_COLUMN);
    if (command->takes_settings) {
        putchar('\n');
        print_wrapped(HELP_SETTINGS, 0, 0);
    }
}
