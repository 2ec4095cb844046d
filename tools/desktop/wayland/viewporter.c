/* wp_viewporter. A capture is of the swapchain's image, so a viewport only sizes the window. */
#include <viewporter-protocol.h>

#include "tools/desktop/wayland/globals.h"
#include "tools/desktop/wayland/surface.h"

static void set_destination(struct wl_resource *resource, const union wl_argument *arguments)
{
    struct wl_resource *surface = resource_subject(resource);
    const int32_t width = arguments[0].i;
    const int32_t height = arguments[1].i;
    if (!surface)
        wl_resource_post_error(resource, WP_VIEWPORT_ERROR_NO_SURFACE, "the surface is destroyed");
    else if (width == -1 && height == -1)
        surface_of(surface)->pending.destination = (struct extent){0, 0};
    else if (width > 0 && height > 0)
        surface_of(surface)->pending.destination =
            (struct extent){(uint32_t)width, (uint32_t)height};
    else
        wl_resource_post_error(resource, WP_VIEWPORT_ERROR_BAD_VALUE, "a destination of %dx%d",
                               width, height);
}

static void unset(struct wl_resource *resource, const union wl_argument *arguments)
{
    (void)arguments;
    if (resource_subject(resource))
        surface_of(resource_subject(resource))->pending.destination = (struct extent){0, 0};
}

static const struct resource_kind viewport_kind = {
    &wp_viewport_interface,
    (const struct request[]){{"set_destination", set_destination}, {"destroy", unset}, {0}}};

static void get_viewport(struct wl_resource *resource, const union wl_argument *arguments)
{
    struct wl_resource *surface = resource_argument(arguments[1]);
    if (resource_about(surface, &viewport_kind))
        wl_resource_post_error(resource, WP_VIEWPORTER_ERROR_VIEWPORT_EXISTS,
                               "the surface has a viewport");
    else
        resource_create(resource, &viewport_kind, arguments[0].n, surface);
}

const struct global viewporter_global = {
    {&wp_viewporter_interface, (const struct request[]){{"get_viewport", get_viewport}, {0}}}, 1};
