#include "wsi/surface/counting.h"

#include <inttypes.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "core/frame/picture.h"

static bool awaits_content(const struct surface *surface)
{
    return surface->instance->settings.starts_at_content && surface->counted == 0;
}

bool counting_must_look(const struct surface *surface)
{
    return awaits_content(surface) || surface->instance->settings.settle > 0;
}

static bool is_chosen(const struct surface *surface, const char *label)
{
    const struct settings *settings = &surface->instance->settings;
    return settings->frames_named ? label != NULL
                                  : frame_list_has(&settings->frames, surface->frame_count);
}

bool counting_wants_pixels(const struct surface *surface, const char *label)
{
    return counting_must_look(surface) || is_chosen(surface, label);
}

/* Goldens are checked out on file systems that know no letter case. */
static int by_name(const void *a, const void *b)
{
    return strcasecmp_l(a, b, text_c_locale());
}

static const char *claim_name(struct surface *surface, const char *name)
{
    char *copy = strdup(name);
    char *const *held = copy ? (char *const *)tsearch(copy, &surface->names, by_name) : NULL;
    if (held && *held == copy)
        return NULL;
    free(copy);
    return held ? "an earlier frame has that name" : "out of memory";
}

static void name_frame(struct surface *surface, struct presented_frame *frame, const char *label)
{
    const char *fault = capture_name_fault(label);
    if (!fault)
        text_format(frame->name, sizeof frame->name, "%s", label);
    if (!surface->instance->settings.frames_named)
        return;
    fault = fault ? fault : claim_name(surface, label);
    frame->is_filed_by_name = !fault;
    if (fault) {
        char message[FRAME_NAME_SIZE + 200];
        text_format(message, sizeof message,
                    "frame %" PRIu64 " is written by its number, not as \"%s\": %s",
                    frame->place.frame, label, fault);
        surface_note_misuse(surface, frame->place.swapchain, JOURNAL_BAD_NAME, message);
    }
}

static void add(struct surface *surface, struct presented_frame *frame,
                const struct frame_source *source)
{
    frame_queue_add_frame(surface->frames, frame, source);
    surface->frame_count++;
}

static void skip(struct surface *surface, struct presented_frame *frame,
                 const struct frame_source *source, const struct region *changed)
{
    struct buffer line = {0};
    journal_skipped(&line, frame->place, changed);
    frame_queue_add_skip(surface->frames, &line, source);
    hdr_state_finish(&frame->info.hdr);
}

static enum counting_verdict try_to_settle(struct surface *surface, struct presented_frame *frame,
                                           const struct frame_source *source, uint64_t count)
{
    const struct settings *settings = &surface->instance->settings;
    const struct scenario *scenario = &settings->scenario;
    struct settler *settler = &surface->settler;
    const struct region changed = settler_look(settler, surface->frames, frame, source->pixels);
    /* The picture that is asked for is the one after the last event. */
    if (scenario->count > 0 && count <= scenario->events[scenario->count - 1].after)
        settler->stood = 0;
    if (settler->stood >= settings->settle) {
        add(surface, frame, source);
        return COUNTING_STOPS;
    }
    skip(surface, frame, source, &changed);
    if (count < settings->stop_after)
        return COUNTING_GOES_ON;
    if (!instance_is_under_run(surface->instance))
        log_line(LOG_ERROR, "the picture never settled; the journal shows what kept changing");
    return COUNTING_GIVES_UP;
}

enum counting_verdict counting_take(struct surface *surface, struct presented_frame *frame,
                                    struct frame_source source, const char *label)
{
    const struct settings *settings = &surface->instance->settings;
    /* If they have not arrived the device is lost, which the frame queue will report. */
    const bool can_look = source.pixels && !source.wait;
    frame->place.frame = surface->frame_count;
    if (awaits_content(surface) && !label && can_look &&
        picture_is_flat(&frame->info, source.pixels)) {
        skip(surface, frame, &source, NULL);
        return COUNTING_GOES_ON;
    }
    const uint64_t count = surface_count_present(surface);
    const bool is_late = settings->stop_after > 0 && count > settings->stop_after;
    if (is_late || (settings->settle > 0 && surface->frame_count > 0)) {
        hdr_state_finish(&frame->info.hdr);
        return COUNTING_STOPS;
    }
    enum counting_verdict verdict =
        count == settings->stop_after ? COUNTING_STOPS : COUNTING_GOES_ON;
    if (settings->settle > 0 && can_look) {
        verdict = try_to_settle(surface, frame, &source, count);
    } else {
        if (label)
            name_frame(surface, frame, label);
        if (!is_chosen(surface, label))
            source.pixels = NULL;
        add(surface, frame, &source);
    }
    surface_fire_events(surface, count);
    return verdict;
}
