#include "tools/run/child.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/file.h"
#include "core/log.h"
#include "core/thread.h"
#include "tools/command.h"

static sigset_t held, original;

static int look_at(const char *path)
{
    if (!file_exists(path))
        return STATUS_NOT_FOUND;
    return !file_is_folder(path) && access(path, X_OK) == 0 ? 0 : STATUS_CANNOT_RUN;
}

static int search_path(const char *program)
{
    const char *variable = getenv("PATH");
    struct span rest = span_of(variable ? variable : "/bin:/usr/bin");
    int best = STATUS_NOT_FOUND;
    for (bool more = program[0] != '\0'; more && best != 0;) {
        struct span folder;
        char path[PATH_MAX];
        more = span_cut(&rest, ':', &folder);
        text_format(path, sizeof path, "%.*s%s%s", (int)folder.size, folder.data,
                    folder.size > 0 ? "/" : "", program);
        const int status = look_at(path);
        best = status < best ? status : best;
    }
    return best;
}

int child_look_up(const char *program, struct error *error)
{
    const bool is_path = strchr(program, '/') != NULL;
    const int status = is_path ? look_at(program) : search_path(program);
    if (status == STATUS_CANNOT_RUN)
        error_set(error, "%s: not an executable file", program);
    else if (status != 0 && !is_path && look_at(program) == 0)
        error_set(error, "%s: command not found; did you mean ./%s?", program, program);
    else if (status != 0)
        error_set(error, "%s: %s", program, is_path ? "no such file" : "command not found");
    return status;
}

void child_hold_signals(void)
{
    static const int signals[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM,
                                  SIGUSR1, SIGUSR2, SIGALRM, SIGCHLD};
    sigemptyset(&held);
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        sigaddset(&held, signals[i]);
    /* Were it inherited as ignored, the child's status would be thrown away. */
    signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_BLOCK, &held, &original);
}

void child_release_signals(void)
{
    sigprocmask(SIG_SETMASK, &original, NULL);
}

pid_t child_fork(void)
{
    fflush(NULL);
    const pid_t child = fork();
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        child_release_signals();
    }
    return child;
}

void child_execute(const char *const *words)
{
    /* exec changes none of its arguments; its prototype is older than const. */
    const union {
        const char *const *given;
        char *const *wanted;
    } list = {words};
    execvp(words[0], list.wanted);
    const int status = errno == ENOENT ? STATUS_NOT_FOUND : STATUS_CANNOT_RUN;
    struct error error;
    error_from_errno(&error, "cannot run %s", words[0]);
    log_line(LOG_ERROR, "%s", error.text);
    _exit(status);
}

int child_wait(pid_t child, void (*tick)(void *context), void *context)
{
    const struct timespec interval = {0, 100 * MILLISECOND};
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        siginfo_t info;
        const int taken = sigtimedwait(&held, &info, tick ? &interval : NULL);
        /* A terminal sends its keys' signals to the whole group, so the child has them already. */
        const bool is_key = (taken == SIGINT || taken == SIGQUIT) && info.si_code == SI_KERNEL;
        if (taken > 0 && taken != SIGCHLD && !is_key)
            kill(child, taken);
        if (tick)
            tick(context);
    }
    return status;
}
