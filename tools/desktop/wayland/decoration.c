/* zxdg_decoration_manager_v1. The compositor claims every window's decoration and draws none, so
 * that no title bar gets into the application's picture. */
#include <xdg-decoration-unstable-v1-protocol.h>

#include "tools/desktop/wayland/globals.h"
#include "tools/desktop/wayland/xdg_shell.h"

static void claim(struct wl_resource *resource, const union wl_argument *arguments)
{
    (void)arguments;
    zxdg_toplevel_decoration_v1_send_configure(resource,
                                               ZXDG_TOPLEVEL_DECORATION_V1_MODE_SERVER_SIDE);
    if (resource_subject(resource))
        xdg_shell_reconfigure(resource_subject(resource));
}

static const struct resource_kind decoration_kind = {
    &zxdg_toplevel_decoration_v1_interface,
    (const struct request[]){{"set_mode", claim}, {"unset_mode", claim}, {0}}};

static void get_decoration(struct wl_resource *resource, const union wl_argument *arguments)
{
    struct wl_resource *decoration = resource_create(resource, &decoration_kind, arguments[0].n,
                                                     resource_argument(arguments[1]));
    if (decoration)
        claim(decoration, NULL);
}

const struct global decoration_global = {
    {&zxdg_decoration_manager_v1_interface,
     (const struct request[]){{"get_toplevel_decoration", get_decoration}, {0}}},
    1};
