#include "tools/run/outcome.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/base/file.h"
#include "core/base/thread.h"
#include "encoders/journal/surface_folder.h"
#include "tools/cli/terminal.h"
#include "tools/run/output.h"
#include "tools/run/summary.h"

static void tell_incomplete(const struct watch *watch, const char *program,
                            const struct listed_surface *surface)
{
    const pid_t writer = surface_folder_writer(surface->journal);
    const struct backlog *backlog = watch_backlog(watch, surface->number);
    if (writer != 0) {
        log_line(LOG_ERROR,
                 "the capture in %s is incomplete: process %d outlives %s and is still "
                 "writing it",
                 surface->folder, writer, program);
        return;
    }
    if (!watch->failed && !file_exists(surface->journal)) {
        log_line(LOG_ERROR, "the capture in %s is gone: %s removed it, or changed HDRSINK_OUTPUT",
                 surface->folder, program);
        return;
    }
    output_tidy(surface->folder);
    log_line(LOG_ERROR, "the capture in %s is incomplete: %s", surface->folder,
             backlog && backlog->state == BACKLOG_FAILED
                 ? "the driver could not write it all, as it said above"
             : watch->settings->sync
                 ? "the process died, though every present that returned is there"
                 : "the process died out of our reach, and its last frames may be missing; "
                   "--sync 1 keeps every one");
}

/* Returns whether the surface leaves the run's status alone. */
static bool tell_of_end(const struct watch *watch, const char *program,
                        const struct listed_surface *surface, const struct summary *summary)
{
    const struct backlog *backlog = watch_backlog(watch, surface->number);
    if (!backlog || backlog->state != BACKLOG_RESCUED) {
        if (!summary->complete)
            tell_incomplete(watch, program, surface);
        return summary->complete;
    }
    /* The application's own status tells its own end; a wrapper's may hide a crash. */
    const bool is_told =
        backlog->lost == 0 && (backlog->process == watch->child || watch->is_asked_to_stop);
    if (!summary->complete)
        log_line(is_told ? LOG_WARN : LOG_ERROR,
                 "the capture in %s is incomplete: process %d died, though every frame that it had "
                 "%s is there",
                 surface->folder, backlog->process, backlog->lost > 0 ? "finished" : "presented");
    return summary->complete || is_told;
}

static const char *progress_of(enum run_stage stage)
{
    static const char *const texts[] = {
        [STAGE_NONE] = "it never loaded Vulkan",
        [STAGE_INSTANCE] = "it listed Vulkan's devices and made none",
        [STAGE_DEVICE] = "it made a device and no surface",
        [STAGE_SURFACE] = "it made a device and a surface, and no swapchain",
        [STAGE_SWAPCHAIN] = "it made a swapchain and never presented",
    };
    return texts[stage];
}

static const char *advice_for(const struct watch *watch)
{
    if (!watch->has_surface && !getenv("DISPLAY") && !getenv("WAYLAND_DISPLAY"))
        return watch->stage == STAGE_INSTANCE && watch->settings->device_type == DEVICE_RENDERER
                   ? ", and it had no window system; if it opens a window, add --xvfb or "
                     "--wayland, and if it refuses a CPU, try --device-type discrete"
                   : ", and it had no window system; if it opens a window, add --xvfb or --wayland";
    switch (watch->stage) {
    case STAGE_NONE:
        return "; choose its Vulkan back end, or for OpenGL set MESA_LOADER_DRIVER_OVERRIDE=zink "
               "and LIBGL_ALWAYS_SOFTWARE=1";
    case STAGE_INSTANCE:
        return watch->settings->device_type == DEVICE_RENDERER
                   ? "; try --device-type discrete, as mpv and Zink need"
                   : "; it may need a feature that the renderer lacks, so try another --renderer";
    case STAGE_DEVICE:
        return "; it draws off screen, or shows its pictures without Vulkan";
    case STAGE_SURFACE:
        return "; it may want a format or a size that the display lacks, so try another --display";
    default:
        return "; it may be waiting for its window to be shown, as --xvfb and --wayland do, or "
               "for input";
    }
}

static void explain_unsettled(const struct summary *summary, const char *program,
                              struct error *fault)
{
    const struct region *region = &summary->changing;
    if (region->width == 0)
        error_set(fault,
                  "the picture of %s never settled: it ended or changed its metadata before the "
                  "picture had stood for long enough",
                  program);
    else
        error_set(fault,
                  "the picture of %s never settled in %" PRIu64 " presents: the region %" PRIu32
                  ",%" PRIu32 ",%" PRIu32 ",%" PRIu32 " (X,Y,W,H) kept changing; for an "
                  "animation, use --clock with --frames",
                  program, summary->skipped, region->x, region->y, region->width, region->height);
}

/* `busiest` is the summary with the most skipped presents. */
static void explain_no_frame(const struct watch *watch, const char *program,
                             const struct summary *busiest, struct error *fault)
{
    if (busiest->skipped == 0)
        error_set(fault, "%s presented no frame: %s%s", program, progress_of(watch->stage),
                  advice_for(watch));
    else if (watch->last_to_hold == 0)
        error_set(fault, "%s presented no frame with content: %" PRIu64 " present%s of one colour",
                  program, busiest->skipped, terminal_plural(busiest->skipped));
    else
        explain_unsettled(busiest, program, fault);
}

bool outcome_report(const struct watch *watch, const char *program, struct error *fault)
{
    const struct settings *settings = watch->settings;
    struct summary busiest = {0};
    bool complete = !watch->failed;
    uint64_t presented = 0;
    uint64_t chosen = 0;
    for (size_t i = 0; i < watch->list.count; i++) {
        const struct listed_surface *surface = &watch->list.surfaces[i];
        const struct summary summary = summary_read(surface);
        if (settings->log > LOG_ERROR && file_exists(surface->journal))
            summary_print(&summary, surface->folder, settings->format);
        complete = tell_of_end(watch, program, surface, &summary) && complete;
        presented += summary.presented;
        chosen += summary.measured;
        if (summary.skipped > busiest.skipped)
            busiest = summary;
    }
    if (presented > 0 && chosen == 0 && settings->frames_named)
        log_line(LOG_WARN, "no frame was named; a queue label such as \"hdrsink:menu\" does that");
    else if (presented > 0 && chosen == 0 && settings->frames.count > 0)
        log_line(LOG_WARN,
                 "--frames chose none of the frames that were presented; they count from 0");
    if (presented == 0 && complete)
        explain_no_frame(watch, program, &busiest, fault);
    return complete && presented > 0;
}

void outcome_describe_last_sign(const struct watch *watch, struct buffer *text)
{
    const double seconds = (double)(clock_now() - watch->last_present) / (double)SECOND;
    const uint64_t presents = watch->frames + watch->skipped;
    if (presents > 0)
        buffer_printf(text, "it last presented %.1f s before that, and %" PRIu64 " time%s in all",
                      seconds, presents, terminal_plural(presents));
    else
        buffer_append_text(text, progress_of(watch->stage));
    if (presents > 0 && seconds < 1)
        buffer_append_text(text, watch->settings->counts_by_run || watch->settings->settle > 0 ||
                                         watch->backlog_count < 2
                                     ? "; --stop-after ends a run sooner"
                                     : "; --stop-after with --count-by run ends such a run");
    else if (watch->frames > 0)
        buffer_append_text(text, "; --idle ends a run that has stopped drawing");
}
