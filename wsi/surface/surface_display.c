/* VK_KHR_display: each physical device has one display, with one plane. */
#include "wsi/base/commands.h"
#include "wsi/base/out_array.h"
#include "wsi/surface/surface.h"

static VkResult list_displays(VkPhysicalDevice handle, struct out_array array)
{
    struct physical_device *physical = physical_device_from(handle);
    const struct display *display = &physical->instance->settings.display;
    const struct extent size = display->modes[0].extent;
    const VkDisplayPropertiesKHR properties = {
        .display = HANDLE_OF(VkDisplayKHR, physical),
        .displayName = display->name,
        /* In millimetres, at 96 pixels an inch. */
        .physicalDimensions = {(size.width * 254 + 959) / 960, (size.height * 254 + 959) / 960},
        .physicalResolution = {size.width, size.height},
        .supportedTransforms = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
    };
    out_array_put(&array, &properties);
    return out_array_finish(&array);
}

VkResult wsi_GetPhysicalDeviceDisplayPropertiesKHR(VkPhysicalDevice handle, uint32_t *count,
                                                   VkDisplayPropertiesKHR *out)
{
    return list_displays(handle, OUT_ARRAY(count, out));
}

VkResult wsi_GetPhysicalDeviceDisplayProperties2KHR(VkPhysicalDevice handle, uint32_t *count,
                                                    VkDisplayProperties2KHR *out)
{
    return list_displays(
        handle, OUT_ARRAY_OF_MEMBER(count, out, VkDisplayProperties2KHR, displayProperties));
}

static VkResult list_planes(VkPhysicalDevice handle, struct out_array array)
{
    const VkDisplayPlanePropertiesKHR plane = {
        HANDLE_OF(VkDisplayKHR, physical_device_from(handle))};
    out_array_put(&array, &plane);
    return out_array_finish(&array);
}

VkResult wsi_GetPhysicalDeviceDisplayPlanePropertiesKHR(VkPhysicalDevice handle, uint32_t *count,
                                                        VkDisplayPlanePropertiesKHR *out)
{
    return list_planes(handle, OUT_ARRAY(count, out));
}

VkResult wsi_GetPhysicalDeviceDisplayPlaneProperties2KHR(VkPhysicalDevice handle, uint32_t *count,
                                                         VkDisplayPlaneProperties2KHR *out)
{
    return list_planes(handle, OUT_ARRAY_OF_MEMBER(count, out, VkDisplayPlaneProperties2KHR,
                                                   displayPlaneProperties));
}

VkResult wsi_GetDisplayPlaneSupportedDisplaysKHR(VkPhysicalDevice handle, uint32_t plane,
                                                 uint32_t *count, VkDisplayKHR *out)
{
    struct out_array array = OUT_ARRAY(count, out);
    VkDisplayKHR display = HANDLE_OF(VkDisplayKHR, physical_device_from(handle));
    if (plane == 0)
        out_array_put(&array, &display);
    return out_array_finish(&array);
}

static VkResult list_modes(VkPhysicalDevice handle, struct out_array array)
{
    struct physical_device *physical = physical_device_from(handle);
    for (uint32_t i = 0; i < physical->instance->settings.display.mode_count; i++) {
        const struct display_mode *mode = &physical->modes[i].parameters;
        const VkDisplayModePropertiesKHR properties = {
            HANDLE_OF(VkDisplayModeKHR, &physical->modes[i]),
            {{mode->extent.width, mode->extent.height}, mode->millihertz}};
        out_array_put(&array, &properties);
    }
    return out_array_finish(&array);
}

VkResult wsi_GetDisplayModePropertiesKHR(VkPhysicalDevice handle, VkDisplayKHR display,
                                         uint32_t *count, VkDisplayModePropertiesKHR *out)
{
    (void)display;
    return list_modes(handle, OUT_ARRAY(count, out));
}

VkResult wsi_GetDisplayModeProperties2KHR(VkPhysicalDevice handle, VkDisplayKHR display,
                                          uint32_t *count, VkDisplayModeProperties2KHR *out)
{
    (void)display;
    return list_modes(handle, OUT_ARRAY_OF_MEMBER(count, out, VkDisplayModeProperties2KHR,
                                                  displayModeProperties));
}

VkResult wsi_CreateDisplayModeKHR(VkPhysicalDevice handle, VkDisplayKHR display,
                                  const VkDisplayModeCreateInfoKHR *info,
                                  const VkAllocationCallbacks *callbacks, VkDisplayModeKHR *out)
{
    (void)display;
    struct physical_device *physical = physical_device_from(handle);
    const VkExtent2D size = info->parameters.visibleRegion;
    if (size.width == 0 || size.height == 0 || info->parameters.refreshRate == 0 ||
        size.width > physical->largest_extent || size.height > physical->largest_extent) {
        log_line(LOG_WARN,
                 "a display mode of %ux%u at %u mHz is refused: it needs a rate, and 1 to %u "
                 "pixels a side",
                 size.width, size.height, info->parameters.refreshRate, physical->largest_extent);
        return VK_ERROR_INITIALIZATION_FAILED;
    }
    const struct allocator allocator = allocator_choose(callbacks, &physical->instance->allocator);
    struct mode *mode = allocator_new(&allocator, sizeof *mode, VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    if (!mode)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    mode->allocator = allocator;
    mode->parameters =
        (struct display_mode){{size.width, size.height}, info->parameters.refreshRate};
    registry_add(&mode->entry, OBJECT_DISPLAY_MODE, (uintptr_t)mode, physical);
    *out = HANDLE_OF(VkDisplayModeKHR, mode);
    return VK_SUCCESS;
}

VkResult wsi_GetDisplayPlaneCapabilitiesKHR(VkPhysicalDevice handle, VkDisplayModeKHR mode_handle,
                                            uint32_t plane, VkDisplayPlaneCapabilitiesKHR *out)
{
    (void)plane;
    const struct mode *mode = registry_find(OBJECT_DISPLAY_MODE, HANDLE_BITS(mode_handle));
    if (!mode)
        mode = &physical_device_from(handle)->modes[0];
    const VkExtent2D size = {mode->parameters.extent.width, mode->parameters.extent.height};
    *out = (VkDisplayPlaneCapabilitiesKHR){
        .supportedAlpha = VK_DISPLAY_PLANE_ALPHA_OPAQUE_BIT_KHR,
        .minSrcExtent = size,
        .maxSrcExtent = size,
        .minDstExtent = size,
        .maxDstExtent = size,
    };
    return VK_SUCCESS;
}

VkResult wsi_GetDisplayPlaneCapabilities2KHR(VkPhysicalDevice handle,
                                             const VkDisplayPlaneInfo2KHR *info,
                                             VkDisplayPlaneCapabilities2KHR *out)
{
    return wsi_GetDisplayPlaneCapabilitiesKHR(handle, info->mode, info->planeIndex,
                                              &out->capabilities);
}

/* The mode may be another driver's, since the loader makes each surface in all of them. */
VkResult wsi_CreateDisplayPlaneSurfaceKHR(VkInstance instance,
                                          const VkDisplaySurfaceCreateInfoKHR *info,
                                          const VkAllocationCallbacks *callbacks,
                                          VkSurfaceKHR *surface)
{
    const struct native_window window = {
        .kind = "display", .extent = {info->imageExtent.width, info->imageExtent.height}};
    return surface_create(instance, callbacks, &window, surface);
}
