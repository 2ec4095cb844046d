/* Runs a program on this driver, for the commands `run`, `demo` and `test`. */
#ifndef HDRSINK_TOOLS_RUN_RUN_H
#define HDRSINK_TOOLS_RUN_RUN_H

#include "tools/cli/arguments.h"
#include "tools/run/output.h"

#define RUN_OPTIONS_DESKTOP                                                                        \
    {"xvfb", NULL, "Give an application that opens a window a private X11 desktop"},               \
    {                                                                                              \
        "wayland", NULL, "Give it a private Wayland desktop, with colour management"               \
    }
#define RUN_OPTIONS_LIMITS                                                                         \
    {"timeout", "SECONDS",                                                                         \
     "End the application after so long, keep its frames, and exit with 124"},                     \
    {                                                                                              \
        "idle", "SECONDS", "Once it has presented, end it after so long a pause, with status 0"    \
    }
#define RUN_OPTIONS_OUTPUT                                                                         \
    {"overwrite", NULL, "Remove the capture that the folder holds, and no other file"},            \
    {                                                                                              \
        "append", NULL, "Add to the capture that the folder holds, as further surfaces"            \
    }

struct run_result {
    int status;         /* the exit status of `run` */
    int interruption;   /* a signal that asked for its end, or 0 */
    bool started;       /* whether it came as far as the program */
    struct error cause; /* of a failure, as it was logged; or "" */
};

/* Takes the settings and the options above from `arguments`; `mode` holds where those name none.
 * `program` is NULL-terminated. The settings stay in the environment. */
struct run_result run_program(const struct arguments *arguments, enum output_mode mode,
                              const char *const *program);

#endif
