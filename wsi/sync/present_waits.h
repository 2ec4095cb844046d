/* The application's semaphores that a present's submit may still be waiting on.
 *
 * Without a present fence an application cannot learn when that wait is over, and many destroy the
 * semaphore once their own work is done. The renderer would then wait on freed memory, so such a
 * semaphore is kept until the fence of our submit is signalled. Safe on any thread. */
#ifndef HDRSINK_WSI_SYNC_PRESENT_WAITS_H
#define HDRSINK_WSI_SYNC_PRESENT_WAITS_H

#include <pthread.h>

#include "wsi/base/allocator.h"
#include "wsi/base/renderer_calls.h"

struct present_waits {
    VkDevice device;
    const struct device_calls *calls;
    const struct allocator *allocator;
    pthread_mutex_t mutex;
    struct present_wait *first;
};

/* The last two arguments outlive the list. */
void present_waits_init(struct present_waits *waits, VkDevice device,
                        const struct device_calls *calls, const struct allocator *allocator);
/* Waits for those that are left. */
void present_waits_finish(struct present_waits *waits);

/* Submits a batch that has waits, and remembers them. `fence` is one of the driver's, or null if
 * the caller has none. On failure nothing has changed. */
VkResult present_waits_submit(struct present_waits *waits, PFN_vkQueueSubmit submit, VkQueue queue,
                              const VkSubmitInfo *batch, VkFence fence);
/* Call when the last submit of such a fence is over, before the fence is reset or destroyed. */
void present_waits_forget(struct present_waits *waits, VkFence fence);

/* If a present still needs the semaphore, takes over its destruction and returns true. */
bool present_waits_adopt(struct present_waits *waits, VkSemaphore semaphore);
/* Returns once no present needs the semaphore. */
void present_waits_outlast(struct present_waits *waits, VkSemaphore semaphore);

#endif
