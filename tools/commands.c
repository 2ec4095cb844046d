#include "tools/commands.h"

#include "tools/audit/command.h"
#include "tools/check/command.h"
#include "tools/compare/command.h"
#include "tools/demo/command.h"
#include "tools/displays/command.h"
#include "tools/doctor/command.h"
#include "tools/info/command.h"
#include "tools/preview/command.h"
#include "tools/report/command.h"
#include "tools/run/command.h"
#include "tools/test/command.h"

/* clang-format off */
const struct command *const commands[] = {
    &run_command,
    &test_command,
    &audit_command,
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
