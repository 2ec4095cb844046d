/* A command line, parsed against its command's table. Strings point into argv. */
#ifndef HDRSINK_TOOLS_CLI_ARGUMENTS_H
#define HDRSINK_TOOLS_CLI_ARGUMENTS_H

#include "tools/cli/command.h"

struct given_option {
    const struct option_spec *spec;
    const char *value; /* "" for a switch */
};

struct arguments {
    struct given_option *options;
    size_t option_count;
    const char **operands; /* NULL-terminated */
    size_t operand_count;
    bool wants_help;
};

/* Takes --name VALUE, --name=VALUE, -l VALUE and "--". `words` follow the command's name and end
 * with NULL. Finish `arguments` even if this fails. */
bool arguments_parse(const struct command *command, const char *const *words,
                     struct arguments *arguments, struct error *error);
void arguments_finish(struct arguments *arguments);

/* Adds an option as if it had been given first. */
bool arguments_prepend(struct arguments *arguments, const struct option_spec *option,
                       const char *value, struct error *error);

/* The last value of an option, or NULL if it was not given. */
const char *arguments_value(const struct arguments *arguments, const char *name);
bool arguments_has(const struct arguments *arguments, const char *name);
/* Each value of a repeatable option in turn, then NULL. `*cursor` starts at 0. */
const char *arguments_next(const struct arguments *arguments, const char *name, size_t *cursor);

#endif
