/* Acquire hands out only idle images, so its semaphore and fence are signalled at once. */
#include "core/base/thread.h"
#include "wsi/base/clock_link.h"
#include "wsi/base/commands.h"
#include "wsi/swapchain/swapchain.h"

/* While one image is awaited, one that went to another queue may become idle first. */
#define WAIT_SLICE (20 * MILLISECOND)

/* Finds the oldest idle image (VK_SUCCESS), or else the oldest that is still being presented, if
 * there is one (VK_NOT_READY). */
static VkResult find_image(struct swapchain *swapchain, struct swapchain_image **found)
{
    const struct device *device = swapchain->device;
    *found = NULL;
    for (uint32_t i = 0; i < swapchain->images.count; i++) {
        struct swapchain_image *image = &swapchain->images.at[i];
        if (image->acquired)
            continue;
        const VkResult status = image->pending
                                    ? device->calls.GetFenceStatus(device->handle, image->pending)
                                    : VK_SUCCESS;
        if (status < 0)
            return status;
        if (status == VK_SUCCESS)
            image->pending = VK_NULL_HANDLE;
        const struct swapchain_image *best = *found;
        if (!best || (!best->pending == !image->pending ? image->returned_at < best->returned_at
                                                        : !image->pending))
            *found = image;
    }
    return *found && !(*found)->pending ? VK_SUCCESS : VK_NOT_READY;
}

static void wait_for_change(struct swapchain *swapchain, const struct swapchain_image *busy,
                            uint64_t deadline)
{
    struct surface *surface = swapchain->surface;
    struct device *device = swapchain->device;
    if (!busy) {
        device_wait_until(&surface->changed, &surface->mutex, deadline);
        return;
    }
    VkFence fence = busy->pending;
    const uint64_t left = clock_left(deadline);
    pthread_mutex_unlock(&surface->mutex);
    device_note_result(device, device->calls.WaitForFences(device->handle, 1, &fence, VK_TRUE,
                                                           left < WAIT_SLICE ? left : WAIT_SLICE));
    pthread_mutex_lock(&surface->mutex);
}

static bool signal_both(struct device *device, const VkAcquireNextImageInfoKHR *info)
{
    struct signals *signals = &device->signals;
    if (!signals_mark(signals, &device->allocator, SIGNAL_SEMAPHORE, HANDLE_BITS(info->semaphore)))
        return false;
    if (signals_mark(signals, &device->allocator, SIGNAL_FENCE, HANDLE_BITS(info->fence)))
        return true;
    signals_take(signals, SIGNAL_SEMAPHORE, HANDLE_BITS(info->semaphore));
    return false;
}

static VkResult acquire(struct swapchain *swapchain, const VkAcquireNextImageInfoKHR *info,
                        uint32_t *index)
{
    const uint64_t deadline = clock_deadline(info->timeout);
    surface_refresh(swapchain->surface);
    for (;;) {
        const VkResult status = swapchain_check(swapchain, CALL_ACQUIRE);
        if (status < 0)
            return status;
        struct swapchain_image *image = NULL;
        const VkResult found = find_image(swapchain, &image);
        if (found < 0)
            return device_note_result(swapchain->device, found);
        if (found == VK_SUCCESS && image) {
            if (!signal_both(swapchain->device, info))
                return VK_ERROR_OUT_OF_HOST_MEMORY;
            image->acquired = true;
            *index = (uint32_t)(image - swapchain->images.at);
            return status;
        }
        if (clock_left(deadline) == 0)
            return info->timeout == 0 ? VK_NOT_READY : VK_TIMEOUT;
        wait_for_change(swapchain, image, deadline);
    }
}

VkResult wsi_AcquireNextImage2KHR(VkDevice device, const VkAcquireNextImageInfoKHR *info,
                                  uint32_t *index)
{
    (void)device;
    struct swapchain *swapchain = swapchain_from(info->swapchain);
    if (!swapchain)
        return VK_ERROR_SURFACE_LOST_KHR;
    pthread_mutex_lock(&swapchain->surface->mutex);
    const VkResult result = acquire(swapchain, info, index);
    pthread_mutex_unlock(&swapchain->surface->mutex);
    if (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR)
        clock_link_begin_frame();
    return result;
}

VkResult wsi_AcquireNextImageKHR(VkDevice device, VkSwapchainKHR swapchain, uint64_t timeout,
                                 VkSemaphore semaphore, VkFence fence, uint32_t *index)
{
    const VkAcquireNextImageInfoKHR info = {VK_STRUCTURE_TYPE_ACQUIRE_NEXT_IMAGE_INFO_KHR,
                                            NULL,
                                            swapchain,
                                            timeout,
                                            semaphore,
                                            fence,
                                            1};
    return wsi_AcquireNextImage2KHR(device, &info, index);
}

VkResult wsi_ReleaseSwapchainImagesKHR(VkDevice device, const VkReleaseSwapchainImagesInfoEXT *info)
{
    (void)device;
    struct swapchain *swapchain = swapchain_from(info->swapchain);
    if (!swapchain)
        return VK_ERROR_SURFACE_LOST_KHR;
    pthread_mutex_lock(&swapchain->surface->mutex);
    for (uint32_t i = 0; i < info->imageIndexCount; i++) {
        const uint32_t index = info->pImageIndices[i];
        if (index < swapchain->images.count && swapchain->images.at[index].acquired)
            swapchain_return_image(swapchain, index, VK_NULL_HANDLE);
    }
    pthread_mutex_unlock(&swapchain->surface->mutex);
    return VK_SUCCESS;
}

VkResult wsi_ReleaseSwapchainImagesEXT(VkDevice device, const VkReleaseSwapchainImagesInfoEXT *info)
{
    return wsi_ReleaseSwapchainImagesKHR(device, info);
}
