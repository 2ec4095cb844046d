#include "core/thread.h"

#include <fenv.h>
#include <signal.h>
#include <time.h>

#include "core/text.h"

bool thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument)
{
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGSYS, SIGTRAP};
    sigset_t blocked;
    sigset_t host_mask;
    fenv_t host_mode;
    sigfillset(&blocked);
    for (size_t i = 0; i < COUNT_OF(faults); i++)
        sigdelset(&blocked, faults[i]);
    pthread_sigmask(SIG_SETMASK, &blocked, &host_mask);
    fegetenv(&host_mode);
    fesetenv(FE_DFL_ENV);
    const bool started = pthread_create(thread, NULL, run, argument) == 0;
    fesetenv(&host_mode);
    pthread_sigmask(SIG_SETMASK, &host_mask, NULL);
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
