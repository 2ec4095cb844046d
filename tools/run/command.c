#include "tools/run/command.h"

#include "tools/run/run.h"

static int run_operands(const struct arguments *arguments)
{
    return run_program(arguments, OUTPUT_FRESH, arguments->operands).status;
}

const struct command run_command = {
    .name = "run",
    .operands = "[--] APP [ARGUMENT...]",
    .summary = "Run an application on this driver, and capture what it presents",
    .description = "Runs APP with hdrsink as its only Vulkan driver, passes signals on to it, and "
                   "ends with a summary on standard error.\n"
                   "The exit status is the application's, 128 + a signal that ended it, or 126 or "
                   "127 as from a shell. It is 125 if the application succeeded but the capture "
                   "failed or holds no present, and 124 after --timeout.",
    .options =
        (const struct option_spec[]){
            RUN_OPTIONS_DESKTOP, RUN_OPTIONS_LIMITS, RUN_OPTIONS_OUTPUT, {0}},
    .takes_settings = true,
    .min_operands = 1,
    .runs_program = true,
    .run = run_operands,
};
