#include "tools/desktop/wayland/output.h"

#include "tools/desktop/wayland/globals.h"
#include "tools/desktop/wayland/surface.h"

/* Only the current mode is listed: the protocol deprecates the others, and cannot withdraw one. */
static void describe(struct wl_resource *output)
{
    const struct display *display = &compositor_of(output)->display;
    const struct display_mode *mode = &display->modes[0];
    const struct extent millimetres = display_millimetres(mode->extent);
    const int version = wl_resource_get_version(output);
    wl_output_send_geometry(output, 0, 0, (int32_t)millimetres.width, (int32_t)millimetres.height,
                            WL_OUTPUT_SUBPIXEL_NONE, "hdrsink", display->name,
                            WL_OUTPUT_TRANSFORM_NORMAL);
    wl_output_send_mode(output, WL_OUTPUT_MODE_CURRENT | WL_OUTPUT_MODE_PREFERRED,
                        (int32_t)mode->extent.width, (int32_t)mode->extent.height,
                        (int32_t)mode->millihertz);
    if (version >= WL_OUTPUT_SCALE_SINCE_VERSION)
        wl_output_send_scale(output, 1);
    if (version >= WL_OUTPUT_DESCRIPTION_SINCE_VERSION)
        wl_output_send_description(output, display->name);
    if (version >= WL_OUTPUT_DONE_SINCE_VERSION)
        wl_output_send_done(output);
}

static void greet(struct wl_resource *output)
{
    if (wl_resource_get_version(output) >= WL_OUTPUT_NAME_SINCE_VERSION)
        wl_output_send_name(output, "HDRSINK-1");
    describe(output);
    FOR_EACH_RESOURCE (surface, resources_of(output), &surface_kind)
        if (resource_shares_client(output, surface) && surface_of(surface)->mapping)
            wl_surface_send_enter(surface, output);
}

const struct global output_global = {{&wl_output_interface}, 4, greet};

void output_announce(struct compositor *compositor)
{
    FOR_EACH_RESOURCE (output, &compositor->resources, &output_global.kind)
        describe(output);
}
