/* A subcommand as a table, from which come its parser, its help, the manual page and completion. */
#ifndef HDRSINK_TOOLS_CLI_COMMAND_H
#define HDRSINK_TOOLS_CLI_COMMAND_H

#include "core/base/error.h"

enum status {
    STATUS_PASSED = 0,
    STATUS_FINDINGS = 1,
    STATUS_BAD_CALL = 2, /* or unreadable input */
    STATUS_TIMED_OUT = 124,
    STATUS_CAPTURE_FAILED = 125,
    STATUS_CANNOT_RUN = 126,
    STATUS_NOT_FOUND = 127,
    STATUS_SIGNAL_BASE = 128,
};

/* Tables of these end with a zeroed row. */
struct option_spec {
    const char *name;
    const char *value_name; /* NULL for a switch; completion offers paths for FILE, DIR and IMAGE */
    const char *help;
    char letter;                /* or 0 */
    const char *const *choices; /* words for completion, NULL-terminated; or NULL */
};

struct arguments;

struct command {
    const char *name;
    const char *operands; /* for the usage line */
    const char *summary;
    const char *description; /* paragraphs, parted by "\n" */
    const struct option_spec *options;
    /* Commands whose options it also takes; NULL-terminated, or NULL. */
    const struct command *const *borrows;
    bool takes_settings;
    size_t min_operands, max_operands;
    bool runs_program; /* its first operand ends the options */
    /* Returns the exit status. */
    int (*run)(const struct arguments *arguments);
};

/* The `index`th option that a command takes, or NULL past the last. Settings come after the rest.
 */
const struct option_spec *command_option(const struct command *command, size_t index);
/* The row of this name in the command's own table, or NULL. */
const struct option_spec *command_own_option(const struct command *command, const char *name);
bool command_option_is_setting(const struct option_spec *option);

/* Logs the error and returns STATUS_BAD_CALL. */
int command_fail(const struct error *error);

#endif
