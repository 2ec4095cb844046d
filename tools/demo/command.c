/* `hdrsink demo`: runs the program in program/, or the one in faults/, as `run` would. */
#include "tools/demo/command.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/choice.h"
#include "core/settings/settings.h"
#include "tools/demo/faults/faults.h"
#include "tools/process/child.h"
#include "tools/process/environment.h"
#include "tools/process/tree.h"
#include "tools/run/run.h"

static const char *const fault_names[] = {FAULT_NAMES, NULL};

enum { USUAL_COUNT = 60, FRAMES_AFTER_SCENARIO = 10 };

/* Without --count, the demo lasts long enough for the settings that count presents to act. */
static bool choose_count(const struct arguments *arguments, uint64_t *count, struct error *error)
{
    const char *given = arguments_value(arguments, "count");
    if (given)
        return (span_to_uint(span_of(given), 10, UINT32_MAX, count) && *count > 0) ||
               error_set(error, "--count is \"%s\": expected a number of frames from 1", given);
    struct settings settings;
    const bool ok = environment_take_settings(arguments, &settings, error);
    const struct scenario *scenario = &settings.scenario;
    const uint64_t events =
        scenario->count > 0 ? scenario->events[scenario->count - 1].after + FRAMES_AFTER_SCENARIO
                            : 0;
    *count = settings.stop_after > events ? settings.stop_after : events;
    *count = *count < USUAL_COUNT ? USUAL_COUNT : *count < UINT32_MAX ? *count : UINT32_MAX;
    settings_finish(&settings);
    return ok;
}

/* As the application of `run`, `test` or `audit`, the demo is only that. */
static bool is_being_run(const struct arguments *arguments)
{
    for (size_t i = 0; i < arguments->option_count; i++) {
        const char *name = arguments->options[i].spec->name;
        if (strcmp(name, "count") != 0 && strcmp(name, "fault") != 0)
            return false;
    }
    return getenv(RUN_CHANNEL_VARIABLE) != NULL;
}

static int run_demo(const struct arguments *arguments)
{
    struct error error;
    uint64_t count = 0;
    const char *fault = arguments_value(arguments, "fault");
    uint32_t index = 0;
    const bool ok = (!fault || span_to_choice(span_of(fault), fault_names, &index, &error) ||
                     error_context(&error, "--fault is \"%s\"", fault)) &&
                    choose_count(arguments, &count, &error);
    char *program = ok ? tree_find(fault ? TREE_FAULTY_DEMO : TREE_DEMO, &error) : NULL;
    if (!program)
        return command_fail(&error);
    char number[24];
    text_format(number, sizeof number, "%" PRIu64, count);
    const char *const words[] = {program, number, fault ? fault_names[index] : NULL, NULL};
    if (is_being_run(arguments))
        child_execute(words);
    const int status = run_program(arguments, OUTPUT_FRESH, words).status;
    free(program);
    return status;
}

const struct command demo_command = {
    .name = "demo",
    .operands = "",
    .summary = "Capture an animated HDR test chart",
    .description = "Runs a small Vulkan program that draws a moving sun, a luminance ramp to 4000 "
                   "nits and patches of BT.709, P3 and BT.2020, and captures it as 'run' would.\n"
                   "PQ looks washed out in most viewers: 'hdrsink preview' makes a picture for an "
                   "ordinary screen.",
    .options =
        (const struct option_spec[]){
            {"count", "N", "Frames to draw (default: 60, or enough for the scenario)"},
            {"fault", "NAME", "Plant a fault, as in 'hdrsink audit -- hdrsink demo --fault NAME'",
             .choices = fault_names},
            RUN_OPTIONS_OUTPUT,
            {0},
        },
    .takes_settings = true,
    .run = run_demo,
};
