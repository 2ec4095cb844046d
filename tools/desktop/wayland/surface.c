#include "tools/desktop/wayland/surface.h"

#include "tools/desktop/base/backend.h"
#include "tools/desktop/wayland/globals.h"

struct frame_callback {
    bool is_committed;
};

struct input_region {
    bool has_area;
};

static const struct resource_kind callback_kind = {&wl_callback_interface, NULL,
                                                   sizeof(struct frame_callback)};

static void add_to_region(struct wl_resource *resource, const union wl_argument *arguments)
{
    struct input_region *region = resource_state(resource);
    region->has_area |= arguments[2].i > 0 && arguments[3].i > 0;
}

static const struct resource_kind region_kind = {
    &wl_region_interface, (const struct request[]){{"add", add_to_region}, {0}},
    sizeof(struct input_region)};

static void attach(struct wl_resource *resource, const union wl_argument *arguments)
{
    struct surface *surface = surface_of(resource);
    struct wl_resource *buffer = resource_argument(arguments[0]);
    struct wl_shm_buffer *memory = wl_shm_buffer_get(buffer);
    reference_set(&surface->attached, buffer);
    surface->pending.buffer = memory ? (struct extent){(uint32_t)wl_shm_buffer_get_width(memory),
                                                       (uint32_t)wl_shm_buffer_get_height(memory)}
                                     : (struct extent){0, 0};
}

static void frame(struct wl_resource *resource, const union wl_argument *arguments)
{
    resource_create(resource, &callback_kind, arguments[0].n, resource);
}

static void set_input_region(struct wl_resource *resource, const union wl_argument *arguments)
{
    struct wl_resource *given = resource_argument(arguments[0]);
    const struct input_region *region = given ? resource_state(given) : NULL;
    surface_of(resource)->pending.ignores_pointer = region && !region->has_area;
}

static void set_buffer_scale(struct wl_resource *resource, const union wl_argument *arguments)
{
    if (arguments[0].i > 0)
        surface_of(resource)->pending.scale = arguments[0].u;
    else
        wl_resource_post_error(resource, WL_SURFACE_ERROR_INVALID_SCALE, "a scale of %d",
                               arguments[0].i);
}

/* Callbacks are answered at once, so that no timer decides which frame shows what. Only clients
 * that keep asking while nothing is presented wait for the display's refresh, or they would spin;
 * but the frame clock would run on during that wait, by a different amount in each run. */
static void commit_frames(struct wl_resource *resource)
{
    enum { PROMPT_ANSWERS = 16 };
    struct compositor *compositor = compositor_of(resource);
    bool asks = false;
    FOR_EACH_RESOURCE (callback, &compositor->resources, &callback_kind) {
        if (resource_subject(callback) == resource)
            asks = ((struct frame_callback *)resource_state(callback))->is_committed = true;
    }
    if (!asks || surface_of(resource)->is_presenting)
        return;
    if (compositor->has_frame_clock || compositor->answers_since_present < PROMPT_ANSWERS) {
        compositor->answers_since_present++;
        surface_answer_frames(compositor);
    } else if (!compositor->refresh_is_due) {
        compositor->refresh_is_due = true;
        wl_event_source_timer_update(compositor->refresh,
                                     (int)(1000000 / compositor->display.modes[0].millihertz) + 1);
    }
}

static void tell_output(struct wl_resource *surface, bool has_entered)
{
    FOR_EACH_RESOURCE (output, resources_of(surface), &output_global.kind)
        if (resource_shares_client(output, surface))
            (has_entered ? wl_surface_send_enter : wl_surface_send_leave)(surface, output);
}

static void commit(struct wl_resource *resource, const union wl_argument *arguments)
{
    (void)arguments;
    struct surface *surface = surface_of(resource);
    surface->current = surface->pending;
    if (surface->attached.resource)
        wl_buffer_send_release(surface->attached.resource);
    reference_set(&surface->attached, NULL);

    const bool is_shown = surface->role.resource && surface->current.buffer.width > 0;
    if (is_shown != (surface->mapping != 0)) {
        surface->mapping = is_shown ? ++compositor_of(resource)->mappings : 0;
        tell_output(resource, is_shown);
    }
    if (surface->role.resource && surface->committed)
        surface->committed(surface->role.resource);
    commit_frames(resource);
}

static void finish(void *state)
{
    struct surface *surface = state;
    reference_set(&surface->attached, NULL);
    reference_set(&surface->role, NULL);
    reference_set(&surface->parent, NULL);
}

static const struct request surface_requests[] = {
    {"attach", attach},
    {"frame", frame},
    {"set_input_region", set_input_region},
    {"set_buffer_scale", set_buffer_scale},
    {"commit", commit},
    {0},
};

const struct resource_kind surface_kind = {&wl_surface_interface, surface_requests,
                                           sizeof(struct surface), finish};

static void create_surface(struct wl_resource *resource, const union wl_argument *arguments)
{
    resource_create(resource, &surface_kind, arguments[0].n, NULL);
}

static void create_region(struct wl_resource *resource, const union wl_argument *arguments)
{
    resource_create(resource, &region_kind, arguments[0].n, NULL);
}

static const struct request compositor_requests[] = {
    {"create_surface", create_surface},
    {"create_region", create_region},
    {0},
};

const struct global compositor_global = {{&wl_compositor_interface, compositor_requests}, 5};

struct extent surface_size(const struct surface *surface)
{
    const struct surface_content *content = &surface->current;
    const uint32_t scale = content->scale ? content->scale : 1;
    return content->destination.width > 0
               ? content->destination
               : (struct extent){content->buffer.width / scale, content->buffer.height / scale};
}

struct wl_resource *surface_root(struct wl_resource *resource)
{
    while (surface_of(resource)->parent.resource)
        resource = surface_of(resource)->parent.resource;
    return resource;
}

void surface_answer_frames(struct compositor *compositor)
{
    const uint32_t now = backend_milliseconds();
    struct wl_resource *next = resources_next(&compositor->resources, &callback_kind, NULL);
    for (struct wl_resource *callback; (callback = next);) {
        next = resources_next(&compositor->resources, &callback_kind, callback);
        struct wl_resource *surface = resource_subject(callback);
        const struct frame_callback *state = resource_state(callback);
        const bool is_due = surface && state->is_committed && !surface_of(surface)->is_presenting;
        if (is_due)
            wl_callback_send_done(callback, now);
        if (is_due || !surface)
            wl_resource_destroy(callback);
    }
}
