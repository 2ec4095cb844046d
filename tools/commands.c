#include "tools/commands.h"

/* clang-format off */
const struct command *const commands[] = {
    &run_command,
    &demo_command,
    &preview_command,
    &check_command,
    &displays_command,
    &doctor_command,
    NULL,
};
/* clang-format on */
