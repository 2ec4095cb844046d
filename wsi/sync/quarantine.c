#include "wsi/sync/quarantine.h"

void quarantine_init(struct quarantine *quarantine)
{
    *quarantine = (struct quarantine){.mutex = PTHREAD_MUTEX_INITIALIZER};
}

void quarantine_finish(struct quarantine *quarantine)
{
    pthread_mutex_destroy(&quarantine->mutex);
}

VkSemaphore quarantine_exchange(struct quarantine *quarantine, VkSemaphore semaphore)
{
    pthread_mutex_lock(&quarantine->mutex);
    VkSemaphore due = quarantine->semaphores[quarantine->oldest];
    quarantine->semaphores[quarantine->oldest] = semaphore;
    quarantine->oldest = (quarantine->oldest + 1) % QUARANTINE_SIZE;
    pthread_mutex_unlock(&quarantine->mutex);
    return due;
}

void quarantine_empty(struct quarantine *quarantine, const struct device_calls *calls,
                      VkDevice device)
{
    if (!quarantine->semaphores[0])
        return;
    /* The wait is a submit of its own, so it ends only after all earlier ones are done with. */
    (void)calls->DeviceWaitIdle(device);
    for (uint32_t i = 0; i < QUARANTINE_SIZE; i++)
        calls->DestroySemaphore(device, quarantine_exchange(quarantine, VK_NULL_HANDLE), NULL);
}
