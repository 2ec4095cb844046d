/* An X11 window gives only its size. Nothing is drawn to it. */
#include <X11/Xlib-xcb.h>
#include <stdlib.h>

#include "wsi/base/commands.h"
#include "wsi/surface/surface.h"

static bool measure(struct native_window *window, struct extent *extent)
{
    /* Taking the error here keeps it from the application's handler, which would end the process.
     */
    xcb_generic_error_t *fault = NULL;
    const xcb_get_geometry_cookie_t request = xcb_get_geometry(window->connection, window->id);
    xcb_get_geometry_reply_t *geometry =
        xcb_get_geometry_reply(window->connection, request, &fault);
    window->last_request = request.sequence;
    const bool exists = geometry != NULL;
    if (exists)
        *extent = (struct extent){geometry->width, geometry->height};
    free(geometry);
    free(fault);
    return exists;
}

VkResult wsi_CreateXcbSurfaceKHR(VkInstance instance, const VkXcbSurfaceCreateInfoKHR *info,
                                 const VkAllocationCallbacks *callbacks, VkSurfaceKHR *surface)
{
    const struct native_window window = {"xcb", measure, info->connection, info->window};
    return surface_create(instance, callbacks, &window, surface);
}

VkResult wsi_CreateXlibSurfaceKHR(VkInstance instance, const VkXlibSurfaceCreateInfoKHR *info,
                                  const VkAllocationCallbacks *callbacks, VkSurfaceKHR *surface)
{
    const struct native_window window = {"xlib", measure, XGetXCBConnection(info->dpy),
                                         (uint32_t)info->window};
    return surface_create(instance, callbacks, &window, surface);
}

VkBool32 wsi_GetPhysicalDeviceXcbPresentationSupportKHR(VkPhysicalDevice handle, uint32_t family,
                                                        xcb_connection_t *connection,
                                                        xcb_visualid_t visual)
{
    (void)connection;
    (void)visual;
    return physical_device_can_present(physical_device_from(handle), family);
}

VkBool32 wsi_GetPhysicalDeviceXlibPresentationSupportKHR(VkPhysicalDevice handle, uint32_t family,
                                                         Display *display, VisualID visual)
{
    (void)display;
    (void)visual;
    return physical_device_can_present(physical_device_from(handle), family);
}
