#include "tools/run/run.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#include "core/base/thread.h"
#include "tools/cli/terminal.h"
#include "tools/clock/frame_clock.h"
#include "tools/process/child.h"
#include "tools/process/environment.h"
#include "tools/run/outcome.h"

enum { SETTLE_IDLE_SECONDS = 5, LINGER_SECONDS = 5, SECONDS_LIMIT = 1000000 };

enum ending { ENDS_ITSELF, ENDS_STOPPED, ENDS_IDLE, ENDS_TIMED_OUT };

struct run {
    const char *const *program;
    struct settings settings;
    enum output_mode mode;
    enum desktop_kind desktop_kind;
    double timeout, idle; /* seconds; 0 for none */
    uint64_t deadline;
    enum ending ending;
    bool started;
    int interruption;
    struct watch watch;
    uint64_t frames_shown, shown_at;
};

static uint64_t nanoseconds(double seconds)
{
    return (uint64_t)(seconds * (double)SECOND);
}

static void show_counter(struct run *run)
{
    const uint64_t frames = run->watch.frames;
    if (frames == run->frames_shown || clock_now() - run->shown_at < 100 * MILLISECOND ||
        !terminal_shows_progress())
        return;
    terminal_progress("hdrsink: %" PRIu64 " frame%s", frames, terminal_plural(frames));
    run->frames_shown = frames;
    run->shown_at = clock_now();
}

static enum ending due_ending(const struct run *run)
{
    if (watch_is_over(&run->watch))
        return ENDS_STOPPED;
    if (run->idle > 0 && watch_idle_time(&run->watch) > nanoseconds(run->idle))
        return ENDS_IDLE;
    return clock_now() >= run->deadline ? ENDS_TIMED_OUT : ENDS_ITSELF;
}

static bool attend(void *context)
{
    struct run *run = context;
    watch_update(&run->watch);
    show_counter(run);
    if (run->ending == ENDS_ITSELF)
        run->ending = due_ending(run);
    return run->ending == ENDS_ITSELF;
}

static bool attend_open_surfaces(void *context)
{
    struct run *run = context;
    return attend(run) && watch_has_open_surface(&run->watch);
}

/* Leaves nothing running, unless the application ended by itself and might go on without us. */
static void end_application(struct run *run, struct child_duty *duty, bool is_running)
{
    struct watch *watch = &run->watch;
    if (!is_running && !watch->is_asked_to_stop) {
        /* Its helpers may be on their way out: one that it killed takes longer to end than it. */
        duty->attend = attend_open_surfaces;
        child_await_all(duty, LINGER_SECONDS * SECOND);
    }
    watch->is_ending |= is_running;
    /* Asked politely, it might draw something else, and would end its journal without the frame. */
    if (is_running && run->ending == ENDS_IDLE && watch->last_to_hold > 0)
        watch_kill_holder(watch);
    if (watch->is_ending || run->desktop_kind != DESKTOP_NONE)
        child_end_all(duty);
    watch_close(watch);
}

static int status_of(const struct run *run, int status, struct error *error)
{
    if (WIFSIGNALED(status)) {
        error_set(error, "%s was ended by signal %d (%s)", run->program[0], WTERMSIG(status),
                  strsignal(WTERMSIG(status)));
        return STATUS_SIGNAL_BASE + WTERMSIG(status);
    }
    if (WEXITSTATUS(status) != 0)
        error_set(error, "%s exited with status %d", run->program[0], WEXITSTATUS(status));
    return WEXITSTATUS(status);
}

/* Returns the application's status, or what stands for it where this process ended the run. */
static int follow(struct run *run, pid_t child, struct child_duty *duty, struct error *error)
{
    struct watch *watch = &run->watch;
    run->deadline = run->timeout > 0 ? clock_deadline(nanoseconds(run->timeout)) : UINT64_MAX;
    watch->child = child;
    const struct child_end end = child_wait(child, duty);
    const enum ending ending = end.is_running ? run->ending : ENDS_ITSELF;
    run->interruption = end.interruption;
    watch->child_ended_at = clock_now();
    watch_update(watch);
    if (ending == ENDS_TIMED_OUT) {
        struct buffer sign = {0};
        outcome_describe_last_sign(watch, &sign);
        error_set(error, "%s was ended after %g s by --timeout: %s", run->program[0], run->timeout,
                  buffer_text(&sign));
        buffer_finish(&sign);
    }
    end_application(run, duty, end.is_running);
    const int status = end.is_running || watch->is_asked_to_stop ? 0 : end.status;
    watch_conclude(watch, status, ending == ENDS_TIMED_OUT);
    terminal_progress_clear();
    return ending == ENDS_TIMED_OUT ? STATUS_TIMED_OUT : status_of(run, status, error);
}

static int supervise(struct run *run, struct error *error)
{
    struct watch *watch = &run->watch;
    static const struct process_list nobody;
    struct child_duty duty = {watch->listener.events, attend, run, descendants_list(&nobody)};
    const pid_t child = child_fork();
    if (child == 0) {
        frame_clock_share(FRAME_CLOCK_APPLICATION);
        child_execute(run->program);
    }
    run->started = child > 0;
    if (!run->started)
        error_from_errno(error, "cannot run %s", run->program[0]);
    const int status = run->started ? follow(run, child, &duty, error) : STATUS_CANNOT_RUN;
    process_list_finish(&duty.spared);
    if (watch->list.count == 0 && run->mode != OUTPUT_APPEND)
        watch_adopt_folder(watch);
    struct error fault = {""};
    const bool captured = outcome_report(watch, run->program[0], &fault);
    if (status == STATUS_PASSED)
        *error = fault;
    else if (fault.text[0] && status != STATUS_CANNOT_RUN && status != STATUS_NOT_FOUND)
        log_line(LOG_ERROR, "%s", fault.text);
    return status == STATUS_PASSED && !captured ? STATUS_CAPTURE_FAILED : status;
}

/* An earlier capture is removed last, once nothing else can stop the run. */
static int launch(struct run *run, struct error *error)
{
    const char *output = run->settings.output;
    int status = child_look_up(run->program[0], error);
    if (status != 0)
        return status;
    child_hold_signals();
    if (!watch_start(&run->watch, &run->settings, error) || !output_make(output, error))
        status = STATUS_CAPTURE_FAILED;
    else if (!frame_clock_start(run->settings.clock, run->program[0], error) ||
             !desktop_start(run->desktop_kind, &run->settings, &run->watch.desktop, error) ||
             !output_prepare(output, run->mode, error))
        status = STATUS_BAD_CALL;
    else
        status = supervise(run, error);
    desktop_stop(run->watch.desktop);
    frame_clock_stop();
    watch_finish(&run->watch);
    child_release_signals();
    return status;
}

static bool choose_mode(const struct arguments *arguments, enum output_mode *mode,
                        struct error *error)
{
    const bool overwrite = arguments_has(arguments, "overwrite");
    const bool append = arguments_has(arguments, "append");
    if (overwrite || append)
        *mode = append ? OUTPUT_APPEND : OUTPUT_OVERWRITE;
    return !(overwrite && append) || error_set(error, "give --overwrite or --append, not both");
}

static bool choose_desktop(const struct arguments *arguments, enum desktop_kind *kind,
                           struct error *error)
{
    const bool x11 = arguments_has(arguments, "xvfb");
    const bool wayland = arguments_has(arguments, "wayland");
    *kind = x11 ? DESKTOP_X11 : wayland ? DESKTOP_WAYLAND : DESKTOP_NONE;
    return !(x11 && wayland) || error_set(error, "give --xvfb or --wayland, not both");
}

static bool choose_seconds(const struct arguments *arguments, const char *name, double *seconds,
                           struct error *error)
{
    const char *text = arguments_value(arguments, name);
    return !text ||
           (span_to_double(span_of(text), seconds) && *seconds > 0 && *seconds <= SECONDS_LIMIT) ||
           error_set(error, "--%s %s: expected seconds above 0 and up to %d, such as 60", name,
                     text, SECONDS_LIMIT);
}

struct run_result run_program(const struct arguments *arguments, enum output_mode mode,
                              const char *const *program)
{
    struct run run = {.program = program, .mode = mode};
    struct error error = {""};
    const bool ready = choose_mode(arguments, &run.mode, &error) &&
                       choose_desktop(arguments, &run.desktop_kind, &error) &&
                       choose_seconds(arguments, "timeout", &run.timeout, &error) &&
                       choose_seconds(arguments, "idle", &run.idle, &error) &&
                       environment_take_settings(arguments, &run.settings, &error) &&
                       environment_select_driver(&error);
    settings_warn_unknown();
    if (run.settings.settle > 0 && run.idle == 0)
        run.idle = SETTLE_IDLE_SECONDS;
    const int status = ready ? launch(&run, &error) : STATUS_BAD_CALL;
    if (status != STATUS_PASSED && error.text[0])
        log_line(LOG_ERROR, "%s", error.text);
    settings_finish(&run.settings);
    return (struct run_result){status, run.interruption, run.started, error};
}
