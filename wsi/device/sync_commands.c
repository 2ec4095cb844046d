/* The fence and semaphore commands, made aware of what acquire has signalled: see signals.h. */
#include "core/base/thread.h"
#include "wsi/base/commands.h"
#include "wsi/device/device.h"

/* Another thread's acquire may mark a fence while the renderer waits for it. */
#define WAIT_SLICE (20 * MILLISECOND)

static VkResult wait_for_any(struct device *device, uint32_t count, const VkFence *fences,
                             uint64_t deadline)
{
    for (;;) {
        for (uint32_t i = 0; i < count; i++)
            if (signals_has(&device->signals, SIGNAL_FENCE, HANDLE_BITS(fences[i])))
                return VK_SUCCESS;
        const uint64_t left = clock_left(deadline);
        const VkResult result = device->calls.WaitForFences(
            device->handle, count, fences, count == 1, left < WAIT_SLICE ? left : WAIT_SLICE);
        if (result != VK_TIMEOUT || left == 0)
            return device_note_result(device, result);
    }
}

VkResult wsi_WaitForFences(VkDevice handle, uint32_t count, const VkFence *fences,
                           VkBool32 wait_all, uint64_t timeout)
{
    struct device *device = device_from(handle);
    const uint64_t deadline = clock_deadline(timeout);
    if (!wait_all)
        return wait_for_any(device, count, fences, deadline);
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; i < count && result == VK_SUCCESS; i++)
        result = wait_for_any(device, 1, &fences[i], deadline);
    return result;
}

VkResult wsi_GetFenceStatus(VkDevice handle, VkFence fence)
{
    struct device *device = device_from(handle);
    if (signals_has(&device->signals, SIGNAL_FENCE, HANDLE_BITS(fence)))
        return VK_SUCCESS;
    return device_note_result(device, device->calls.GetFenceStatus(handle, fence));
}

VkResult wsi_ResetFences(VkDevice handle, uint32_t count, const VkFence *fences)
{
    struct device *device = device_from(handle);
    for (uint32_t i = 0; i < count; i++)
        signals_take(&device->signals, SIGNAL_FENCE, HANDLE_BITS(fences[i]));
    return device->calls.ResetFences(handle, count, fences);
}

void wsi_DestroyFence(VkDevice handle, VkFence fence, const VkAllocationCallbacks *callbacks)
{
    struct device *device = device_from(handle);
    signals_take(&device->signals, SIGNAL_FENCE, HANDLE_BITS(fence));
    device->calls.DestroyFence(handle, fence, callbacks);
}

void wsi_DestroySemaphore(VkDevice handle, VkSemaphore semaphore,
                          const VkAllocationCallbacks *callbacks)
{
    struct device *device = device_from(handle);
    signals_take(&device->signals, SIGNAL_SEMAPHORE, HANDLE_BITS(semaphore));
    /* A semaphore's own callbacks may not last beyond this call. */
    if (callbacks)
        present_waits_outlast(&device->present_waits, semaphore);
    else if (present_waits_adopt(&device->present_waits, semaphore))
        return;
    if (semaphore && !callbacks && device->physical->is_lavapipe)
        semaphore = quarantine_exchange(&device->quarantine, semaphore);
    device->calls.DestroySemaphore(handle, semaphore, callbacks);
}

/* Exporting a sync file consumes the signal, and -1 stands for one that is signalled already. */
VkResult wsi_GetFenceFdKHR(VkDevice handle, const VkFenceGetFdInfoKHR *info, int *descriptor)
{
    struct device *device = device_from(handle);
    if (info->handleType != VK_EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT ||
        !signals_take(&device->signals, SIGNAL_FENCE, HANDLE_BITS(info->fence)))
        return device->calls.GetFenceFdKHR(handle, info, descriptor);
    *descriptor = -1;
    return VK_SUCCESS;
}

VkResult wsi_GetSemaphoreFdKHR(VkDevice handle, const VkSemaphoreGetFdInfoKHR *info,
                               int *descriptor)
{
    struct device *device = device_from(handle);
    if (info->handleType != VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT ||
        !signals_take(&device->signals, SIGNAL_SEMAPHORE, HANDLE_BITS(info->semaphore)))
        return device->calls.GetSemaphoreFdKHR(handle, info, descriptor);
    *descriptor = -1;
    return VK_SUCCESS;
}

/* Acquire's signal counts as a temporary import ("Importing Semaphore Payloads", and the same for
 * fences), so a later import of either permanence replaces it for good. */
VkResult wsi_ImportFenceFdKHR(VkDevice handle, const VkImportFenceFdInfoKHR *info)
{
    struct device *device = device_from(handle);
    const VkResult result = device->calls.ImportFenceFdKHR(handle, info);
    if (result == VK_SUCCESS)
        signals_take(&device->signals, SIGNAL_FENCE, HANDLE_BITS(info->fence));
    return result;
}

VkResult wsi_ImportSemaphoreFdKHR(VkDevice handle, const VkImportSemaphoreFdInfoKHR *info)
{
    struct device *device = device_from(handle);
    present_waits_outlast(&device->present_waits, info->semaphore);
    const VkResult result = device->calls.ImportSemaphoreFdKHR(handle, info);
    if (result == VK_SUCCESS)
        signals_take(&device->signals, SIGNAL_SEMAPHORE, HANDLE_BITS(info->semaphore));
    return result;
}
