#include "tools/commands.h"

/* clang-format off */
const struct command *const commands[] = {
    &displays_command,
    NULL,
};
/* clang-format on */
