/* Child processes, which end when this one does, and the signals that they are passed. */
#ifndef HDRSINK_TOOLS_PROCESS_CHILD_H
#define HDRSINK_TOOLS_PROCESS_CHILD_H

#include <limits.h>
#include <sys/types.h>

#include "core/base/error.h"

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

struct child_end {
    int status;       /* of waitpid */
    int interruption; /* a signal that asked this process to end meanwhile, or 0 */
};

/* After an interruption, what the child leaves running in this process group gets the signal too,
 * and some seconds to end. `tick`, unless NULL, is called some times a second. */
struct child_end child_wait(pid_t child, void (*tick)(void *context), void *context);

#endif
