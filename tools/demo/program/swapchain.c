#include "tools/demo/program/swapchain.h"

#include <stddef.h>

#include "tools/demo/program/must.h"

/* In order of preference. */
static const struct candidate {
    VkSurfaceFormatKHR pair;
    enum encoding encoding;
} candidates[] = {
    {{VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_COLOR_SPACE_HDR10_ST2084_EXT}, ENCODING_PQ},
    {{VK_FORMAT_A2R10G10B10_UNORM_PACK32, VK_COLOR_SPACE_HDR10_ST2084_EXT}, ENCODING_PQ},
    {{VK_FORMAT_R16G16B16A16_SFLOAT, VK_COLOR_SPACE_HDR10_ST2084_EXT}, ENCODING_PQ},
    {{VK_FORMAT_R16G16B16A16_SFLOAT, VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT}, ENCODING_SCRGB},
    {{VK_FORMAT_B8G8R8A8_UNORM, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}, ENCODING_SRGB},
    {{VK_FORMAT_R8G8B8A8_UNORM, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}, ENCODING_SRGB},
};

/* Vulkan takes plain chromaticities and nits, not DXGI's scaled integers. The light levels bound
 * what chart.glsl draws; `hdrsink info` prints them beside the measured ones. */
static const VkHdrMetadataEXT metadata = {
    .sType = VK_STRUCTURE_TYPE_HDR_METADATA_EXT,
    .displayPrimaryRed = {0.708F, 0.292F},
    .displayPrimaryGreen = {0.170F, 0.797F},
    .displayPrimaryBlue = {0.131F, 0.046F},
    .whitePoint = {0.3127F, 0.3290F},
    .maxLuminance = 4000,
    .minLuminance = 0.005F,
    .maxContentLightLevel = 4000,
    .maxFrameAverageLightLevel = 150,
};

/* The list changes with the monitor and its mode, so it is read for every swapchain. */
static const struct candidate *choose(const VkSurfaceFormatKHR *offered, uint32_t count)
{
    for (size_t i = 0; i < sizeof candidates / sizeof *candidates; i++)
        for (uint32_t k = 0; k < count; k++)
            if (offered[k].format == candidates[i].pair.format &&
                offered[k].colorSpace == candidates[i].pair.colorSpace)
                return &candidates[i];
    must_succeed(VK_ERROR_FORMAT_NOT_SUPPORTED,
                 "finding HDR10, scRGB or 8-bit sRGB on this display");
    return candidates;
}

static void take_images(const struct gpu *gpu, struct swapchain *swapchain)
{
    const VkSemaphoreCreateInfo semaphore = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
    uint32_t *count = &swapchain->image_count;
    MUST(vkGetSwapchainImagesKHR(gpu->device, swapchain->handle, count, NULL));
    must_succeed(*count <= IMAGE_LIMIT ? VK_SUCCESS : VK_ERROR_TOO_MANY_OBJECTS, "counting images");
    MUST(vkGetSwapchainImagesKHR(gpu->device, swapchain->handle, count, swapchain->images));
    for (uint32_t i = 0; i < *count; i++)
        MUST(vkCreateSemaphore(gpu->device, &semaphore, NULL, &swapchain->drawn[i]));
}

bool swapchain_renew(const struct gpu *gpu, struct swapchain *swapchain)
{
    VkSurfaceCapabilitiesKHR capabilities;
    VkSurfaceFormatKHR offered[128];
    uint32_t count = sizeof offered / sizeof *offered;
    if (vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu->physical, gpu->surface, &capabilities) < 0 ||
        vkGetPhysicalDeviceSurfaceFormatsKHR(gpu->physical, gpu->surface, &count, offered) < 0)
        return false;
    const struct candidate *chosen = choose(offered, count);
    const bool size_is_free = capabilities.currentExtent.width == UINT32_MAX;
    const VkSwapchainCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
        .surface = gpu->surface,
        .minImageCount = capabilities.minImageCount + 1,
        .imageFormat = chosen->pair.format,
        .imageColorSpace = chosen->pair.colorSpace,
        .imageExtent = size_is_free ? (VkExtent2D){1280, 720} : capabilities.currentExtent,
        .imageArrayLayers = 1,
        .imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
        .preTransform = capabilities.currentTransform,
        .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
        .presentMode = VK_PRESENT_MODE_FIFO_KHR,
        .oldSwapchain = swapchain->handle,
    };
    struct swapchain fresh = {
        .extent = info.imageExtent, .format = info.imageFormat, .encoding = chosen->encoding};
    const VkResult result = vkCreateSwapchainKHR(gpu->device, &info, NULL, &fresh.handle);
    swapchain_finish(gpu, swapchain);
    if (result == VK_ERROR_SURFACE_LOST_KHR)
        return false;
    must_succeed(result, "vkCreateSwapchainKHR");
    *swapchain = fresh;
    take_images(gpu, swapchain);

    /* A new swapchain inherits no metadata, and an SDR one should get none. */
    const PFN_vkSetHdrMetadataEXT set_metadata =
        (PFN_vkSetHdrMetadataEXT)vkGetDeviceProcAddr(gpu->device, "vkSetHdrMetadataEXT");
    if (swapchain->encoding != ENCODING_SRGB)
        set_metadata(gpu->device, 1, &swapchain->handle, &metadata);
    return true;
}

void swapchain_finish(const struct gpu *gpu, struct swapchain *swapchain)
{
    for (uint32_t i = 0; i < swapchain->image_count; i++)
        vkDestroySemaphore(gpu->device, swapchain->drawn[i], NULL);
    vkDestroySwapchainKHR(gpu->device, swapchain->handle, NULL);
    *swapchain = (struct swapchain){0};
}
