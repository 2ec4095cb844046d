/* Sleeping, yielding, and waiting for a signal. */
#include <errno.h>

#include "clock/moment.h"
#include "clock/next.h"
#include "clock/process.h"
#include "clock/wait.h"

/* Returns an error number. */
static int sleep_for(const struct timespec *span, struct timespec *rest, const void *caller)
{
    if (!moment_is_valid(span) || !process_is_clocked(caller))
        return next()->nanosleep(span, rest) == 0 ? 0 : errno;
    if (moment_from(span) == 0) {
        wait_yield();
        return 0;
    }
    const uint64_t deadline = moment_add(process_now(), moment_from(span));
    const int error = wait_sleep(deadline);
    if (error != 0 && rest)
        *rest = moment_spell(moment_left(deadline, process_now()));
    return error;
}

static int to_errno(int error)
{
    if (error != 0)
        errno = error;
    return error != 0 ? -1 : 0;
}

EXPORTED int nanosleep(const struct timespec *span, struct timespec *rest)
{
    return to_errno(sleep_for(span, rest, CALLER));
}

EXPORTED int usleep(useconds_t microseconds)
{
    const struct timespec span = moment_spell(microseconds * MICROSECOND);
    return to_errno(sleep_for(&span, NULL, CALLER));
}

EXPORTED unsigned sleep(unsigned seconds)
{
    struct timespec span = {seconds, 0};
    return to_errno(sleep_for(&span, &span, CALLER)) == 0 ? 0 : (unsigned)span.tv_sec;
}

EXPORTED int thrd_sleep(const struct timespec *span, struct timespec *rest)
{
    const int error = sleep_for(span, rest, CALLER);
    return error == 0 ? 0 : error == EINTR ? -1 : -2;
}

EXPORTED int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time,
                             struct timespec *rest)
{
    if (!moment_is_replaced(clock) || !moment_is_valid(time) || !process_is_clocked(CALLER))
        return next()->clock_nanosleep(clock, flags, time, rest);
    return flags & TIMER_ABSTIME ? wait_sleep(moment_from_deadline(time))
                                 : sleep_for(time, rest, CALLER);
}

EXPORTED int sched_yield(void)
{
    if (!process_is_clocked(CALLER))
        return next()->sched_yield();
    wait_yield();
    return 0;
}

EXPORTED int sigtimedwait(const sigset_t *set, siginfo_t *info, const struct timespec *span)
{
    if (!moment_is_valid(span) || moment_from(span) == 0 || !process_is_clocked(CALLER))
        return next()->sigtimedwait(set, info, span);
    struct wait wait;
    sigset_t wanted = *set;
    int result = 0;
    wait_begin(&wait, moment_add(process_now(), moment_from(span)));
    if (wait.seat && !wait.seat->polls)
        sigdelset(&wanted, BOARD_SIGNAL);
    do {
        const struct timespec left = wait_left();
        result = next()->sigtimedwait(&wanted, info, &left);
    } while (wait_again(&wait, result >= 0 ? 0 : errno == EAGAIN ? ETIMEDOUT : errno));
    return result;
}
