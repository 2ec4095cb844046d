#include "tools/run/run.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#include "core/base/file.h"
#include "encoders/journal/surface_folder.h"
#include "tools/cli/terminal.h"
#include "tools/clock/frame_clock.h"
#include "tools/desktop/desktop.h"
#include "tools/process/child.h"
#include "tools/process/environment.h"
#include "tools/run/summary.h"
#include "tools/run/watch.h"

struct run {
    const char *const *program;
    struct settings settings;
    enum output_mode mode;
    enum desktop_kind desktop_kind;
    struct desktop *desktop;
    bool started;
    int interruption;
    struct watch watch;
    uint64_t frames_shown;
};

static void show_counter(void *context)
{
    struct run *run = context;
    watch_update(&run->watch);
    const uint64_t frames = watch_count_frames(&run->watch);
    if (frames != run->frames_shown)
        terminal_progress("hdrsink: %" PRIu64 " frame%s", frames, terminal_plural(frames));
    run->frames_shown = frames;
}

static void tell_incomplete(const struct run *run, const struct listed_surface *surface)
{
    const pid_t writer = surface_folder_writer(surface->journal);
    if (writer != 0) {
        log_line(LOG_ERROR,
                 "the capture in %s is incomplete: process %d outlives %s and is still "
                 "writing it",
                 surface->folder, writer, run->program[0]);
        return;
    }
    if (!run->watch.failed && !file_exists(surface->journal)) {
        log_line(LOG_ERROR, "the capture in %s is gone: %s removed it, or changed HDRSINK_OUTPUT",
                 surface->folder, run->program[0]);
        return;
    }
    output_tidy(surface->folder);
    log_line(LOG_ERROR, "the capture in %s is incomplete: %s", surface->folder,
             run->watch.failed    ? "the driver could not write it all, as it said above"
             : run->settings.sync ? "the process died, though every present that returned is there"
                                  : "the process died, and its last frames may be missing; "
                                    "--sync 1 keeps every one");
}

/* Prints the summaries, and returns whether the capture is whole and holds a present. */
static bool report(struct run *run, bool could_run)
{
    struct watch *watch = &run->watch;
    watch_update(watch);
    if (watch->list.count == 0 && run->mode != OUTPUT_APPEND)
        watch_adopt_folder(watch);
    bool complete = !watch->failed;
    uint64_t presented = 0;
    uint64_t chosen = 0;
    for (size_t i = 0; i < watch->list.count; i++) {
        const struct listed_surface *surface = &watch->list.surfaces[i];
        const struct summary summary = summary_read(surface);
        if (run->settings.log > LOG_ERROR && file_exists(surface->journal))
            summary_print(&summary, surface->folder, run->settings.format);
        if (!summary.complete)
            tell_incomplete(run, surface);
        complete = complete && summary.complete;
        presented += summary.presented;
        chosen += summary.measured;
    }
    if (presented > 0 && chosen == 0 && run->settings.frames.count > 0)
        log_line(LOG_WARN,
                 "--frames chose none of the frames that were presented; they count from 0");
    if (presented == 0 && complete && could_run)
        log_line(LOG_ERROR, "%s presented no frame%s", run->program[0],
                 watch->list.count == 0 && !getenv("DISPLAY") && !getenv("WAYLAND_DISPLAY")
                     ? "; if it opens a window, add --xvfb or --wayland"
                     : "");
    return complete && presented > 0;
}

static int supervise(struct run *run, struct error *error)
{
    const pid_t child = child_fork();
    if (child == 0) {
        frame_clock_share(FRAME_CLOCK_APPLICATION);
        child_execute(run->program);
    }
    if (child < 0) {
        error_from_errno(error, "cannot run %s", run->program[0]);
        return STATUS_CANNOT_RUN;
    }
    run->started = true;
    const struct child_end end =
        child_wait(child, terminal_shows_progress() ? show_counter : NULL, run);
    const int status = end.status;
    run->interruption = end.interruption;
    terminal_progress_clear();
    const bool captured = report(run, WEXITSTATUS(status) != STATUS_CANNOT_RUN &&
                                          WEXITSTATUS(status) != STATUS_NOT_FOUND);
    if (WIFSIGNALED(status)) {
        error_set(error, "%s was ended by signal %d (%s)", run->program[0], WTERMSIG(status),
                  strsignal(WTERMSIG(status)));
        return STATUS_SIGNAL_BASE + WTERMSIG(status);
    }
    if (WEXITSTATUS(status) != 0) {
        error_set(error, "%s exited with status %d", run->program[0], WEXITSTATUS(status));
        return WEXITSTATUS(status);
    }
    return captured ? STATUS_PASSED : STATUS_CAPTURE_FAILED;
}

/* An earlier capture is removed last, once nothing else can stop the run. */
static int launch(struct run *run, struct error *error)
{
    const char *output = run->settings.output;
    int status = child_look_up(run->program[0], error);
    if (status != 0)
        return status;
    child_hold_signals();
    if (!watch_start(&run->watch, output, error) || !output_make(output, error))
        status = STATUS_CAPTURE_FAILED;
    else if (!frame_clock_start(run->settings.clock, run->program[0], error) ||
             !desktop_start(run->desktop_kind, &run->settings, &run->desktop, error) ||
             !output_prepare(output, run->mode, error))
        status = STATUS_BAD_CALL;
    else
        status = supervise(run, error);
    desktop_stop(run->desktop);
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

struct run_result run_program(const struct arguments *arguments, enum output_mode mode,
                              const char *const *program)
{
    struct run run = {.program = program, .mode = mode};
    struct error error = {""};
    const bool ready = choose_mode(arguments, &run.mode, &error) &&
                       choose_desktop(arguments, &run.desktop_kind, &error) &&
                       environment_take_settings(arguments, &run.settings, &error) &&
                       environment_select_driver(&error);
    settings_warn_unknown();
    const int status = ready ? launch(&run, &error) : STATUS_BAD_CALL;
    if (status != STATUS_PASSED && error.text[0])
        log_line(LOG_ERROR, "%s", error.text);
    settings_finish(&run.settings);
    return (struct run_result){status, run.interruption, run.started, error};
}
