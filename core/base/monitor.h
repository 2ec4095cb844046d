/* A mutex with a condition, for state that the host's threads share with ours. Many a signal
 * handler calls exit, and our exit handler then waits for our threads: so no handler runs while the
 * mutex is held, and a wait may be abandoned. A pthread condition would block its next signaller.
 */
#ifndef HDRSINK_CORE_BASE_MONITOR_H
#define HDRSINK_CORE_BASE_MONITOR_H

#include "core/base/thread.h"

#define MONITOR_INITIALIZER ((struct monitor){.mutex = PTHREAD_MUTEX_INITIALIZER})

/* Threads of thread_start take no signals, and may lock the mutex directly. */
struct monitor {
    pthread_mutex_t mutex;
    _Atomic uint32_t changes;
    sigset_t signals; /* the mask of the thread that has entered */
};

void monitor_enter(struct monitor *monitor);
void monitor_leave(struct monitor *monitor);
/* Leaves until a change is announced or `deadline` comes, or for less long. */
void monitor_await(struct monitor *monitor, uint64_t deadline);
/* Call with the mutex held. */
void monitor_announce(struct monitor *monitor);

#endif
