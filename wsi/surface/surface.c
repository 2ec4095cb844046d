#include "wsi/surface/surface.h"

#include <errno.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "encoders/queue/recorder.h"
#include "wsi/base/clock_link.h"
#include "wsi/base/commands.h"

static bool ask_desktop(const struct surface *surface, enum run_message_kind kind, size_t event)
{
    const uint32_t window = surface->window.measure ? surface->window.id : 0;
    uint64_t ignored = 0;
    clock_link_hold_still(true);
    const bool is_answered = run_link_ask(recorder_link(surface->instance->recorder),
                                          (struct run_message){kind, window, event}, &ignored);
    clock_link_hold_still(false);
    return is_answered;
}

/* So that what a window manager does falls on the same frame in every run. */
static bool calm_desktop(const struct surface *surface)
{
    return surface->window.measure && ask_desktop(surface, RUN_CALM, 0);
}

/* The first measure brings the application's own requests, if any, to the window manager. */
static bool measure_calm_window(struct surface *surface, struct extent *extent)
{
    struct native_window *window = &surface->window;
    const uint32_t next_request = window->last_request + 1;
    if (!window->measure(window, extent))
        return false;
    return window->last_request == next_request || !calm_desktop(surface) ||
           window->measure(window, extent);
}

/* What an event leaves behind for good. */
static void take_on(struct surface *surface, const struct scenario_event *event)
{
    if (event->action == SCENARIO_DISPLAY)
        surface->display = &event->display;
    if (event->action == SCENARIO_RESIZE)
        surface->extent = event->extent;
}

/* How many events the presents of the run have fired, on any surface. */
static size_t events_of_run(const struct surface *surface)
{
    const struct instance *instance = surface->instance;
    const struct scenario *scenario = &instance->settings.scenario;
    size_t fired = surface->next_event;
    if (!instance->settings.counts_by_run || fired == scenario->count)
        return fired;
    const uint64_t count = recorder_run_count(instance->recorder, false);
    while (fired < scenario->count && scenario->events[fired].after <= count)
        fired++;
    return fired;
}

VkResult surface_create(VkInstance instance_handle, const VkAllocationCallbacks *callbacks,
                        const struct native_window *window, VkSurfaceKHR *handle)
{
    struct instance *instance = registry_find(OBJECT_INSTANCE, (uintptr_t)instance_handle);
    const struct allocator allocator = allocator_choose(callbacks, &instance->allocator);
    struct surface *surface =
        allocator_new(&allocator, sizeof *surface, VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    if (!surface)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    *surface = (struct surface){
        .allocator = allocator,
        .instance = instance,
        .mutex = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
        .references = 1,
        .window = *window,
        .extent = window->extent,
        .display = &instance->settings.display,
    };
    for (const size_t fired = events_of_run(surface); surface->next_event < fired;)
        take_on(surface, &instance->settings.scenario.events[surface->next_event++]);
    recorder_note_stage(instance->recorder, STAGE_SURFACE);
    calm_desktop(surface);
    registry_add(&surface->entry, OBJECT_SURFACE, (uintptr_t)surface, instance);
    *handle = HANDLE_OF(VkSurfaceKHR, surface);
    return VK_SUCCESS;
}

void surface_release(struct surface *surface)
{
    pthread_mutex_lock(&surface->mutex);
    const bool last = --surface->references == 0;
    pthread_mutex_unlock(&surface->mutex);
    if (!last)
        return;
    recorder_close_queue(surface->frames);
    settler_finish(&surface->settler);
    tdestroy(surface->names, free);
    pthread_cond_destroy(&surface->changed);
    pthread_mutex_destroy(&surface->mutex);
    allocator_free(&surface->allocator, surface);
}

void surface_destroy(struct surface *surface)
{
    registry_remove(&surface->entry);
    surface_release(surface);
}

void wsi_DestroySurfaceKHR(VkInstance instance, VkSurfaceKHR handle,
                           const VkAllocationCallbacks *callbacks)
{
    (void)instance;
    (void)callbacks;
    struct surface *surface = registry_find(OBJECT_SURFACE, HANDLE_BITS(handle));
    if (!surface)
        return;
    /* Not for a surface that goes with its instance: the connection may be closed by then. */
    wayland_link_close(&surface->wayland);
    surface_destroy(surface);
}

static void degrade_swapchain(struct surface *surface, VkResult status)
{
    if (surface->current)
        surface->current_calls->degrade(surface->current, status);
}

static void lose(struct surface *surface)
{
    surface->lost = true;
    degrade_swapchain(surface, VK_ERROR_SURFACE_LOST_KHR);
}

static void fire_next(struct surface *surface)
{
    const struct settings *settings = &surface->instance->settings;
    const struct scenario_event *event = &settings->scenario.events[surface->next_event++];
    if (surface->frames) {
        struct buffer line = {0};
        journal_scenario(&line, event);
        frame_queue_add_line(surface->frames, &line);
    }
    log_line(LOG_INFO, "scenario: %s", scenario_action_names[event->action]);
    take_on(surface, event);
    if (event->action == SCENARIO_SURFACE_LOST && event->after < settings->stop_after &&
        !settings->counts_by_run)
        log_line(LOG_WARN, "stop-after is never reached: it counts one surface's presents, and the "
                           "scenario loses every surface before that; see count-by");
    if (event->action == SCENARIO_SURFACE_LOST)
        lose(surface);
    else if (event->action == SCENARIO_SUBOPTIMAL)
        degrade_swapchain(surface, VK_SUBOPTIMAL_KHR);
    else if (!scenario_is_input(event))
        degrade_swapchain(surface, VK_ERROR_OUT_OF_DATE_KHR);
}

void surface_refresh(struct surface *surface)
{
    struct native_window *window = &surface->window;
    struct extent extent = window->extent;
    /* A present that is being submitted catches up by itself. */
    if (!surface->is_submitting)
        for (const size_t fired = events_of_run(surface); surface->next_event < fired;)
            fire_next(surface);
    if (surface->lost)
        return;
    if ((surface->frames && frame_queue_has_failed(surface->frames)) ||
        (window->measure && !measure_calm_window(surface, &extent))) {
        lose(surface);
    } else if (!extent_equal(extent, window->extent)) {
        surface->extent = window->extent = extent;
        degrade_swapchain(surface, VK_ERROR_OUT_OF_DATE_KHR);
    }
}

struct surface *surface_lock(VkSurfaceKHR handle)
{
    struct surface *surface = registry_find(OBJECT_SURFACE, HANDLE_BITS(handle));
    if (!surface)
        return NULL;
    pthread_mutex_lock(&surface->mutex);
    surface_refresh(surface);
    if (!surface->lost)
        return surface;
    surface_unlock(surface);
    return NULL;
}

void surface_unlock(struct surface *surface)
{
    pthread_mutex_unlock(&surface->mutex);
}

bool surface_offers(struct surface *surface, struct surface_format format)
{
    return display_offers(surface->display, format) ||
           (format.color_space == SPACE_PASS_THROUGH &&
            wayland_link_can_describe(&surface->wayland));
}

uint32_t surface_list_formats(struct surface *surface,
                              struct surface_format formats[DISPLAY_FORMAT_LIMIT])
{
    uint32_t count = surface->display->format_count;
    memcpy(formats, surface->display->formats, count * sizeof *formats);
    if (!wayland_link_can_describe(&surface->wayland))
        return count;
    for (enum pixel_format format = 0; format < PIXEL_FORMAT_COUNT; format++) {
        const struct surface_format pair = {format, SPACE_PASS_THROUGH};
        if (!display_offers(surface->display, pair))
            formats[count++] = pair;
    }
    return count;
}

bool surface_open_queue(struct surface *surface, const struct physical_device *physical)
{
    const struct instance *instance = surface->instance;
    const struct journal_surface record = {
        .kind = surface->window.kind,
        .clock = clock_link_holds() ? instance->settings.clock : 0,
        .application =
            instance->application[0] ? instance->application : program_invocation_short_name,
        .renderer = physical->renderer_name,
        .renderer_version = physical->renderer_version,
        .display = surface->display,
        .sdr_white = instance->settings.sdr_white,
    };
    if (!surface->frames)
        surface->frames = recorder_open_queue(instance->recorder, &record);
    if (!surface->frames)
        lose(surface);
    return surface->frames != NULL;
}

void surface_note_misuse(struct surface *surface, uint64_t swapchain, const char *vuid,
                         const char *message)
{
    struct buffer line = {0};
    log_line(LOG_WARN, "%s (%s)", message, vuid);
    journal_misuse(&line, (struct journal_place){swapchain, surface->frame_count}, vuid, message);
    frame_queue_add_line(surface->frames, &line);
}

uint64_t surface_count_present(struct surface *surface)
{
    const struct instance *instance = surface->instance;
    surface->counted++;
    return instance->settings.counts_by_run ? recorder_run_count(instance->recorder, true)
                                            : surface->counted;
}

void surface_fire_events(struct surface *surface, uint64_t count)
{
    const struct scenario *scenario = &surface->instance->settings.scenario;
    calm_desktop(surface);
    for (size_t index; (index = surface->next_event) < scenario->count &&
                       scenario->events[index].after <= count;) {
        fire_next(surface);
        const struct scenario_event *event = &scenario->events[index];
        if (event->after == count && !ask_desktop(surface, RUN_EVENT, index) &&
            scenario_is_input(event))
            log_warn_once(
                "the scenario's input is lost: it needs 'hdrsink run' with --xvfb or --wayland");
    }
}
