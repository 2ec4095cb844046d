/* The semaphores and fences that acquire has signalled.
 *
 * Acquire holds no queue, so a submit from it would race the application's other threads, and could
 * stall behind work that waits for this very signal. Instead acquire returns an image only when it
 * is idle, and marks the semaphore and the fence here. A submit drops its waits on marked
 * semaphores, and the fence commands answer for marked fences. The renderer sees neither signal. */
#ifndef HDRSINK_WSI_SYNC_SIGNALS_H
#define HDRSINK_WSI_SYNC_SIGNALS_H

#include <pthread.h>

#include "wsi/base/allocator.h"

enum signal_kind { SIGNAL_SEMAPHORE, SIGNAL_FENCE };

struct signal_mark {
    enum signal_kind kind;
    uint64_t handle;
};

/* Safe on any thread. */
struct signals {
    pthread_mutex_t mutex;
    struct signal_mark *marks;
    size_t count, capacity;
};

void signals_init(struct signals *signals);
void signals_finish(struct signals *signals, const struct allocator *allocator);
/* False without memory. A null handle is ignored. */
bool signals_mark(struct signals *signals, const struct allocator *allocator, enum signal_kind kind,
                  uint64_t handle);
bool signals_has(struct signals *signals, enum signal_kind kind, uint64_t handle);
/* Clears a mark, and tells whether there was one. */
bool signals_take(struct signals *signals, enum signal_kind kind, uint64_t handle);

#endif
