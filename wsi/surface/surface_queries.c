/* What applications ask about a surface. */
#include "wsi/base/chain.h"
#include "wsi/base/commands.h"
#include "wsi/base/out_array.h"
#include "wsi/surface/surface.h"

/* All behave alike: every present is captured, and none is throttled. */
static const VkPresentModeKHR present_modes[] = {
    VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_FIFO_RELAXED_KHR, VK_PRESENT_MODE_MAILBOX_KHR,
    VK_PRESENT_MODE_IMMEDIATE_KHR, VK_PRESENT_MODE_FIFO_LATEST_READY_KHR};

static bool is_usable(VkSurfaceKHR handle)
{
    struct surface *surface = surface_lock(handle);
    if (surface)
        surface_unlock(surface);
    return surface != NULL;
}

VkResult wsi_GetPhysicalDeviceSurfaceSupportKHR(VkPhysicalDevice handle, uint32_t family,
                                                VkSurfaceKHR surface, VkBool32 *supported)
{
    const bool ours = registry_find(OBJECT_SURFACE, HANDLE_BITS(surface)) != NULL;
    *supported = ours && physical_device_can_present(physical_device_from(handle), family);
    return !ours || is_usable(surface) ? VK_SUCCESS : VK_ERROR_SURFACE_LOST_KHR;
}

static VkSurfaceCapabilitiesKHR capabilities_of(const struct surface *surface,
                                                const struct physical_device *physical)
{
    const VkExtent2D fixed = {surface->extent.width, surface->extent.height};
    const VkExtent2D largest = {physical->largest_extent, physical->largest_extent};
    /* Our compositor asks the window to resize. One that declines, as GTK does below its least
     * size, would draw beyond images of a size that was forced on it. */
    const bool is_free = fixed.width == 0 || surface->wayland.presenter;
    return (VkSurfaceCapabilitiesKHR){
        .minImageCount = SWAPCHAIN_MIN_IMAGES,
        .maxImageCount = SWAPCHAIN_MAX_IMAGES,
        .currentExtent = is_free ? (VkExtent2D){UINT32_MAX, UINT32_MAX} : fixed,
        .minImageExtent = is_free ? (VkExtent2D){1, 1} : fixed,
        .maxImageExtent = is_free ? largest : fixed,
        .maxImageArrayLayers = 1,
        .supportedTransforms = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
        .currentTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
        /* Over a black screen, each of these shows the colour channels as they are. */
        .supportedCompositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR |
                                   VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR |
                                   VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR,
        .supportedUsageFlags = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                               VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT |
                               VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                               VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT,
    };
}

static VkXYColorEXT xy_of(struct chromaticity point)
{
    return (VkXYColorEXT){point.x, point.y};
}

/* The specification has no such query, but AMD's driver answers it and AMD's samples rely on it. */
static void describe_display(const struct surface *surface, VkHdrMetadataEXT *out)
{
    const struct display *display = surface->display;
    const struct swapchain *swapchain = surface->current;
    const struct display_range *range = display_range_at(
        display, !swapchain || !surface->current_calls->has_refused_dimming(swapchain));
    out->displayPrimaryRed = xy_of(display->primaries.red);
    out->displayPrimaryGreen = xy_of(display->primaries.green);
    out->displayPrimaryBlue = xy_of(display->primaries.blue);
    out->whitePoint = xy_of(display->primaries.white);
    out->maxLuminance = range->max;
    out->minLuminance = range->min;
    out->maxContentLightLevel = range->max;
    out->maxFrameAverageLightLevel = range->full_frame;
}

static void list_compatible_modes(const VkSurfacePresentModeEXT *asked,
                                  VkSurfacePresentModeCompatibilityEXT *out)
{
    /* The mode asked about comes first, since it must be in the list however short that is. */
    struct out_array array = OUT_ARRAY(&out->presentModeCount, out->pPresentModes);
    if (asked)
        out_array_put(&array, &asked->presentMode);
    for (size_t i = 0; i < COUNT_OF(present_modes); i++)
        if (!asked || present_modes[i] != asked->presentMode)
            out_array_put(&array, &present_modes[i]);
    out_array_finish(&array);
}

static void fill_chain(struct surface *surface, const void *asked, VkSurfaceCapabilities2KHR *out)
{
    VkDisplayNativeHdrSurfaceCapabilitiesAMD *native =
        chain_find_output(out, VK_STRUCTURE_TYPE_DISPLAY_NATIVE_HDR_SURFACE_CAPABILITIES_AMD);
    VkHdrMetadataEXT *metadata = chain_find_output(out, VK_STRUCTURE_TYPE_HDR_METADATA_EXT);
    VkSurfaceProtectedCapabilitiesKHR *protection =
        chain_find_output(out, VK_STRUCTURE_TYPE_SURFACE_PROTECTED_CAPABILITIES_KHR);
    VkSurfacePresentScalingCapabilitiesEXT *scaling =
        chain_find_output(out, VK_STRUCTURE_TYPE_SURFACE_PRESENT_SCALING_CAPABILITIES_EXT);
    VkSurfacePresentModeCompatibilityEXT *compatibility =
        chain_find_output(out, VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT);
    VkSurfaceCapabilitiesPresentId2KHR *ids =
        chain_find_output(out, VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_PRESENT_ID_2_KHR);
    VkSurfaceCapabilitiesPresentWait2KHR *waits =
        chain_find_output(out, VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_PRESENT_WAIT_2_KHR);
    VkImageUsageFlags2CreateInfoKHR *usage =
        chain_find_output(out, VK_STRUCTURE_TYPE_IMAGE_USAGE_FLAGS_2_CREATE_INFO_KHR);
    if (ids)
        ids->presentId2Supported = VK_TRUE;
    if (waits)
        waits->presentWait2Supported = VK_TRUE;
    if (usage)
        usage->usage = out->surfaceCapabilities.supportedUsageFlags;
    if (native)
        native->localDimmingSupport = surface->display->local_dimming;
    if (metadata)
        describe_display(surface, metadata);
    surface->told_range |= metadata != NULL;
    if (protection)
        protection->supportsProtected = VK_FALSE;
    if (scaling)
        *scaling = (VkSurfacePresentScalingCapabilitiesEXT){
            .sType = scaling->sType,
            .pNext = scaling->pNext,
            .minScaledImageExtent = out->surfaceCapabilities.minImageExtent,
            .maxScaledImageExtent = out->surfaceCapabilities.maxImageExtent,
        };
    if (compatibility)
        list_compatible_modes(chain_find(asked, VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT),
                              compatibility);
}

VkResult wsi_GetPhysicalDeviceSurfaceCapabilities2KHR(VkPhysicalDevice handle,
                                                      const VkPhysicalDeviceSurfaceInfo2KHR *info,
                                                      VkSurfaceCapabilities2KHR *out)
{
    struct surface *surface = surface_lock(info->surface);
    if (!surface)
        return VK_ERROR_SURFACE_LOST_KHR;
    out->surfaceCapabilities = capabilities_of(surface, physical_device_from(handle));
    fill_chain(surface, info->pNext, out);
    surface_unlock(surface);
    return VK_SUCCESS;
}

VkResult wsi_GetPhysicalDeviceSurfaceCapabilitiesKHR(VkPhysicalDevice handle,
                                                     VkSurfaceKHR surface_handle,
                                                     VkSurfaceCapabilitiesKHR *out)
{
    struct surface *surface = surface_lock(surface_handle);
    if (!surface)
        return VK_ERROR_SURFACE_LOST_KHR;
    *out = capabilities_of(surface, physical_device_from(handle));
    surface_unlock(surface);
    return VK_SUCCESS;
}

static VkResult list_formats(VkPhysicalDevice handle, VkSurfaceKHR surface_handle,
                             struct out_array array)
{
    const uint32_t drawable = physical_device_from(handle)->drawable_formats;
    struct surface *surface = surface_lock(surface_handle);
    if (!surface)
        return VK_ERROR_SURFACE_LOST_KHR;
    struct surface_format pairs[DISPLAY_FORMAT_LIMIT];
    const uint32_t count = surface_list_formats(surface, pairs);
    for (uint32_t i = 0; i < count; i++) {
        const struct surface_format pair = pairs[i];
        const VkSurfaceFormatKHR format = {(VkFormat)pixel_formats[pair.format].vulkan,
                                           (VkColorSpaceKHR)color_spaces[pair.color_space].vulkan};
        if (drawable >> pair.format & 1)
            out_array_put(&array, &format);
    }
    surface_unlock(surface);
    return out_array_finish(&array);
}

VkResult wsi_GetPhysicalDeviceSurfaceFormatsKHR(VkPhysicalDevice handle, VkSurfaceKHR surface,
                                                uint32_t *count, VkSurfaceFormatKHR *out)
{
    return list_formats(handle, surface, OUT_ARRAY(count, out));
}

VkResult wsi_GetPhysicalDeviceSurfaceFormats2KHR(VkPhysicalDevice handle,
                                                 const VkPhysicalDeviceSurfaceInfo2KHR *info,
                                                 uint32_t *count, VkSurfaceFormat2KHR *out)
{
    return list_formats(handle, info->surface,
                        OUT_ARRAY_OF_MEMBER(count, out, VkSurfaceFormat2KHR, surfaceFormat));
}

VkResult wsi_GetPhysicalDeviceSurfacePresentModesKHR(VkPhysicalDevice handle, VkSurfaceKHR surface,
                                                     uint32_t *count, VkPresentModeKHR *out)
{
    (void)handle;
    if (!is_usable(surface))
        return VK_ERROR_SURFACE_LOST_KHR;
    struct out_array array = OUT_ARRAY(count, out);
    for (size_t i = 0; i < COUNT_OF(present_modes); i++)
        out_array_put(&array, &present_modes[i]);
    return out_array_finish(&array);
}

VkResult wsi_GetPhysicalDevicePresentRectanglesKHR(VkPhysicalDevice handle,
                                                   VkSurfaceKHR surface_handle, uint32_t *count,
                                                   VkRect2D *out)
{
    struct out_array array = OUT_ARRAY(count, out);
    struct surface *surface = surface_lock(surface_handle);
    if (surface) {
        const VkRect2D whole = {
            .extent = capabilities_of(surface, physical_device_from(handle)).maxImageExtent};
        out_array_put(&array, &whole);
        surface_unlock(surface);
    }
    return out_array_finish(&array);
}

VkResult wsi_GetDeviceGroupPresentCapabilitiesKHR(VkDevice device,
                                                  VkDeviceGroupPresentCapabilitiesKHR *out)
{
    (void)device;
    memset(out->presentMask, 0, sizeof out->presentMask);
    out->presentMask[0] = 1;
    out->modes = VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR;
    return VK_SUCCESS;
}

VkResult wsi_GetDeviceGroupSurfacePresentModesKHR(VkDevice device, VkSurfaceKHR surface,
                                                  VkDeviceGroupPresentModeFlagsKHR *modes)
{
    (void)device;
    *modes = VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR;
    return is_usable(surface) ? VK_SUCCESS : VK_ERROR_SURFACE_LOST_KHR;
}
