#include "tools/process/child.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/base/file.h"
#include "core/base/log.h"
#include "core/base/thread.h"
#include "tools/cli/command.h"

enum { GRACE_SECONDS = 10 };

static const struct timespec interval = {0, 100 * MILLISECOND};
static sigset_t held, original;
static void (*original_on_pipe)(int number);

static int look_at(const char *path)
{
    if (!file_exists(path))
        return STATUS_NOT_FOUND;
    return !file_is_folder(path) && access(path, X_OK) == 0 ? 0 : STATUS_CANNOT_RUN;
}

/* Stops with `path` at the program, if it finds one. */
static int search_path(const char *program, char path[PATH_MAX])
{
    const char *variable = getenv("PATH");
    struct span rest = span_of(variable ? variable : "/bin:/usr/bin");
    int best = STATUS_NOT_FOUND;
    for (bool more = program[0] != '\0'; more && best != 0;) {
        struct span folder;
        more = span_cut(&rest, ':', &folder);
        text_format(path, PATH_MAX, "%.*s%s%s", (int)folder.size, folder.data,
                    folder.size > 0 ? "/" : "", program);
        const int status = look_at(path);
        best = status < best ? status : best;
    }
    return best;
}

int child_find(const char *program, char path[PATH_MAX])
{
    text_format(path, PATH_MAX, "%s", program);
    return strchr(program, '/') ? look_at(program) : search_path(program, path);
}

int child_look_up(const char *program, struct error *error)
{
    char path[PATH_MAX];
    const bool is_path = strchr(program, '/') != NULL;
    const int status = child_find(program, path);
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
    /* A reader of our messages that has left must not cost the clean-up, or the child's status. */
    original_on_pipe = signal(SIGPIPE, SIG_IGN);
    sigprocmask(SIG_BLOCK, &held, &original);
}

void child_release_signals(void)
{
    signal(SIGPIPE, original_on_pipe);
    sigprocmask(SIG_SETMASK, &original, NULL);
}

pid_t child_fork(void)
{
    fflush(NULL);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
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
    execvp(words[0], (char *const *)(uintptr_t)words);
    const int status = errno == ENOENT ? STATUS_NOT_FOUND : STATUS_CANNOT_RUN;
    struct error error;
    error_from_errno(&error, "cannot run %s", words[0]);
    struct error ignored;
    if (status == STATUS_NOT_FOUND && child_look_up(words[0], &ignored) == 0)
        error_set(&error,
                  "cannot run %s: its interpreter is missing; if it is a script, look at its "
                  "#! line, and for Windows line endings",
                  words[0]);
    log_line(LOG_ERROR, "%s", error.text);
    _exit(status);
}

static bool asks_to_end(int number)
{
    struct sigaction action;
    return (number == SIGHUP || number == SIGINT || number == SIGQUIT || number == SIGTERM) &&
           sigaction(number, NULL, &action) == 0 && action.sa_handler != SIG_IGN;
}

/* A terminal sends its keys' signals to the whole group, so the children have them already. */
static bool is_key(const siginfo_t *info)
{
    return (info->si_signo == SIGINT || info->si_signo == SIGQUIT) && info->si_code == SI_KERNEL;
}

/* Signals the children in our group that `told` does not list yet, and lists them. */
static void tell_orphans(int number, struct buffer *told)
{
    char path[64];
    struct buffer children = {0};
    struct error ignored;
    text_format(path, sizeof path, "/proc/self/task/%d/children", getpid());
    (void)file_read(path, 1 << 20, &children, &ignored);
    struct span rest = span_of(buffer_text(&children));
    uint64_t id = 0;
    for (struct span word; span_cut(&rest, ' ', &word) && span_to_uint(word, 10, INT_MAX, &id);) {
        char entry[24];
        text_format(entry, sizeof entry, "(%d)", (pid_t)id);
        if (getpgid((pid_t)id) == getpgrp() && !strstr(buffer_text(told), entry)) {
            kill((pid_t)id, number);
            buffer_append_text(told, entry);
        }
    }
    buffer_finish(&children);
}

/* A wrapper script dies of a signal without passing it on, and its application would go on filling
 * the disk. Daemons have left the group, and are left alone. */
static void end_orphans(const siginfo_t *interruption)
{
    const uint64_t deadline = clock_deadline(GRACE_SECONDS * SECOND);
    struct buffer told = {0};
    for (pid_t ended; clock_now() < deadline && (ended = waitpid(0, NULL, WNOHANG)) >= 0;) {
        if (!is_key(interruption))
            tell_orphans(interruption->si_signo, &told);
        if (ended == 0 && asks_to_end(sigtimedwait(&held, NULL, &interval)))
            break;
    }
    buffer_finish(&told);
}

struct child_end child_wait(pid_t child, void (*tick)(void *context), void *context)
{
    siginfo_t interruption = {0};
    int status = 0;
    for (pid_t ended; (ended = waitpid(-1, &status, WNOHANG)) >= 0 && ended != child;) {
        siginfo_t info;
        const int taken = ended == 0 ? sigtimedwait(&held, &info, tick ? &interval : NULL) : 0;
        if (taken > 0 && taken != SIGCHLD && !is_key(&info))
            kill(child, taken);
        if (asks_to_end(taken))
            interruption = info;
        if (tick)
            tick(context);
    }
    if (interruption.si_signo != 0)
        end_orphans(&interruption);
    return (struct child_end){status, interruption.si_signo};
}
