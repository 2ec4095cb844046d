#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "tools/cli/arguments.h"
#include "tools/cli/help.h"
#include "tools/commands.h"

static const struct command *find_command(const char *name, struct error *error)
{
    const char *nearest = "help";
    for (size_t i = 0; commands[i]; i++) {
        if (strcmp(commands[i]->name, name) == 0)
            return commands[i];
        if (text_distance(commands[i]->name, name) < text_distance(nearest, name))
            nearest = commands[i]->name;
    }
    if (text_distance(nearest, name) <= 2)
        error_set(error, "unknown command \"%s\"; did you mean %s?", name, nearest);
    else
        error_set(error, "unknown command \"%s\"; see 'hdrsink --help'", name);
    return NULL;
}

static int run_command_line(const char *name, const char *const *words)
{
    struct error error;
    struct arguments arguments = {0};
    const struct command *command = find_command(name, &error);
    int status = STATUS_PASSED;
    if (!command || !arguments_parse(command, words, &arguments, &error))
        status = command_fail(&error);
    else if (arguments.wants_help)
        help_print_command(command);
    else
        status = command->run(&arguments);
    arguments_finish(&arguments);
    return status;
}

static int dispatch(const char *const *words)
{
    const char *first = words[0] ? words[0] : "--help";
    if (strcmp(first, "help") == 0 && words[1])
        return run_command_line(words[1], (const char *const[]){"--help", NULL});
    if (strcmp(first, "--version") == 0)
        puts("hdrsink " HDRSINK_VERSION);
    else if (strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0 || strcmp(first, "help") == 0)
        help_print_overview(commands);
    else
        return run_command_line(first, words + 1);
    return words[0] ? STATUS_PASSED : STATUS_BAD_CALL;
}

/* A closed standard stream must not become the next file that is opened. Using it still fails, and
 * children still find it closed. */
static void reserve_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0)
            (void)open("/", O_PATH | O_CLOEXEC);
}

int main(int argc, char **argv)
{
    reserve_streams();
    const int status = dispatch((const char *const *)argv + (argc > 0));
    struct error error;
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    error_from_errno(&error, "cannot write to standard output");
    return command_fail(&error);
}
