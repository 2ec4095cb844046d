/* `test --repeat`: further runs, each of which has to agree with the first. */
#ifndef HDRSINK_TOOLS_TEST_REPEAT_H
#define HDRSINK_TOOLS_TEST_REPEAT_H

#include "tools/cli/verdict.h"
#include "tools/run/run.h"
#include "tools/test/advice.h"

struct repeat {
    uint32_t wanted, made;           /* runs, with the first */
    const struct settings *settings; /* borrowed */
    char *folder;                    /* keeps the first run that differs, or one that failed */
    char *spare;                     /* for the runs after that one */
    struct variation variation;
    bool has_fault; /* two captures could not be compared */
    struct error fault;
};

/* Reads the option "repeat". Finish `repeat` even if this fails. */
bool repeat_init(struct repeat *repeat, const struct arguments *given,
                 const struct settings *settings, struct error *error);
void repeat_finish(struct repeat *repeat);

/* Runs the application with these arguments. */
typedef struct run_result repeat_runner(const struct arguments *arguments);

/* Makes all runs, until one fails, and returns the last one's result. `compared` are the arguments
 * of `compare`, whose options say what agrees. */
struct run_result repeat_run(struct repeat *repeat, repeat_runner *run,
                             const struct arguments *given, const struct arguments *compared);
/* Whether the first run's capture may become golden. */
bool repeat_agrees(const struct repeat *repeat);
/* If there was a second run: sets the step "repeat", and prints its lines or its JSON member. */
void repeat_tell(const struct repeat *repeat, bool as_json, struct verdict *verdict);

#endif
