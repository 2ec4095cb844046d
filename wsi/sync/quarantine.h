/* Semaphores that the application has destroyed, kept from the renderer for a while.
 *
 * Lavapipe 22.3 signals a submit's fence, and only then updates that submit's timeline semaphores.
 * An application that destroys one as soon as the fence allows, as mpv does, now and then has its
 * heap overwritten. Here a semaphore lives on until QUARANTINE_SIZE later ones have been destroyed,
 * or the device is. */
#ifndef HDRSINK_WSI_SYNC_QUARANTINE_H
#define HDRSINK_WSI_SYNC_QUARANTINE_H

#include <pthread.h>

#include "wsi/base/renderer_calls.h"

enum { QUARANTINE_SIZE = 512 };

struct quarantine {
    pthread_mutex_t mutex;
    VkSemaphore semaphores[QUARANTINE_SIZE];
    uint32_t oldest;
};

void quarantine_init(struct quarantine *quarantine);
void quarantine_finish(struct quarantine *quarantine);
/* Takes a semaphore that has no allocator of its own. Returns the one whose turn it is to be
 * destroyed, or a null handle. Safe on any thread. */
VkSemaphore quarantine_exchange(struct quarantine *quarantine, VkSemaphore semaphore);
/* Destroys them all. This uses the queues, so it is only for vkDestroyDevice. */
void quarantine_empty(struct quarantine *quarantine, const struct device_calls *calls,
                      VkDevice device);

#endif
