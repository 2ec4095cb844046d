/* The commands that list a swapchain's images, and that make the application's aliases of them. */
#include "wsi/base/chain.h"
#include "wsi/base/commands.h"
#include "wsi/base/out_array.h"
#include "wsi/swapchain/swapchain.h"

VkResult wsi_GetSwapchainImagesKHR(VkDevice device, VkSwapchainKHR handle, uint32_t *count,
                                   VkImage *images)
{
    (void)device;
    const struct swapchain *swapchain = swapchain_from(handle);
    struct out_array array = OUT_ARRAY(count, images);
    for (uint32_t i = 0; swapchain && i < swapchain->images.count; i++)
        out_array_put(&array, &swapchain->images.at[i].handle);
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
        return device->calls.CreateImage(handle, &swapchain->images.recipe.info, callbacks, image);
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
        if (swapchain && alias->imageIndex < swapchain->images.count) {
            copy[i].memory = swapchain->images.at[alias->imageIndex].memory;
            copy[i].memoryOffset = 0;
        }
    }
    const VkResult result =
        scratch.failed ? VK_ERROR_OUT_OF_HOST_MEMORY
                       : device->calls.BindImageMemory2(handle, count, copy ? copy : infos);
    scratch_finish(&scratch);
    return result;
}
