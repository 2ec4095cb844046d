#include "tools/commands.h"

/* clang-format off */
const struct command *const commands[] = {
    &run_command,
    &test_command,
    &demo_command,
    &info_command,
    &preview_command,
    &check_command,
    &compare_command,
    &report_command,
    &displays_command,
    &doctor_command,
    NULL,
};
/* clang-format on */
