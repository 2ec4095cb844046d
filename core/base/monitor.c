#include "core/base/monitor.h"

#include <stdatomic.h>

void monitor_enter(struct monitor *monitor)
{
    sigset_t signals;
    thread_hold_signals(&signals);
    pthread_mutex_lock(&monitor->mutex);
    monitor->signals = signals;
}

void monitor_leave(struct monitor *monitor)
{
    const sigset_t signals = monitor->signals;
    pthread_mutex_unlock(&monitor->mutex);
    thread_release_signals(&signals);
}

void monitor_await(struct monitor *monitor, uint64_t deadline)
{
    const uint32_t seen = atomic_load(&monitor->changes);
    monitor_leave(monitor);
    thread_await_change(&monitor->changes, seen, deadline);
    monitor_enter(monitor);
}

void monitor_announce(struct monitor *monitor)
{
    thread_announce_change(&monitor->changes);
}
