#include "encoders/journal/journal.h"

#include "core/frame/code_survey.h"

const char *const journal_event_names[] = {"surface", "swapchain", "frame", "scenario",
                                           "refused", "misuse",    "error", "end",
                                           "skipped", "died",      NULL};

static struct json_out begin(struct buffer *line, enum journal_event event)
{
    struct json_out out = {.buffer = line};
    json_out_object(&out, NULL);
    json_out_string(&out, "event", journal_event_names[event]);
    return out;
}

static struct json_out begin_at(struct buffer *line, enum journal_event event,
                                struct journal_place place)
{
    struct json_out out = begin(line, event);
    json_out_uint(&out, "frame", place.frame);
    json_out_uint(&out, "swapchain", place.swapchain);
    return out;
}

static void end(struct json_out *out)
{
    json_out_close(out);
    buffer_append_text(out->buffer, "\n");
}

static void put_extent(struct json_out *out, struct extent extent)
{
    json_out_uint(out, "width", extent.width);
    json_out_uint(out, "height", extent.height);
}

void journal_surface(struct buffer *line, const struct journal_surface *surface)
{
    struct json_out out = begin(line, JOURNAL_SURFACE);
    json_out_uint(&out, "version", JOURNAL_VERSION);
    json_out_string(&out, "kind", surface->kind);
    json_out_string(&out, "application", surface->application);
    json_out_string(&out, "renderer", surface->renderer);
    json_out_string(&out, "renderer_version", surface->renderer_version);
    json_out_string(&out, "hdrsink", HDRSINK_VERSION);
    json_out_float(&out, "sdr_white", (float)surface->sdr_white);
    if (surface->clock > 0)
        json_out_float(&out, "clock", (float)surface->clock);
    display_write_json(&out, "display", surface->display);
    end(&out);
}

void journal_swapchain(struct buffer *line, const struct journal_swapchain *swapchain)
{
    struct json_out out = begin(line, JOURNAL_SWAPCHAIN);
    json_out_uint(&out, "swapchain", swapchain->swapchain);
    put_extent(&out, swapchain->extent);
    surface_format_write_json(&out, swapchain->format);
    json_out_bool(&out, "offered", swapchain->offered);
    if (swapchain->range_asked)
        json_out_bool(&out, "range_asked", true);
    json_out_string(&out, "present_mode", swapchain->present_mode);
    end(&out);
}

void journal_frame(struct buffer *line, const struct presented_frame *frame, const char *file,
                   const struct measured *measured)
{
    struct json_out out = begin_at(line, JOURNAL_FRAME, frame->place);
    if (frame->name[0])
        json_out_string(&out, "name", frame->name);
    json_out_string(&out, "file", file);
    hdr_state_write_json(&out, &frame->info.hdr);
    if (measured) {
        json_out_object(&out, "measured");
        measured_write_json(&out, measured);
        json_out_close(&out);
        code_survey_write_json(&out, &measured->codes);
    } else {
        json_out_null(&out, "measured");
    }
    end(&out);
}

void journal_skipped(struct buffer *line, struct journal_place place, const struct region *changed)
{
    struct json_out out = begin_at(line, JOURNAL_SKIPPED, place);
    if (changed) {
        json_out_object(&out, "changed");
        json_out_uint(&out, "x", changed->x);
        json_out_uint(&out, "y", changed->y);
        put_extent(&out, (struct extent){changed->width, changed->height});
        json_out_close(&out);
    }
    end(&out);
}

void journal_scenario(struct buffer *line, const struct scenario_event *event)
{
    struct json_out out = begin(line, JOURNAL_SCENARIO);
    json_out_uint(&out, "after", event->after);
    json_out_string(&out, "action", scenario_action_names[event->action]);
    if (event->action == SCENARIO_RESIZE)
        put_extent(&out, event->extent);
    if (event->keys[0])
        json_out_string(&out, "keys", event->keys);
    if (event->action == SCENARIO_CLICK || event->action == SCENARIO_MOVE) {
        json_out_uint(&out, "x", event->x);
        json_out_uint(&out, "y", event->y);
    }
    if (event->action == SCENARIO_DISPLAY)
        display_write_json(&out, "display", &event->display);
    end(&out);
}

void journal_refused(struct buffer *line, struct journal_place place, const char *call,
                     const char *result, uint64_t count)
{
    struct json_out out = begin_at(line, JOURNAL_REFUSED, place);
    json_out_string(&out, "call", call);
    json_out_string(&out, "result", result);
    json_out_uint(&out, "count", count);
    end(&out);
}

void journal_misuse(struct buffer *line, struct journal_place place, const char *vuid,
                    const char *message)
{
    struct json_out out = begin_at(line, JOURNAL_MISUSE, place);
    json_out_string(&out, "vuid", vuid);
    json_out_string(&out, "message", message);
    end(&out);
}

void journal_error(struct buffer *line, const char *message)
{
    struct json_out out = begin(line, JOURNAL_ERROR);
    json_out_string(&out, "message", message);
    end(&out);
}

void journal_end(struct buffer *line, uint64_t presented, uint64_t written)
{
    struct json_out out = begin(line, JOURNAL_END);
    json_out_uint(&out, "presented", presented);
    json_out_uint(&out, "written", written);
    end(&out);
}

void journal_died(struct buffer *line, const struct journal_death *death, uint64_t lost)
{
    struct json_out out = begin(line, JOURNAL_DIED);
    if (death->signal > 0)
        json_out_uint(&out, "signal", (uint64_t)death->signal);
    else
        json_out_null(&out, "signal");
    json_out_bool(&out, "timeout", death->timed_out);
    json_out_uint(&out, "lost", lost);
    end(&out);
}
