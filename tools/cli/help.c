#include "tools/cli/help.h"

#include <stdio.h>
#include <string.h>

enum { WIDTH = 96, HELP_COLUMN = 28 };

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

void help_print_command(const struct command *command)
{
    printf("Usage: hdrsink %s [OPTIONS]%s%s\n\n", command->name, command->operands[0] ? " " : "",
           command->operands);
    print_wrapped(command->description, 0, 0);
    puts("\nOptions:");
    print_row("-h, --help", "Print this help", HELP_COLUMN);
    bool in_settings = false;
    const struct option_spec *option;
    for (size_t i = 0; (option = command_option(command, i)); i++) {
        if (!in_settings && command_option_is_setting(option)) {
            in_settings = true;
            puts("\nSettings:");
        }
        char letter[8] = "";
        char term[128];
        if (option->letter)
            text_format(letter, sizeof letter, "-%c, ", option->letter);
        text_format(term, sizeof term, "%s--%s%s%s", letter, option->name,
                    option->value_name ? " " : "", option->value_name ? option->value_name : "");
        print_row(term, option->help, HELP_COLUMN);
    }
    if (in_settings)
        puts("\n" HELP_SETTINGS);
}
