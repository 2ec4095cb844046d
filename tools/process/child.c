#include "tools/process/child.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/base/file.h"
#include "core/base/log.h"
#include "core/base/thread.h"
#include "tools/cli/command.h"

enum { GRACE_SECONDS = 10, TERM_SECONDS = 2, INTERVAL_MS = 100 };

static sigset_t held, original;
static int pending = -1; /* readable while one of `held` is */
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
    pending = file_above_streams(signalfd(-1, &held, SFD_CLOEXEC));
}

void child_release_signals(void)
{
    if (pending >= 0)
        close(pending);
    pending = -1;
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

/* Waits a moment for a signal or for the duty's descriptor. Returns the signal, or 0. */
static int await_news(const struct child_duty *duty, siginfo_t *info)
{
    struct pollfd sources[] = {{pending, POLLIN}, {duty->descriptor, POLLIN}};
    if (poll(sources, COUNT_OF(sources), INTERVAL_MS) > 0 && pending >= 0 && !sources[0].revents)
        return 0;
    const int taken = sigtimedwait(&held, info, &(struct timespec){0});
    return taken > 0 ? taken : 0;
}

/* Sends a signal, unless it is 0, once to each descendant, and waits until none is left. With
 * `only_group`, daemons are left alone: they have left our process group. False if it gave up. */
static bool outlast(const struct child_duty *duty, int number, bool only_group, uint64_t timeout)
{
    const uint64_t deadline = clock_deadline(timeout);
    struct process_list told = {0};
    size_t left = 0;
    siginfo_t info;
    do {
        while (waitpid(-1, NULL, WNOHANG) > 0)
            continue;
        struct process_list all = descendants_list(&duty->spared);
        left = 0;
        for (size_t i = 0; i < process_list_count(&all); i++) {
            const pid_t id = process_list_at(&all, i);
            if (only_group && getpgid(id) != getpgrp())
                continue;
            left++;
            if (!process_list_has(&told, id) && kill(id, number) == 0)
                process_list_add(&told, id);
        }
        process_list_finish(&all);
        if (!duty->attend(duty->context) && number == 0 && !only_group)
            break;
    } while (left > 0 && clock_now() < deadline && !asks_to_end(await_news(duty, &info)));
    process_list_finish(&told);
    return left == 0;
}

void child_await_all(const struct child_duty *duty, uint64_t timeout)
{
    (void)outlast(duty, 0, false, timeout);
}

void child_end_all(const struct child_duty *duty)
{
    if (!outlast(duty, SIGTERM, false, TERM_SECONDS * SECOND))
        (void)outlast(duty, SIGKILL, false, GRACE_SECONDS * SECOND);
}

/* SIGTERM is repeated: an X server sleeps through one that comes just before its poll. */
void child_end_one(pid_t child)
{
    const uint64_t deadline = clock_deadline(TERM_SECONDS * SECOND);
    for (int pause_ms = 1; waitpid(child, NULL, WNOHANG) == 0;) {
        kill(child, clock_now() < deadline ? SIGTERM : SIGKILL);
        poll(NULL, 0, pause_ms);
        pause_ms = pause_ms < INTERVAL_MS ? 2 * pause_ms : pause_ms;
    }
}

static bool do_nothing(void *context)
{
    (void)context;
    return true;
}

struct child_end child_wait(pid_t child, const struct child_duty *duty)
{
    static const struct child_duty none = {-1, do_nothing};
    siginfo_t interruption = {0};
    struct child_end end = {0};
    duty = duty ? duty : &none;
    for (pid_t ended;
         !end.is_running && (ended = waitpid(-1, &end.status, WNOHANG)) >= 0 && ended != child;) {
        siginfo_t info;
        const int taken = ended == 0 ? await_news(duty, &info) : 0;
        if (taken > 0 && taken != SIGCHLD && !is_key(&info))
            kill(child, taken);
        if (asks_to_end(taken))
            interruption = info;
        end.is_running = !duty->attend(duty->context);
    }
    /* A wrapper script dies of a signal without passing it on, and its application would go on
     * filling the disk. */
    end.interruption = interruption.si_signo;
    if (end.interruption != 0 && !end.is_running)
        (void)outlast(duty, is_key(&interruption) ? 0 : end.interruption, true,
                      GRACE_SECONDS * SECOND);
    return end;
}
