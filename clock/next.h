/* The functions that this library stands in front of: libc's, or another preloaded library's. */
#ifndef HDRSINK_CLOCK_NEXT_H
#define HDRSINK_CLOCK_NEXT_H

#include <poll.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <signal.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <threads.h>
#include <time.h>
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))
/* In an exported function: where it was called from. */
#define CALLER __builtin_return_address(0)

// clang-format off
#define NEXT_FUNCTIONS(X) \
    X(clock_gettime) X(gettimeofday) X(time) X(timespec_get) X(sched_yield) X(nanosleep) \
    X(clock_nanosleep) X(sigtimedwait) X(poll) X(ppoll) X(select) X(pselect) X(epoll_wait) \
    X(epoll_pwait) X(epoll_pwait2) X(pthread_cond_timedwait) X(pthread_cond_clockwait) \
    X(pthread_mutex_timedlock) X(pthread_mutex_clocklock) X(pthread_rwlock_timedrdlock) \
    X(pthread_rwlock_clockrdlock) X(pthread_rwlock_timedwrlock) X(pthread_rwlock_clockwrlock) \
    X(pthread_timedjoin_np) X(pthread_clockjoin_np) X(sem_timedwait) X(sem_clockwait) \
    X(cnd_timedwait) X(mtx_timedlock) X(timerfd_create) X(timerfd_settime) X(timerfd_gettime) \
    X(timer_settime) X(pthread_create) X(thrd_create) X(syscall) X(clock) \
    X(pthread_cond_wait)
// clang-format on

#define NEXT_MEMBER(name) __typeof__(name) *(name);
struct next {
    NEXT_FUNCTIONS(NEXT_MEMBER)
};

/* Complete on any call, even one that comes before this library's constructor. */
const struct next *next(void);

#endif
