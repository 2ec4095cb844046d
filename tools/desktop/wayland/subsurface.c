/* wl_subcompositor. Nothing is drawn, so a subsurface's commits need not wait for its parent's. */
#include "tools/desktop/wayland/globals.h"
#include "tools/desktop/wayland/surface.h"

static void set_position(struct wl_resource *resource, const union wl_argument *arguments)
{
    struct wl_resource *surface = resource_subject(resource);
    if (!surface)
        return;
    surface_of(surface)->x = arguments[0].i;
    surface_of(surface)->y = arguments[1].i;
}

static void detach(struct wl_resource *resource, const union wl_argument *arguments)
{
    (void)arguments;
    if (resource_subject(resource))
        reference_set(&surface_of(resource_subject(resource))->parent, NULL);
}

static const struct resource_kind subsurface_kind = {
    &wl_subsurface_interface,
    (const struct request[]){{"set_position", set_position}, {"destroy", detach}, {0}}};

static void get_subsurface(struct wl_resource *resource, const union wl_argument *arguments)
{
    struct wl_resource *child = resource_argument(arguments[1]);
    struct wl_resource *parent = resource_argument(arguments[2]);
    struct surface *surface = surface_of(child);
    if (surface->role.resource || surface_root(parent) == child) {
        wl_resource_post_error(resource, WL_SUBCOMPOSITOR_ERROR_BAD_SURFACE,
                               "the surface has a role, or would be its own ancestor");
        return;
    }
    reference_set(&surface->role,
                  resource_create(resource, &subsurface_kind, arguments[0].n, child));
    reference_set(&surface->parent, parent);
    surface->committed = NULL;
    surface->x = surface->y = 0;
}

const struct global subcompositor_global = {
    {&wl_subcompositor_interface,
     (const struct request[]){{"get_subsurface", get_subsurface}, {0}}},
    1};
