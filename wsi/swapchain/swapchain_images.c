/* A swapchain's images, and the application's aliases of them. */
#include "wsi/base/chain.h"
#include "wsi/base/commands.h"
#include "wsi/base/out_array.h"
#include "wsi/swapchain/swapchain.h"

static VkResult write_recipe(struct swapchain *swapchain, const VkSwapchainCreateInfoKHR *info)
{
    const bool is_mutable = info->flags & VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR;
    const VkImageFormatListCreateInfo *list =
        is_mutable ? chain_find(info->pNext, VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO)
                   : NULL;
    const uint32_t format_count = list ? list->viewFormatCount : 0;
    const uint32_t family_count =
        info->imageSharingMode == VK_SHARING_MODE_CONCURRENT ? info->queueFamilyIndexCount : 0;
    uint32_t *families = allocator_new(
        &swapchain->allocator, family_count * sizeof(uint32_t) + format_count * sizeof(VkFormat),
        VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    if (!families)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    VkFormat *formats = (VkFormat *)(families + family_count);
    for (uint32_t i = 0; i < family_count; i++)
        families[i] = info->pQueueFamilyIndices[i];
    for (uint32_t i = 0; i < format_count; i++)
        formats[i] = list->pViewFormats[i];

    VkImageCreateFlags flags = 0;
    if (swapchain->device->calls.BindImageMemory2)
        flags |= VK_IMAGE_CREATE_ALIAS_BIT;
    if (is_mutable)
        flags |= VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT;
    struct image_recipe *recipe = &swapchain->recipe;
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
        .usage = info->imageUsage | VK_IMAGE_USAGE_TRANSFER_SRC_BIT,
        .sharingMode = info->imageSharingMode,
        .queueFamilyIndexCount = family_count,
        .pQueueFamilyIndices = families,
    };
    return VK_SUCCESS;
}

static VkResult image_init(const struct swapchain *swapchain, struct swapchain_image *image)
{
    const struct device *device = swapchain->device;
    const struct allocator *allocator = &swapchain->allocator;
    VkImage handle = VK_NULL_HANDLE;
    VkResult result = device->calls.CreateImage(device->handle, &swapchain->recipe.info,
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

VkResult swapchain_images_init(struct swapchain *swapchain, const VkSwapchainCreateInfoKHR *info)
{
    VkResult result = write_recipe(swapchain, info);
    while (result == VK_SUCCESS && (swapchain->image_count < info->minImageCount ||
                                    swapchain->image_count < SWAPCHAIN_MIN_IMAGES))
        result = image_init(swapchain, &swapchain->images[swapchain->image_count++]);
    return result;
}

void swapchain_images_finish(struct swapchain *swapchain)
{
    struct device *device = swapchain->device;
    const VkAllocationCallbacks *callbacks = allocator_callbacks(&swapchain->allocator);
    for (uint32_t i = 0; i < swapchain->image_count; i++) {
        const struct swapchain_image *image = &swapchain->images[i];
        if (image->pending)
            device->calls.WaitForFences(device->handle, 1, &image->pending, VK_TRUE, UINT64_MAX);
        present_waits_forget(device, image->fence);
        device->calls.DestroyFence(device->handle, image->fence, callbacks);
        device->calls.DestroyImage(device->handle, image->handle, callbacks);
        device->calls.FreeMemory(device->handle, image->memory, callbacks);
    }
    allocator_free(&swapchain->allocator, swapchain->recipe.arrays);
}

VkResult wsi_GetSwapchainImagesKHR(VkDevice device, VkSwapchainKHR handle, uint32_t *count,
                                   VkImage *images)
{
    (void)device;
    const struct swapchain *swapchain = swapchain_from(handle);
    struct out_array array = OUT_ARRAY(count, images);
    for (uint32_t i = 0; swapchain && i < swapchain->image_count; i++)
        out_array_put(&array, &swapchain->images[i].handle);
    return out_array_finish(&array);
}

VkResult wsi_CreateImage(VkDevice handle, const VkImageCreateInfo *info,
                         const VkAllocationCallbacks *callbacks, VkImage *image)
{
    static const VkStructureType ours = VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR;
    const struct device *device = device_from(handle);
    const VkImageSwapchainCreateInfoKHR *alias = chain_find(info->pNext, ours);
    const struct swapchain *swapchain = alias ? swapchain_from(alias->swapchain) : NULL;
    if (swapchain)
        return device->calls.CreateImage(handle, &swapchain->recipe.info, callbacks, image);
    struct scratch scratch = {.allocator = &device->allocator};
    VkImageCreateInfo plain = *info;
    plain.pNext = chain_without(&scratch, info->pNext, &ours, 1);
    const VkResult result = scratch.failed
                                ? VK_ERROR_OUT_OF_HOST_MEMORY
                                : device->calls.CreateImage(handle, &plain, callbacks, image);
    scratch_finish(&scratch);
    return result;
}

VkResult wsi_BindImageMemory2(VkDevice handle, uint32_t count, const VkBindImageMemoryInfo *infos)
{
    static const VkStructureType ours = VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR;
    const struct device *device = device_from(handle);
    struct scratch scratch = {.allocator = &device->allocator};
    VkBindImageMemoryInfo *copy = NULL;
    for (uint32_t i = 0; i < count; i++) {
        const VkBindImageMemorySwapchainInfoKHR *alias = chain_find(infos[i].pNext, ours);
        if (alias && !copy)
            copy = scratch_new(&scratch, infos, count * sizeof *infos);
        if (!alias || !copy)
            continue;
        const struct swapchain *swapchain = swapchain_from(alias->swapchain);
        copy[i].pNext = chain_without(&scratch, infos[i].pNext, &ours, 1);
        if (swapchain && alias->imageIndex < swapchain->image_count) {
            copy[i].memory = swapchain->images[alias->imageIndex].memory;
            copy[i].memoryOffset = 0;
        }
    }
    const VkResult result =
        scratch.failed ? VK_ERROR_OUT_OF_HOST_MEMORY
                       : device->calls.BindImageMemory2(handle, count, copy ? copy : infos);
    scratch_finish(&scratch);
    return result;
}
