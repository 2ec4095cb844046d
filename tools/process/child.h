/* Child processes, which end when this one does, and the signals that they are passed. */
#ifndef HDRSINK_TOOLS_PROCESS_CHILD_H
#define HDRSINK_TOOLS_PROCESS_CHILD_H

#include <limits.h>
#include <sys/types.h>

#include "tools/process/descendants.h"

/* Looks a program up as a shell does. Returns 0, STATUS_CANNOT_RUN or STATUS_NOT_FOUND. */
int child_find(const char *program, char path[PATH_MAX]);
/* The same, with the reason in place of the path. */
int child_look_up(const char *program, struct error *error);

/* Between these two, the signals that child_wait passes on are held back from this process. */
void child_hold_signals(void);
void child_release_signals(void);
/* As fork, with the child's signals as this process found them. */
pid_t child_fork(void);
/* In the child: runs `words`, or says why not and exits as a shell does. */
_Noreturn void child_execute(const char *const *words);

/* What this process does while it waits. */
struct child_duty {
    int descriptor;
    /* Called when `descriptor` can be read, and some times a second. False ends the wait. */
    bool (*attend)(void *context);
    void *context;
    struct process_list spared; /* descendants that are not the child's */
};

struct child_end {
    int status;       /* of waitpid */
    int interruption; /* a signal that asked this process to end meanwhile, or 0 */
    bool is_running;  /* the duty ended the wait */
};

/* After an interruption, what the child leaves running in this process group gets the signal too,
 * and some seconds to end. `duty` may be NULL. */
struct child_end child_wait(pid_t child, const struct child_duty *duty);
/* Waits for all descendants, for at most `timeout` nanoseconds, or until the duty ends that. */
void child_await_all(const struct child_duty *duty, uint64_t timeout);
/* Ends all descendants: by SIGTERM, and by SIGKILL if that takes seconds. It does not heed what
 * the duty returns. */
void child_end_all(const struct child_duty *duty);
/* The same for one child of ours, which it reaps. One that was reaped already is left alone. */
void child_end_one(pid_t child);

#endif
