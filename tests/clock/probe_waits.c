#include <errno.h>
#include <linux/futex.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/select.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <threads.h>
#include <unistd.h>

#include "tests/clock/probe.h"

#define SPAN (&(struct timespec){1, 0})
#define REALTIME (deadline(CLOCK_REALTIME, &(struct timespec){0}))
#define MONOTONIC (deadline(CLOCK_MONOTONIC, &(struct timespec){0}))

/* All that can be waited for. The other thread holds it back, and then gives it all at once. */
static int event, epoll;
static _Atomic uint32_t is_given;
static pthread_mutex_t guard = PTHREAD_MUTEX_INITIALIZER, held = PTHREAD_MUTEX_INITIALIZER;
static pthread_rwlock_t shared = PTHREAD_RWLOCK_INITIALIZER;
static pthread_cond_t plain = PTHREAD_COND_INITIALIZER, steady;
static sem_t semaphore, is_ready;
static pthread_t waiter, giver;
static sigset_t signals, no_signals;
static bool has_joined;

static const struct timespec *deadline(clockid_t clock, struct timespec *room)
{
    *room = spell(read_clock(clock) + 1000 * MS);
    return room;
}

static void *give(void *delay)
{
    pthread_mutex_lock(&held);
    pthread_rwlock_wrlock(&shared);
    sem_post(&is_ready);
    const struct timespec span = spell(*(int64_t *)delay);
    CHECK(nanosleep(&span, NULL) == 0);
    pthread_mutex_lock(&guard);
    is_given = 1;
    pthread_cond_broadcast(&plain);
    pthread_cond_broadcast(&steady);
    pthread_mutex_unlock(&guard);
    syscall(SYS_futex, &is_given, FUTEX_WAKE_PRIVATE, 1, NULL, NULL, 0);
    eventfd_write(event, 1);
    sem_post(&semaphore);
    pthread_kill(waiter, SIGUSR1);
    pthread_rwlock_unlock(&shared);
    pthread_mutex_unlock(&held);
    return NULL;
}

static bool await_condition(pthread_cond_t *condition, clockid_t clock, bool names_clock)
{
    const struct timespec *until = deadline(clock, &(struct timespec){0});
    int error = 0;
    pthread_mutex_lock(&guard);
    while (!is_given && error == 0)
        error = names_clock ? pthread_cond_clockwait(condition, &guard, clock, until)
                            : pthread_cond_timedwait(condition, &guard, until);
    pthread_mutex_unlock(&guard);
    return error == ETIMEDOUT;
}

static bool await_set(bool is_pselect)
{
    fd_set set;
    FD_ZERO(&set);
    FD_SET(event, &set);
    const int count = is_pselect ? pselect(event + 1, &set, NULL, NULL, SPAN, NULL)
                                 : select(event + 1, &set, NULL, NULL, &(struct timeval){1, 0});
    CHECK(count == !!FD_ISSET(event, &set));
    return count == 0;
}

static bool await_timer(clockid_t clock, int flags, const struct timespec *when)
{
    const int timer = timerfd_create(clock, 0);
    struct pollfd files[] = {{timer, POLLIN, 0}, {event, POLLIN, 0}};
    CHECK(timerfd_settime(timer, flags, &(struct itimerspec){.it_value = *when}, NULL) == 0);
    CHECK(poll(files, 2, -1) == 1);
    close(timer);
    return files[0].revents != 0;
}

static bool after_mutex(int error)
{
    CHECK(error != 0 || pthread_mutex_unlock(&held) == 0);
    return error == ETIMEDOUT;
}

static bool after_rwlock(int error)
{
    CHECK(error != 0 || pthread_rwlock_unlock(&shared) == 0);
    return error == ETIMEDOUT;
}

static bool after_join(int error)
{
    has_joined = error == 0;
    return error == ETIMEDOUT;
}

static bool fails_with(long result, int error)
{
    return result < 0 && errno == error;
}

static int64_t begin(int64_t *delay)
{
    is_given = 0;
    has_joined = false;
    CHECK(pthread_create(&giver, NULL, give, delay) == 0 && sem_wait(&is_ready) == 0);
    return elapsed();
}

static void end(const char *name, int64_t start, bool has_timed_out)
{
    printf("%s %lld %d\n", name, (long long)(elapsed() - start), has_timed_out);
    CHECK(has_joined || pthread_join(giver, NULL) == 0);
    eventfd_read(event, &(eventfd_t){0});
    sem_trywait(&semaphore);
    sigtimedwait(&signals, NULL, &(struct timespec){0});
}

#define TRY(name, times_out)                                                                       \
    do {                                                                                           \
        const int64_t start = begin(&delay);                                                       \
        end(name, start, times_out);                                                               \
    } while (0)

static void try_sleeps(int64_t delay)
{
    TRY("sleep", sleep(1) == 0);
    TRY("usleep", usleep(500000) == 0 && usleep(500000) == 0);
    TRY("nanosleep", nanosleep(SPAN, NULL) == 0);
    TRY("thrd_sleep", thrd_sleep(SPAN, NULL) == 0);
    TRY("clock_nanosleep", clock_nanosleep(CLOCK_MONOTONIC, 0, SPAN, NULL) == 0);
    TRY("sleep_to_moment", clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, MONOTONIC, NULL) == 0);
    TRY("sleep_to_date", clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, REALTIME, NULL) == 0);
}

static void try_descriptors(int64_t delay)
{
    struct pollfd file = {event, POLLIN, 0};
    struct epoll_event found;
    TRY("poll", poll(&file, 1, 1000) == 0);
    TRY("ppoll", ppoll(&file, 1, SPAN, &signals) == 0);
    TRY("select", await_set(false));
    TRY("pselect", await_set(true));
    TRY("epoll_wait", epoll_wait(epoll, &found, 1, 1000) == 0);
    TRY("epoll_pwait", epoll_pwait(epoll, &found, 1, 1000, &no_signals) == 0);
    TRY("epoll_pwait2", epoll_pwait2(epoll, &found, 1, SPAN, NULL) == 0);
    TRY("timerfd", await_timer(CLOCK_MONOTONIC, 0, SPAN));
    TRY("timerfd_to_moment", await_timer(CLOCK_MONOTONIC, TFD_TIMER_ABSTIME, MONOTONIC));
    TRY("timerfd_to_date", await_timer(CLOCK_REALTIME, TFD_TIMER_ABSTIME, REALTIME));
}

static void try_locks(int64_t delay)
{
    TRY("condition", await_condition(&plain, CLOCK_REALTIME, false));
    TRY("monotonic_condition", await_condition(&steady, CLOCK_MONOTONIC, false));
    TRY("cond_clockwait", await_condition(&plain, CLOCK_MONOTONIC, true));
    TRY("mutex", after_mutex(pthread_mutex_timedlock(&held, REALTIME)));
    TRY("mutex_clocklock", after_mutex(pthread_mutex_clocklock(&held, CLOCK_MONOTONIC, MONOTONIC)));
    TRY("read_lock", after_rwlock(pthread_rwlock_timedrdlock(&shared, REALTIME)));
    TRY("write_lock", after_rwlock(pthread_rwlock_timedwrlock(&shared, REALTIME)));
    TRY("semaphore", fails_with(sem_timedwait(&semaphore, REALTIME), ETIMEDOUT));
    TRY("sem_clockwait",
        fails_with(sem_clockwait(&semaphore, CLOCK_MONOTONIC, MONOTONIC), ETIMEDOUT));
    TRY("join", after_join(pthread_timedjoin_np(giver, NULL, REALTIME)));
    TRY("signal", fails_with(sigtimedwait(&signals, NULL, SPAN), EAGAIN));
    TRY("futex",
        fails_with(syscall(SYS_futex, &is_given, FUTEX_WAIT_PRIVATE, 0, SPAN, NULL, 0), ETIMEDOUT));
    TRY("futex_to_moment", fails_with(syscall(SYS_futex, &is_given, FUTEX_WAIT_BITSET_PRIVATE, 0,
                                              MONOTONIC, NULL, FUTEX_BITSET_MATCH_ANY),
                                      ETIMEDOUT));
}

void probe_waits(int64_t answer_after)
{
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&steady, &attributes);
    sem_init(&semaphore, 0, 0);
    sem_init(&is_ready, 0, 0);
    sigemptyset(&signals);
    sigaddset(&signals, SIGUSR1);
    sigfillset(&no_signals);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    waiter = pthread_self();
    event = eventfd(0, EFD_NONBLOCK);
    epoll = epoll_create1(0);
    CHECK(epoll_ctl(epoll, EPOLL_CTL_ADD, event, &(struct epoll_event){EPOLLIN}) == 0);
    const int64_t delay = answer_after ? answer_after : 1000 * MS + 1;
    if (!answer_after)
        try_sleeps(delay);
    try_descriptors(delay);
    try_locks(delay);
}
