#include "core/base/thread.h"

#include <fenv.h>
#include <limits.h>
#include <linux/futex.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "core/base/text.h"

void thread_hold_signals(sigset_t *saved)
{
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGSYS, SIGTRAP};
    sigset_t blocked;
    sigfillset(&blocked);
    for (size_t i = 0; i < COUNT_OF(faults); i++)
        sigdelset(&blocked, faults[i]);
    pthread_sigmask(SIG_SETMASK, &blocked, saved);
}

void thread_release_signals(const sigset_t *saved)
{
    pthread_sigmask(SIG_SETMASK, saved, NULL);
}

bool thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument)
{
    sigset_t host_mask;
    fenv_t host_mode;
    thread_hold_signals(&host_mask);
    fegetenv(&host_mode);
    fesetenv(FE_DFL_ENV);
    const bool started = pthread_create(thread, NULL, run, argument) == 0;
    fesetenv(&host_mode);
    thread_release_signals(&host_mask);
    if (started)
        pthread_setname_np(*thread, name);
    return started;
}

uint64_t clock_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * SECOND + (uint64_t)now.tv_nsec;
}

uint64_t clock_deadline(uint64_t timeout)
{
    const uint64_t now = clock_now();
    return timeout > UINT64_MAX - now ? UINT64_MAX : now + timeout;
}

uint64_t clock_left(uint64_t deadline)
{
    const uint64_t now = clock_now();
    return deadline > now ? deadline - now : 0;
}

bool thread_wait_until(pthread_cond_t *condition, pthread_mutex_t *mutex, uint64_t deadline)
{
    if (deadline / SECOND > INT32_MAX)
        return pthread_cond_wait(condition, mutex) == 0;
    const struct timespec until = {(time_t)(deadline / SECOND), (long)(deadline % SECOND)};
    return pthread_cond_clockwait(condition, mutex, CLOCK_MONOTONIC, &until) == 0;
}

void thread_await_change(_Atomic uint32_t *counter, uint32_t seen, uint64_t deadline)
{
    const struct timespec until = {(time_t)(deadline / SECOND), (long)(deadline % SECOND)};
    syscall(SYS_futex, counter, FUTEX_WAIT_BITSET_PRIVATE, seen,
            deadline / SECOND > INT32_MAX ? NULL : &until, NULL, FUTEX_BITSET_MATCH_ANY);
}

void thread_announce_change(_Atomic uint32_t *counter)
{
    atomic_fetch_add(counter, 1);
    syscall(SYS_futex, counter, FUTEX_WAKE_PRIVATE, INT_MAX);
}
