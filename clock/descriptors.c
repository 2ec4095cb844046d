/* Waiting for descriptors: poll, select and epoll. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "clock/moment.h"
#include "clock/next.h"
#include "clock/process.h"
#include "clock/wait.h"

static bool is_timed(const struct timespec *span, const void *caller)
{
    return moment_is_valid(span) && moment_from(span) > 0 && process_is_clocked(caller);
}

static int outcome_of(int result)
{
    return result == 0 ? ETIMEDOUT : result < 0 ? errno : 0;
}

/* Begins the wait, and returns the signal mask for it, which may lie in `room`. */
static const sigset_t *begin(struct wait *wait, uint64_t span, const sigset_t *mask, sigset_t *room)
{
    wait_begin(wait, moment_add(process_now(), span));
    if (!mask || !wait->seat || wait->seat->polls)
        return mask;
    *room = *mask;
    sigdelset(room, BOARD_SIGNAL);
    return room;
}

static int poll_for(struct pollfd *files, nfds_t count, uint64_t span, const sigset_t *mask)
{
    struct wait wait;
    sigset_t room;
    int result = 0;
    mask = begin(&wait, span, mask, &room);
    do {
        const struct timespec left = wait_left();
        result = next()->ppoll(files, count, &left, mask);
    } while (wait_again(&wait, outcome_of(result)));
    return result;
}

static int poll_from(const void *caller, struct pollfd *files, nfds_t count, int milliseconds)
{
    return milliseconds > 0 && process_is_clocked(caller)
               ? poll_for(files, count, (uint64_t)milliseconds * MILLISECOND, NULL)
               : next()->poll(files, count, milliseconds);
}

static int ppoll_from(const void *caller, struct pollfd *files, nfds_t count,
                      const struct timespec *span, const sigset_t *mask)
{
    return is_timed(span, caller) ? poll_for(files, count, moment_from(span), mask)
                                  : next()->ppoll(files, count, span, mask);
}

EXPORTED int poll(struct pollfd *files, nfds_t count, int milliseconds)
{
    return poll_from(CALLER, files, count, milliseconds);
}

EXPORTED int ppoll(struct pollfd *files, nfds_t count, const struct timespec *span,
                   const sigset_t *mask)
{
    return ppoll_from(CALLER, files, count, span, mask);
}

/* What those two become under _FORTIFY_SOURCE, which ends a program whose array is too short. */
EXPORTED int __poll_chk(struct pollfd *files, nfds_t count, int milliseconds, size_t size);
EXPORTED int __ppoll_chk(struct pollfd *files, nfds_t count, const struct timespec *span,
                         const sigset_t *mask, size_t size);
_Noreturn void __chk_fail(void);

int __poll_chk(struct pollfd *files, nfds_t count, int milliseconds, size_t size)
{
    if (size / sizeof *files < count)
        __chk_fail();
    return poll_from(CALLER, files, count, milliseconds);
}

int __ppoll_chk(struct pollfd *files, nfds_t count, const struct timespec *span,
                const sigset_t *mask, size_t size)
{
    if (size / sizeof *files < count)
        __chk_fail();
    return ppoll_from(CALLER, files, count, span, mask);
}

/* A select that times out clears its sets, so they are put back for the next call. A set is only
 * as long as `count` needs, which may be less than an fd_set, or more. */
static int select_for(int count, fd_set *const sets[3], uint64_t span, const sigset_t *mask)
{
    const size_t size = ((size_t)count + NFDBITS - 1) / NFDBITS * sizeof(fd_mask);
    fd_set usual[3];
    char *saved = size <= sizeof(fd_set) ? (char *)usual : malloc(3 * size);
    if (!saved)
        return -1;
    for (size_t i = 0; i < 3; i++)
        if (sets[i])
            memcpy(saved + i * size, sets[i], size);
    struct wait wait;
    sigset_t room;
    int result = 0;
    mask = begin(&wait, span, mask, &room);
    do {
        for (size_t i = 0; i < 3; i++)
            if (sets[i])
                memcpy(sets[i], saved + i * size, size);
        const struct timespec left = wait_left();
        result = next()->pselect(count, sets[0], sets[1], sets[2], &left, mask);
    } while (wait_again(&wait, outcome_of(result)));
    if (saved != (char *)usual)
        free(saved);
    return result;
}

EXPORTED int select(int count, fd_set *reads, fd_set *writes, fd_set *faults, struct timeval *span)
{
    if (count < 0 || !span || span->tv_sec < 0 || span->tv_usec < 0 || !timerisset(span) ||
        !process_is_clocked(CALLER))
        return next()->select(count, reads, writes, faults, span);
    const uint64_t whole = moment_add(moment_from(&(struct timespec){span->tv_sec}),
                                      (uint64_t)span->tv_usec * MICROSECOND);
    const uint64_t deadline = moment_add(process_now(), whole);
    const int result = select_for(count, (fd_set *const[]){reads, writes, faults}, whole, NULL);
    const struct timespec left = moment_spell(result ? moment_left(deadline, process_now()) : 0);
    *span = (struct timeval){left.tv_sec, left.tv_nsec / (long)MICROSECOND};
    return result;
}

EXPORTED int pselect(int count, fd_set *reads, fd_set *writes, fd_set *faults,
                     const struct timespec *span, const sigset_t *mask)
{
    if (count < 0 || !is_timed(span, CALLER))
        return next()->pselect(count, reads, writes, faults, span, mask);
    return select_for(count, (fd_set *const[]){reads, writes, faults}, moment_from(span), mask);
}

static int epoll_for(int epoll, struct epoll_event *events, int count, uint64_t span,
                     const sigset_t *mask)
{
    struct wait wait;
    sigset_t room;
    int result = 0;
    mask = begin(&wait, span, mask, &room);
    do
        result = mask ? next()->epoll_pwait(epoll, events, count, wait_left_milliseconds(), mask)
                      : next()->epoll_wait(epoll, events, count, wait_left_milliseconds());
    while (wait_again(&wait, outcome_of(result)));
    return result;
}

EXPORTED int epoll_wait(int epoll, struct epoll_event *events, int count, int milliseconds)
{
    if (milliseconds <= 0 || !process_is_clocked(CALLER))
        return next()->epoll_wait(epoll, events, count, milliseconds);
    return epoll_for(epoll, events, count, (uint64_t)milliseconds * MILLISECOND, NULL);
}

EXPORTED int epoll_pwait(int epoll, struct epoll_event *events, int count, int milliseconds,
                         const sigset_t *mask)
{
    if (milliseconds <= 0 || !process_is_clocked(CALLER))
        return next()->epoll_pwait(epoll, events, count, milliseconds, mask);
    return epoll_for(epoll, events, count, (uint64_t)milliseconds * MILLISECOND, mask);
}

EXPORTED int epoll_pwait2(int epoll, struct epoll_event *events, int count,
                          const struct timespec *span, const sigset_t *mask)
{
    if (!is_timed(span, CALLER))
        return next()->epoll_pwait2(epoll, events, count, span, mask);
    return epoll_for(epoll, events, count, moment_from(span), mask);
}
