#include "tools/commands.h"

/* clang-format off */
const struct command *const commands[] = {
    &preview_command,
    &check_command,
    &compare_command,
    &displays_command,
    NULL,
};
/* clang-format on */
