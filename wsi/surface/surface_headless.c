/* Surfaces whose size is the application's choice. */
#include "wsi/base/commands.h"
#include "wsi/surface/surface.h"

VkResult wsi_CreateHeadlessSurfaceEXT(VkInstance handle, const VkHeadlessSurfaceCreateInfoEXT *info,
                                      const VkAllocationCallbacks *callbacks, VkSurfaceKHR *surface)
{
    (void)info;
    const struct instance *instance = registry_find(OBJECT_INSTANCE, (uintptr_t)handle);
    const struct native_window window = {.kind = "headless", .extent = instance->settings.size};
    return surface_create(handle, callbacks, &window, surface);
}

VkResult wsi_CreateWaylandSurfaceKHR(VkInstance handle, const VkWaylandSurfaceCreateInfoKHR *info,
                                     const VkAllocationCallbacks *callbacks, VkSurfaceKHR *surface)
{
    const VkResult result =
        surface_create(handle, callbacks, &(struct native_window){.kind = "wayland"}, surface);
    if (result == VK_SUCCESS) {
        struct surface *made = registry_find(OBJECT_SURFACE, HANDLE_BITS(*surface));
        wayland_link_open(&made->wayland, info->display, info->surface);
    }
    return result;
}

VkBool32 wsi_GetPhysicalDeviceWaylandPresentationSupportKHR(VkPhysicalDevice handle,
                                                            uint32_t family,
                                                            struct wl_display *display)
{
    (void)display;
    return physical_device_can_present(physical_device_from(handle), family);
}
