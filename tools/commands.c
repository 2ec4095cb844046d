#include "tools/commands.h"

/* clang-format off */
const struct command *const commands[] = {
    &check_command,
    &displays_command,
    NULL,
};
/* clang-format on */
