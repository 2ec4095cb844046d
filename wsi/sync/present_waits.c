#include "wsi/sync/present_waits.h"

#include <time.h>

#include "core/base/thread.h"
#include "wsi/base/commands.h"
#include "wsi/device/device.h"

struct awaited {
    VkSemaphore semaphore;
    bool adopted;
};

struct present_wait {
    struct present_wait *next;
    VkFence fence;
    VkFence own_fence; /* null, or the same */
    uint32_t count;
    struct awaited awaited[];
};

void present_waits_init(struct device *device)
{
    device->present_waits = (struct present_waits){.mutex = PTHREAD_MUTEX_INITIALIZER};
}

static struct awaited *find(const struct device *device, VkSemaphore semaphore)
{
    for (struct present_wait *wait = device->present_waits.first; wait; wait = wait->next)
        for (uint32_t i = 0; i < wait->count; i++)
            if (wait->awaited[i].semaphore == semaphore)
                return &wait->awaited[i];
    return NULL;
}

static bool adopt(const struct device *device, VkSemaphore semaphore)
{
    struct awaited *awaited = find(device, semaphore);
    if (awaited)
        awaited->adopted = true;
    return awaited != NULL;
}

/* For a wait that is not in the list. Another present may need the same semaphore. */
static void discard(const struct device *device, struct present_wait *wait)
{
    for (uint32_t i = 0; i < wait->count; i++)
        if (wait->awaited[i].adopted && !adopt(device, wait->awaited[i].semaphore))
            device->calls.DestroySemaphore(device->handle, wait->awaited[i].semaphore, NULL);
    if (wait->own_fence)
        device->calls.DestroyFence(device->handle, wait->own_fence,
                                   allocator_callbacks(&device->allocator));
    allocator_free(&device->allocator, wait);
}

/* Locks, and discards the waits that are over. On a lost device all are. */
static void enter(struct device *device, VkFence known_over)
{
    pthread_mutex_lock(&device->present_waits.mutex);
    for (struct present_wait **link = &device->present_waits.first; *link;) {
        struct present_wait *wait = *link;
        const VkResult status = wait->fence == known_over
                                    ? VK_SUCCESS
                                    : device->calls.GetFenceStatus(device->handle, wait->fence);
        if (status == VK_SUCCESS || status == VK_ERROR_DEVICE_LOST) {
            *link = wait->next;
            discard(device, wait);
        } else {
            link = &wait->next;
        }
    }
}

static void leave(struct device *device)
{
    pthread_mutex_unlock(&device->present_waits.mutex);
}

void present_waits_finish(struct device *device)
{
    while (device->present_waits.first) {
        VkFence fence = device->present_waits.first->fence;
        device->calls.WaitForFences(device->handle, 1, &fence, VK_TRUE, UINT64_MAX);
        present_waits_forget(device, fence);
    }
    pthread_mutex_destroy(&device->present_waits.mutex);
}

VkResult present_waits_submit(struct device *device, VkQueue queue, const VkSubmitInfo *batch,
                              VkFence fence)
{
    struct present_wait *wait = allocator_new(
        &device->allocator, sizeof *wait + batch->waitSemaphoreCount * sizeof *wait->awaited,
        VK_SYSTEM_ALLOCATION_SCOPE_DEVICE);
    if (!wait)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    VkResult result =
        fence ? VK_SUCCESS : device_create_fence(device, &device->allocator, &wait->own_fence);
    wait->fence = fence ? fence : wait->own_fence;
    if (result == VK_SUCCESS)
        result = wsi_QueueSubmit(queue, 1, batch, wait->fence);
    if (result != VK_SUCCESS) {
        discard(device, wait);
        return result;
    }
    wait->count = batch->waitSemaphoreCount;
    for (uint32_t i = 0; i < wait->count; i++)
        wait->awaited[i].semaphore = batch->pWaitSemaphores[i];
    enter(device, VK_NULL_HANDLE);
    wait->next = device->present_waits.first;
    device->present_waits.first = wait;
    leave(device);
    return VK_SUCCESS;
}

void present_waits_forget(struct device *device, VkFence fence)
{
    enter(device, fence);
    leave(device);
}

bool present_waits_adopt(struct device *device, VkSemaphore semaphore)
{
    enter(device, VK_NULL_HANDLE);
    const bool adopted = adopt(device, semaphore);
    leave(device);
    return adopted;
}

/* It polls, since the fence may be reset or destroyed as soon as the mutex is free. */
void present_waits_outlast(struct device *device, VkSemaphore semaphore)
{
    for (;;) {
        enter(device, VK_NULL_HANDLE);
        const bool is_needed = find(device, semaphore) != NULL;
        leave(device);
        if (!is_needed)
            return;
        nanosleep(&(struct timespec){.tv_nsec = MILLISECOND}, NULL);
    }
}
