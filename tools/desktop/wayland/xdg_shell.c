#include "tools/desktop/wayland/xdg_shell.h"

#include <xdg-shell-protocol.h>

#include "tools/desktop/wayland/seat.h"
#include "tools/desktop/wayland/surface.h"

/* The subject of an xdg_surface is its wl_surface; that of a toplevel or popup, its xdg_surface. */
struct window {
    bool is_configured, was_mapped;
    struct extent geometry; /* 0x0: the surface's size */
};

struct toplevel {
    bool is_fullscreen, is_maximized;
    struct extent size; /* while it is neither; 0x0: the client chooses */
};

/* Of a positioner, and copied to a popup. Popups may leave the display, so none is adjusted. */
struct placement {
    int32_t width, height;
    int32_t anchor_x, anchor_y, anchor_width, anchor_height;
    int32_t offset_x, offset_y;
    uint32_t anchor, gravity;
};

struct popup {
    struct placement placement;
    bool grabs;
};

static const struct resource_kind toplevel_kind, popup_kind, window_kind;

static void send_toplevel(struct wl_resource *resource)
{
    const struct toplevel *toplevel = resource_state(resource);
    const struct extent screen = compositor_of(resource)->display.modes[0].extent;
    const bool fills = toplevel->is_fullscreen || toplevel->is_maximized;
    const struct extent size = fills ? screen : toplevel->size;
    uint32_t states[] = {XDG_TOPLEVEL_STATE_ACTIVATED, toplevel->is_fullscreen
                                                           ? XDG_TOPLEVEL_STATE_FULLSCREEN
                                                           : XDG_TOPLEVEL_STATE_MAXIMIZED};
    struct wl_array array = {.size = (fills ? 2 : 1) * sizeof *states, .data = states};
    xdg_toplevel_send_configure(resource, (int32_t)size.width, (int32_t)size.height, &array);
}

/* How many halves of `length` lie before the side that an anchor or a gravity names. */
static int64_t share(uint32_t edge, bool across, int32_t length)
{
    /* By enum xdg_positioner_anchor, whose values the gravities share. */
    static const uint8_t halves[][2] = {{1, 1}, {0, 1}, {2, 1}, {1, 0}, {1, 2},
                                        {0, 0}, {2, 0}, {0, 2}, {2, 2}};
    return (int64_t)length * halves[edge < COUNT_OF(halves) ? edge : 0][across] / 2;
}

static void send_popup(struct wl_resource *resource)
{
    const struct placement *p = &((const struct popup *)resource_state(resource))->placement;
    const int64_t x = share(p->anchor, true, p->anchor_width) + share(p->gravity, true, p->width) +
                      p->anchor_x + p->offset_x - p->width;
    const int64_t y = share(p->anchor, false, p->anchor_height) +
                      share(p->gravity, false, p->height) + p->anchor_y + p->offset_y - p->height;
    xdg_popup_send_configure(resource, (int32_t)x, (int32_t)y, p->width, p->height);
}

void xdg_shell_reconfigure(struct wl_resource *toplevel)
{
    struct wl_resource *window = resource_subject(toplevel);
    if (!window || !((const struct window *)resource_state(window))->is_configured)
        return;
    (resource_is(toplevel, &popup_kind) ? send_popup : send_toplevel)(toplevel);
    xdg_surface_send_configure(window, compositor_serial(window));
}

static struct wl_resource *surface_under(struct wl_resource *role)
{
    struct wl_resource *window = resource_subject(role);
    return window ? resource_subject(window) : NULL;
}

static struct wl_resource *later_mapped(struct wl_resource *a, struct wl_resource *b)
{
    return b && surface_of(b)->mapping > (a ? surface_of(a)->mapping : 0) ? b : a;
}

struct wl_resource *xdg_shell_focus(struct compositor *compositor)
{
    struct wl_resource *newest = NULL;
    FOR_EACH_RESOURCE (toplevel, &compositor->resources, &toplevel_kind)
        newest = later_mapped(newest, surface_under(toplevel));
    FOR_EACH_RESOURCE (popup, &compositor->resources, &popup_kind)
        if (((const struct popup *)resource_state(popup))->grabs)
            newest = later_mapped(newest, surface_under(popup));
    seat_focus_keyboard(compositor, newest);
    return newest;
}

/* A commit without a buffer unmaps a window, which then starts again from its first commit. */
static void committed(struct wl_resource *role)
{
    if (!surface_under(role))
        return;
    struct window *window = resource_state(resource_subject(role));
    const bool is_mapped = surface_of(surface_under(role))->mapping != 0;
    if (window->was_mapped && !is_mapped) {
        window->is_configured = false;
    } else if (!window->is_configured) {
        window->is_configured = true;
        xdg_shell_reconfigure(role);
    }
    window->was_mapped = is_mapped;
    xdg_shell_focus(compositor_of(role));
}

void xdg_shell_follow_display(struct compositor *compositor)
{
    FOR_EACH_RESOURCE (resource, &compositor->resources, &toplevel_kind) {
        const struct toplevel *toplevel = resource_state(resource);
        if (toplevel->is_fullscreen || toplevel->is_maximized)
            xdg_shell_reconfigure(resource);
    }
}

static uint32_t adjusted(uint32_t window, uint32_t part, uint32_t wanted)
{
    const int64_t length = (int64_t)window - part + wanted;
    return length > 0 && length <= INT32_MAX ? (uint32_t)length : wanted;
}

/* The window may be larger than the surface by other widgets, or smaller by its shadow. */
void xdg_shell_resize(struct wl_resource *surface, struct extent size)
{
    const struct surface *root = surface_of(surface_root(surface));
    struct wl_resource *role = root->role.resource;
    if (!role || !resource_is(role, &toplevel_kind) || !resource_subject(role))
        return;
    const struct window *window = resource_state(resource_subject(role));
    const struct extent whole = window->geometry.width > 0 ? window->geometry : surface_size(root);
    const struct extent part = surface_size(surface_of(surface));
    *(struct toplevel *)resource_state(role) =
        (struct toplevel){.size = {adjusted(whole.width, part.width, size.width),
                                   adjusted(whole.height, part.height, size.height)}};
    xdg_shell_reconfigure(role);
}

static void set_fullscreen(struct wl_resource *resource, const union wl_argument *arguments)
{
    (void)arguments;
    ((struct toplevel *)resource_state(resource))->is_fullscreen = true;
    xdg_shell_reconfigure(resource);
}

static void unset_fullscreen(struct wl_resource *resource, const union wl_argument *arguments)
{
    (void)arguments;
    ((struct toplevel *)resource_state(resource))->is_fullscreen = false;
    xdg_shell_reconfigure(resource);
}

static void set_maximized(struct wl_resource *resource, const union wl_argument *arguments)
{
    (void)arguments;
    ((struct toplevel *)resource_state(resource))->is_maximized = true;
    xdg_shell_reconfigure(resource);
}

static void unset_maximized(struct wl_resource *resource, const union wl_argument *arguments)
{
    (void)arguments;
    ((struct toplevel *)resource_state(resource))->is_maximized = false;
    xdg_shell_reconfigure(resource);
}

static const struct request toplevel_requests[] = {
    {"set_fullscreen", set_fullscreen},
    {"unset_fullscreen", unset_fullscreen},
    {"set_maximized", set_maximized},
    {"unset_maximized", unset_maximized},
    {0},
};

static const struct resource_kind toplevel_kind = {&xdg_toplevel_interface, toplevel_requests,
                                                   sizeof(struct toplevel)};

static void place(struct wl_resource *popup, union wl_argument positioner)
{
    ((struct popup *)resource_state(popup))->placement =
        *(const struct placement *)resource_state(resource_argument(positioner));
}

static void reposition(struct wl_resource *popup, const union wl_argument *arguments)
{
    place(popup, arguments[0]);
    xdg_popup_send_repositioned(popup, arguments[1].u);
    xdg_shell_reconfigure(popup);
}

static void grab(struct wl_resource *popup, const union wl_argument *arguments)
{
    (void)arguments;
    ((struct popup *)resource_state(popup))->grabs = true;
}

static const struct resource_kind popup_kind = {
    &xdg_popup_interface, (const struct request[]){{"grab", grab}, {"reposition", reposition}, {0}},
    sizeof(struct popup)};

static struct wl_resource *give_role(struct wl_resource *window, const struct resource_kind *kind,
                                     uint32_t id)
{
    struct wl_resource *surface = resource_subject(window);
    if (!surface || surface_of(surface)->role.resource) {
        wl_resource_post_error(window, XDG_SURFACE_ERROR_ALREADY_CONSTRUCTED,
                               "the surface has a role, or is destroyed");
        return NULL;
    }
    struct wl_resource *role = resource_create(window, kind, id, window);
    struct window *state = resource_state(window);
    state->is_configured = state->was_mapped = false;
    reference_set(&surface_of(surface)->role, role);
    surface_of(surface)->committed = committed;
    surface_of(surface)->mapping = 0;
    return role;
}

static void get_toplevel(struct wl_resource *window, const union wl_argument *arguments)
{
    give_role(window, &toplevel_kind, arguments[0].n);
}

static void get_popup(struct wl_resource *window, const union wl_argument *arguments)
{
    struct wl_resource *popup = give_role(window, &popup_kind, arguments[0].n);
    if (popup)
        place(popup, arguments[2]);
}

static void set_window_geometry(struct wl_resource *window, const union wl_argument *arguments)
{
    if (arguments[2].i > 0 && arguments[3].i > 0)
        ((struct window *)resource_state(window))->geometry =
            (struct extent){arguments[2].u, arguments[3].u};
}

static const struct request window_requests[] = {
    {"get_toplevel", get_toplevel},
    {"get_popup", get_popup},
    {"set_window_geometry", set_window_geometry},
    {0},
};

static const struct resource_kind window_kind = {&xdg_surface_interface, window_requests,
                                                 sizeof(struct window)};

static void set_size(struct wl_resource *positioner, const union wl_argument *arguments)
{
    struct placement *placement = resource_state(positioner);
    placement->width = arguments[0].i;
    placement->height = arguments[1].i;
}

static void set_anchor_rect(struct wl_resource *positioner, const union wl_argument *arguments)
{
    struct placement *placement = resource_state(positioner);
    placement->anchor_x = arguments[0].i;
    placement->anchor_y = arguments[1].i;
    placement->anchor_width = arguments[2].i;
    placement->anchor_height = arguments[3].i;
}

static void set_anchor(struct wl_resource *positioner, const union wl_argument *arguments)
{
    ((struct placement *)resource_state(positioner))->anchor = arguments[0].u;
}

static void set_gravity(struct wl_resource *positioner, const union wl_argument *arguments)
{
    ((struct placement *)resource_state(positioner))->gravity = arguments[0].u;
}

static void set_offset(struct wl_resource *positioner, const union wl_argument *arguments)
{
    struct placement *placement = resource_state(positioner);
    placement->offset_x = arguments[0].i;
    placement->offset_y = arguments[1].i;
}

static const struct request positioner_requests[] = {
    {"set_size", set_size},       {"set_anchor_rect", set_anchor_rect}, {"set_anchor", set_anchor},
    {"set_gravity", set_gravity}, {"set_offset", set_offset},           {0},
};

static const struct resource_kind positioner_kind = {&xdg_positioner_interface, positioner_requests,
                                                     sizeof(struct placement)};

static void create_positioner(struct wl_resource *resource, const union wl_argument *arguments)
{
    resource_create(resource, &positioner_kind, arguments[0].n, NULL);
}

static void get_xdg_surface(struct wl_resource *resource, const union wl_argument *arguments)
{
    resource_create(resource, &window_kind, arguments[0].n, resource_argument(arguments[1]));
}

static const struct request shell_requests[] = {
    {"create_positioner", create_positioner},
    {"get_xdg_surface", get_xdg_surface},
    {0},
};

/* Version 4 adds bounds, by which toolkits would shrink a window that is larger than the display.
 */
const struct global xdg_shell_global = {{&xdg_wm_base_interface, shell_requests}, 3};
