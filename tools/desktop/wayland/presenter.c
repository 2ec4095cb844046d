/* hdrsink_presenter, by which the driver tells of a present and learns how it is described. */
#include "core/frame/presenter_protocol.h"
#include "tools/desktop/wayland/color_manager.h"
#include "tools/desktop/wayland/globals.h"
#include "tools/desktop/wayland/surface.h"

static void begin(struct wl_resource *resource, const union wl_argument *arguments)
{
    struct wl_resource *surface = resource_argument(arguments[0]);
    if (!resource_is(surface, &surface_kind)) {
        wl_resource_post_error(resource, 0, "not a wl_surface");
        return;
    }
    struct compositor *compositor = compositor_of(resource);
    struct surface_color *color = &surface_of(surface)->pending.color;
    struct wl_array bytes = {.size = sizeof *color, .data = color};
    reference_set(&compositor->presenter, surface);
    wl_resource_post_event(resource, PRESENTER_DESCRIPTION, &bytes);
    resource_set_subject(resource, surface);
    surface_of(surface)->is_presenting = true;
}

static void end(struct wl_resource *resource, const union wl_argument *arguments)
{
    (void)arguments;
    struct compositor *compositor = compositor_of(resource);
    if (resource_subject(resource))
        surface_of(resource_subject(resource))->is_presenting = false;
    compositor->answers_since_present = 0;
    surface_answer_frames(compositor);
}

static void ask(struct wl_resource *resource, const union wl_argument *arguments)
{
    (void)arguments;
    FOR_EACH_RESOURCE (manager, resources_of(resource), &color_manager_global.kind)
        if (resource_shares_client(manager, resource))
            wl_resource_post_event(resource, PRESENTER_CAN_DESCRIBE);
}

const struct global presenter_global = {
    {&presenter_interface,
     (const struct request[]){{"begin", begin}, {"end", end}, {"ask", ask}, {0}}},
    1};
