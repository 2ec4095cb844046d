/* wl_data_device_manager, without which GTK does not start. The clipboard is always empty. */
#include "tools/desktop/wayland/globals.h"

static const struct resource_kind source_kind = {&wl_data_source_interface};

/* Both requests name their source first. */
static void cancel(struct wl_resource *resource, const union wl_argument *arguments)
{
    (void)resource;
    if (arguments[0].o)
        wl_data_source_send_cancelled(resource_argument(arguments[0]));
}

static const struct resource_kind device_kind = {
    &wl_data_device_interface,
    (const struct request[]){{"start_drag", cancel}, {"set_selection", cancel}, {0}}};

static void create_data_source(struct wl_resource *resource, const union wl_argument *arguments)
{
    resource_create(resource, &source_kind, arguments[0].n, NULL);
}

static void get_data_device(struct wl_resource *resource, const union wl_argument *arguments)
{
    resource_create(resource, &device_kind, arguments[0].n, NULL);
}

static const struct request manager_requests[] = {
    {"create_data_source", create_data_source},
    {"get_data_device", get_data_device},
    {0},
};

const struct global data_device_global = {{&wl_data_device_manager_interface, manager_requests}, 3};
