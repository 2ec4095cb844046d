/* Timer descriptors. The kernel's timer stays disarmed, and a thread of ours, started with the
 * first of them, makes each readable at its moment. */
#include <errno.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#include "clock/moment.h"
#include "clock/next.h"
#include "clock/process.h"
#include "clock/wait.h"

/* <linux/timerfd.h> has it, but cannot be included beside libc's header. */
#define SET_TICKS _IOW('T', 0, uint64_t)

struct timer {
    struct timer *next;
    int file;
    uint64_t deadline, interval;
    uint64_t ticks; /* as last set: the kernel's count cannot be read without clearing it */
    bool leads;
};

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static struct timer *timers;
static bool has_thread;

static struct timer **find(int file)
{
    struct timer **link = &timers;
    while (*link && (*link)->file != file)
        link = &(*link)->next;
    return link;
}

static void drop(struct timer **link)
{
    struct timer *timer = *link;
    if (timer) {
        *link = timer->next;
        free(timer);
    }
}

/* Returns whether the timer goes on. Its descriptor may have been closed, and be another file's. */
static bool fire(struct timer *timer, uint64_t now)
{
    struct itimerspec setting;
    if (next()->timerfd_gettime(timer->file, &setting) != 0)
        return false;
    const uint64_t count = timer->interval ? 1 + (now - timer->deadline) / timer->interval : 1;
    const bool is_unread = next()->poll(&(struct pollfd){timer->file, POLLIN, 0}, 1, 0) == 1;
    timer->ticks = count + (is_unread ? timer->ticks : 0);
    /* A kernel without checkpoint support can only be made to count one. */
    if (ioctl(timer->file, SET_TICKS, &timer->ticks) != 0)
        next()->timerfd_settime(timer->file, TFD_TIMER_ABSTIME,
                                &(struct itimerspec){.it_value = {0, 1}}, NULL);
    timer->deadline = moment_add(timer->deadline, count * timer->interval);
    return timer->interval != 0;
}

/* Returns the next deadline. */
static uint64_t fire_those_due(void)
{
    const uint64_t now = process_now();
    uint64_t earliest = NEVER;
    for (struct timer **link = &timers; *link;) {
        struct timer *timer = *link;
        if (timer->deadline <= now && !fire(timer, now)) {
            drop(link);
            continue;
        }
        earliest = timer->deadline < earliest ? timer->deadline : earliest;
        link = &timer->next;
    }
    return earliest;
}

static void *serve(void *unused)
{
    pthread_setname_np(pthread_self(), "hdrsink-timers");
    pthread_mutex_lock(&mutex);
    for (;;) {
        const uint64_t deadline = fire_those_due();
        bool leads = false;
        for (const struct timer *timer = timers; timer; timer = timer->next)
            leads |= timer->leads;
        wait_set_leading(leads);
        struct wait wait;
        wait_begin(&wait, deadline);
        next()->pthread_cond_clockwait(&changed, &mutex, CLOCK_MONOTONIC, wait_until());
        if (!wait_end(&wait))
            process_check_keeper();
    }
    return unused;
}

static bool start_thread(void)
{
    sigset_t all;
    sigset_t saved;
    pthread_t thread;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &saved);
    has_thread = next()->pthread_create(&thread, NULL, serve, NULL) == 0;
    pthread_sigmask(SIG_SETMASK, &saved, NULL);
    return has_thread && pthread_detach(thread) == 0;
}

/* The timers that a child inherits are still served by its parent. */
static void start_afresh(void)
{
    mutex = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    timers = NULL;
    has_thread = false;
}

__attribute__((constructor)) static void watch_forks(void)
{
    pthread_atfork(NULL, NULL, start_afresh);
}

static void describe(const struct timer *timer, struct itimerspec *setting)
{
    if (timer && setting) {
        const uint64_t left = moment_left(timer->deadline, process_now());
        *setting =
            (struct itimerspec){moment_spell(timer->interval), moment_spell(left ? left : 1)};
    }
}

static bool arm(int file, int flags, const struct itimerspec *setting)
{
    struct timer *timer = has_thread || start_thread() ? malloc(sizeof *timer) : NULL;
    if (!timer)
        return false;
    const uint64_t deadline = flags & TFD_TIMER_ABSTIME
                                  ? moment_from_deadline(&setting->it_value)
                                  : moment_add(process_now(), moment_from(&setting->it_value));
    *timer = (struct timer){timers, file, deadline, moment_from(&setting->it_interval),
                            .leads = wait_thread_leads()};
    timers = timer;
    if (deadline <= process_now() && !fire(timer, process_now()))
        drop(&timers);
    return true;
}

EXPORTED int timerfd_create(clockid_t clock, int flags)
{
    pthread_mutex_lock(&mutex);
    const int file = next()->timerfd_create(clock, flags);
    drop(find(file));
    pthread_mutex_unlock(&mutex);
    return file;
}

EXPORTED int timerfd_settime(int file, int flags, const struct itimerspec *setting,
                             struct itimerspec *before)
{
    if (!setting || !moment_is_valid(&setting->it_value) ||
        !moment_is_valid(&setting->it_interval) || !process_is_clocked(CALLER))
        return next()->timerfd_settime(file, flags, setting, before);
    const struct itimerspec wanted = *setting;
    pthread_mutex_lock(&mutex);
    int result = next()->timerfd_settime(file, flags, &(struct itimerspec){{0}}, before);
    if (result == 0) {
        describe(*find(file), before);
        drop(find(file));
        if (moment_from(&wanted.it_value) != 0 && !arm(file, flags, &wanted)) {
            errno = ENOMEM;
            result = -1;
        }
        pthread_cond_signal(&changed);
    }
    pthread_mutex_unlock(&mutex);
    return result;
}

EXPORTED int timerfd_gettime(int file, struct itimerspec *setting)
{
    pthread_mutex_lock(&mutex);
    const int result = next()->timerfd_gettime(file, setting);
    if (result == 0)
        describe(*find(file), setting);
    pthread_mutex_unlock(&mutex);
    return result;
}

/* Timers that send a signal run in real time, so a deadline becomes a span. */
EXPORTED int timer_settime(timer_t timer, int flags, const struct itimerspec *setting,
                           struct itimerspec *before)
{
    if (!(flags & TIMER_ABSTIME) || !setting || !moment_is_valid(&setting->it_value) ||
        moment_from(&setting->it_value) < BOARD_ORIGIN || !process_is_clocked(CALLER))
        return next()->timer_settime(timer, flags, setting, before);
    const uint64_t left = moment_left(moment_from_deadline(&setting->it_value), process_now());
    const struct itimerspec span = {setting->it_interval, moment_spell(left ? left : 1)};
    return next()->timer_settime(timer, flags & ~TIMER_ABSTIME, &span, before);
}
