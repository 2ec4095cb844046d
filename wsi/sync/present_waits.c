#include "wsi/sync/present_waits.h"

#include <time.h>

#include "core/base/thread.h"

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

void present_waits_init(struct present_waits *waits, VkDevice device,
                        const struct device_calls *calls, const struct allocator *allocator)
{
    *waits = (struct present_waits){device, calls, allocator, PTHREAD_MUTEX_INITIALIZER};
}

static struct awaited *find(const struct present_waits *waits, VkSemaphore semaphore)
{
    for (struct present_wait *wait = waits->first; wait; wait = wait->next)
        for (uint32_t i = 0; i < wait->count; i++)
            if (wait->awaited[i].semaphore == semaphore)
                return &wait->awaited[i];
    return NULL;
}

static bool adopt(const struct present_waits *waits, VkSemaphore semaphore)
{
    struct awaited *awaited = find(waits, semaphore);
    if (awaited)
        awaited->adopted = true;
    return awaited != NULL;
}

/* For a wait that is not in the list. Another present may need the same semaphore. */
static void discard(const struct present_waits *waits, struct present_wait *wait)
{
    for (uint32_t i = 0; i < wait->count; i++)
        if (wait->awaited[i].adopted && !adopt(waits, wait->awaited[i].semaphore))
            waits->calls->DestroySemaphore(waits->device, wait->awaited[i].semaphore, NULL);
    if (wait->own_fence)
        waits->calls->DestroyFence(waits->device, wait->own_fence,
                                   allocator_callbacks(waits->allocator));
    allocator_free(waits->allocator, wait);
}

/* Locks, and discards the waits that are over. On a lost device all are. */
static void enter(struct present_waits *waits, VkFence known_over)
{
    pthread_mutex_lock(&waits->mutex);
    for (struct present_wait **link = &waits->first; *link;) {
        struct present_wait *wait = *link;
        const VkResult status = wait->fence == known_over
                                    ? VK_SUCCESS
                                    : waits->calls->GetFenceStatus(waits->device, wait->fence);
        if (status == VK_SUCCESS || status == VK_ERROR_DEVICE_LOST) {
            *link = wait->next;
            discard(waits, wait);
        } else {
            link = &wait->next;
        }
    }
}

static void leave(struct present_waits *waits)
{
    pthread_mutex_unlock(&waits->mutex);
}

void present_waits_finish(struct present_waits *waits)
{
    while (waits->first) {
        VkFence fence = waits->first->fence;
        waits->calls->WaitForFences(waits->device, 1, &fence, VK_TRUE, UINT64_MAX);
        present_waits_forget(waits, fence);
    }
    pthread_mutex_destroy(&waits->mutex);
}

VkResult present_waits_submit(struct present_waits *waits, PFN_vkQueueSubmit submit, VkQueue queue,
                              const VkSubmitInfo *batch, VkFence fence)
{
    struct present_wait *wait = allocator_new(
        waits->allocator, sizeof *wait + batch->waitSemaphoreCount * sizeof *wait->awaited,
        VK_SYSTEM_ALLOCATION_SCOPE_DEVICE);
    if (!wait)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    const VkFenceCreateInfo info = {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkFence made = VK_NULL_HANDLE;
    VkResult result = fence
                          ? VK_SUCCESS
                          : waits->calls->CreateFence(waits->device, &info,
                                                      allocator_callbacks(waits->allocator), &made);
    wait->own_fence = result == VK_SUCCESS ? made : VK_NULL_HANDLE;
    wait->fence = fence ? fence : wait->own_fence;
    if (result == VK_SUCCESS)
        result = submit(queue, 1, batch, wait->fence);
    if (result != VK_SUCCESS) {
        discard(waits, wait);
        return result;
    }
    wait->count = batch->waitSemaphoreCount;
    for (uint32_t i = 0; i < wait->count; i++)
        wait->awaited[i].semaphore = batch->pWaitSemaphores[i];
    enter(waits, VK_NULL_HANDLE);
    wait->next = waits->first;
    waits->first = wait;
    leave(waits);
    return VK_SUCCESS;
}

void present_waits_forget(struct present_waits *waits, VkFence fence)
{
    enter(waits, fence);
    leave(waits);
}

bool present_waits_adopt(struct present_waits *waits, VkSemaphore semaphore)
{
    enter(waits, VK_NULL_HANDLE);
    const bool adopted = adopt(waits, semaphore);
    leave(waits);
    return adopted;
}

/* It polls, since the fence may be reset or destroyed as soon as the mutex is free. */
void present_waits_outlast(struct present_waits *waits, VkSemaphore semaphore)
{
    for (;;) {
        enter(waits, VK_NULL_HANDLE);
        const bool is_needed = find(waits, semaphore) != NULL;
        leave(waits);
        if (!is_needed)
            return;
        nanosleep(&(struct timespec){.tv_nsec = MILLISECOND}, NULL);
    }
}
