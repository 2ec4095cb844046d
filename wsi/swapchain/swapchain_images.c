#include "wsi/swapchain/swapchain_images.h"

#include "wsi/base/chain.h"

/* Every usage that a surface supports fits the narrow flags, which any renderer takes. */
static VkImageUsageFlags usage_of(const VkSwapchainCreateInfoKHR *info)
{
    const VkImageUsageFlags2CreateInfoKHR *wide =
        chain_find(info->pNext, VK_STRUCTURE_TYPE_IMAGE_USAGE_FLAGS_2_CREATE_INFO_KHR);
    return wide ? (VkImageUsageFlags)wide->usage : info->imageUsage;
}

static VkResult write_recipe(struct swapchain_images *images, const VkSwapchainCreateInfoKHR *info)
{
    const bool is_mutable = info->flags & VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR;
    const VkImageFormatListCreateInfo *list =
        is_mutable ? chain_find(info->pNext, VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO)
                   : NULL;
    const uint32_t format_count = list ? list->viewFormatCount : 0;
    const uint32_t family_count =
        info->imageSharingMode == VK_SHARING_MODE_CONCURRENT ? info->queueFamilyIndexCount : 0;
    uint32_t *families = allocator_new(
        images->allocator, family_count * sizeof(uint32_t) + format_count * sizeof(VkFormat),
        VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    if (!families)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    VkFormat *formats = (VkFormat *)(families + family_count);
    for (uint32_t i = 0; i < family_count; i++)
        families[i] = info->pQueueFamilyIndices[i];
    for (uint32_t i = 0; i < format_count; i++)
        formats[i] = list->pViewFormats[i];

    VkImageCreateFlags flags = 0;
    if (images->device->calls.BindImageMemory2)
        flags |= VK_IMAGE_CREATE_ALIAS_BIT;
    if (is_mutable)
        flags |= VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT;
    struct image_recipe *recipe = &images->recipe;
    recipe->arrays = families;
    recipe->view_formats = (VkImageFormatListCreateInfo){
        VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO, NULL, format_count, formats};
    recipe->info = (VkImageCreateInfo){
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .pNext = list ? &recipe->view_formats : NULL,
        .flags = flags,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = info->imageFormat,
        .extent = {info->imageExtent.width, info->imageExtent.height, 1},
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .tiling = VK_IMAGE_TILING_OPTIMAL,
        .usage = usage_of(info) | VK_IMAGE_USAGE_TRANSFER_SRC_BIT,
        .sharingMode = info->imageSharingMode,
        .queueFamilyIndexCount = family_count,
        .pQueueFamilyIndices = families,
    };
    return VK_SUCCESS;
}

static VkResult image_init(const struct swapchain_images *images, struct swapchain_image *image)
{
    const struct device *device = images->device;
    const struct allocator *allocator = images->allocator;
    VkImage handle = VK_NULL_HANDLE;
    VkResult result = device->calls.CreateImage(device->handle, &images->recipe.info,
                                                allocator_callbacks(allocator), &handle);
    if (result != VK_SUCCESS)
        return result;
    image->handle = handle;
    VkMemoryRequirements requirements;
    device->calls.GetImageMemoryRequirements(device->handle, handle, &requirements);
    result = device_allocate(device, &requirements, 0, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT,
                             allocator, &image->memory);
    if (result == VK_SUCCESS)
        result = device->calls.BindImageMemory(device->handle, handle, image->memory, 0);
    return result == VK_SUCCESS ? device_create_fence(device, allocator, &image->fence) : result;
}

VkResult swapchain_images_init(struct swapchain_images *images, struct device *device,
                               const struct allocator *allocator,
                               const VkSwapchainCreateInfoKHR *info)
{
    images->device = device;
    images->allocator = allocator;
    VkResult result = write_recipe(images, info);
    while (result == VK_SUCCESS &&
           (images->count < info->minImageCount || images->count < SWAPCHAIN_MIN_IMAGES))
        result = image_init(images, &images->at[images->count++]);
    return result;
}

void swapchain_images_finish(struct swapchain_images *images)
{
    struct device *device = images->device;
    if (!device)
        return;
    const VkAllocationCallbacks *callbacks = allocator_callbacks(images->allocator);
    for (uint32_t i = 0; i < images->count; i++) {
        const struct swapchain_image *image = &images->at[i];
        if (image->pending)
            device->calls.WaitForFences(device->handle, 1, &image->pending, VK_TRUE, UINT64_MAX);
        present_waits_forget(&device->present_waits, image->fence);
        device->calls.DestroyFence(device->handle, image->fence, callbacks);
        device->calls.DestroyImage(device->handle, image->handle, callbacks);
        device->calls.FreeMemory(device->handle, image->memory, callbacks);
    }
    allocator_free(images->allocator, images->recipe.arrays);
}
