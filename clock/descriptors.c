/* Waiting for descriptors: poll, select and epoll. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "clock/moment.h"
#include "clock/next.h"
#include "clock/process.h"
#include "clock/wait.h"

struct call {
    /* Blocks for at most `span`, and leaves what is ready for `take`, which does not block. */
    int (*look)(const struct call *call, const struct timespec *span, const sigset_t *mask);
    int (*take)(const struct call *call, const sigset_t *mask);
    const void *arguments;
    bool is_for_events; /* and not for room to write */
};

static int look_until(const struct call *call, uint64_t deadline, const sigset_t *mask)
{
    struct wait wait;
    sigset_t room;
    int result = 0;
    wait_begin(&wait, deadline);
    if (mask && wait.seat && !wait.seat->polls) {
        room = *mask;
        sigdelset(&room, BOARD_SIGNAL);
        mask = &room;
    }
    do {
        const struct timespec left = wait_left();
        result = call->look(call, &left, mask);
    } while (wait_again(&wait, result == 0 ? ETIMEDOUT : result < 0 ? errno : 0));
    return result;
}

/* How many events one turn of a loop finds would depend on who is quicker, the loop or those who
 * send them. So it takes them when all the others have come to rest. */
static int await(const struct call *call, uint64_t span, const sigset_t *mask)
{
    const uint64_t deadline = moment_add(process_now(), span);
    int result = 0;
    do {
        if (span > 0 && (result = look_until(call, deadline, mask)) <= 0)
            return result;
        if (call->is_for_events)
            wait_for_turn();
        result = call->take(call, mask);
    } while (result == 0 && span > 0);
    if (result == 0)
        wait_count_spin(WAIT_IDLE_WEIGHT);
    return result;
}

static int look_again(const struct call *call, const sigset_t *mask)
{
    return call->look(call, &(struct timespec){0}, mask);
}

static bool is_ours(const struct timespec *span, const void *caller)
{
    return (!span || moment_is_valid(span)) && process_is_clocked(caller);
}

static uint64_t span_of(const struct timespec *span)
{
    return span ? moment_from(span) : NEVER;
}

static uint64_t span_of_milliseconds(int milliseconds)
{
    return milliseconds >= 0 ? (uint64_t)milliseconds * MILLISECOND : NEVER;
}

struct poll_arguments {
    struct pollfd *files;
    nfds_t count;
};

static int look_by_poll(const struct call *call, const struct timespec *span, const sigset_t *mask)
{
    const struct poll_arguments *given = call->arguments;
    return next()->ppoll(given->files, given->count, span, mask);
}

static int poll_for(struct pollfd *files, nfds_t count, uint64_t span, const sigset_t *mask)
{
    struct call call = {look_by_poll, look_again, &(struct poll_arguments){files, count}, true};
    for (nfds_t i = 0; files && i < count; i++)
        call.is_for_events &= !(files[i].events & POLLOUT);
    return await(&call, span, mask);
}

static int poll_from(const void *caller, struct pollfd *files, nfds_t count, int milliseconds)
{
    return process_is_clocked(caller)
               ? poll_for(files, count, span_of_milliseconds(milliseconds), NULL)
               : next()->poll(files, count, milliseconds);
}

static int ppoll_from(const void *caller, struct pollfd *files, nfds_t count,
                      const struct timespec *span, const sigset_t *mask)
{
    return is_ours(span, caller) ? poll_for(files, count, span_of(span), mask)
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

/* A set is only as long as `count` needs, which may be less than an fd_set, or more. */
struct select_arguments {
    int count;
    fd_set *sets[3];
    size_t size;
    char *saved; /* as they were given, since each call clears them */
};

static int look_by_select(const struct call *call, const struct timespec *span,
                          const sigset_t *mask)
{
    const struct select_arguments *given = call->arguments;
    for (size_t i = 0; i < 3; i++)
        if (given->sets[i])
            memcpy(given->sets[i], given->saved + i * given->size, given->size);
    return next()->pselect(given->count, given->sets[0], given->sets[1], given->sets[2], span,
                           mask);
}

static int select_for(struct select_arguments given, uint64_t span, const sigset_t *mask)
{
    fd_set usual[3];
    given.size = ((size_t)given.count + NFDBITS - 1) / NFDBITS * sizeof(fd_mask);
    given.saved = given.size <= sizeof(fd_set) ? (char *)usual : malloc(3 * given.size);
    if (!given.saved)
        return -1;
    for (size_t i = 0; i < 3; i++)
        if (given.sets[i])
            memcpy(given.saved + i * given.size, given.sets[i], given.size);
    const int result =
        await(&(struct call){look_by_select, look_again, &given, !given.sets[1]}, span, mask);
    if (given.saved != (char *)usual)
        free(given.saved);
    return result;
}

EXPORTED int select(int count, fd_set *reads, fd_set *writes, fd_set *faults, struct timeval *span)
{
    if (count < 0 || (span && (span->tv_sec < 0 || span->tv_usec < 0)) ||
        !process_is_clocked(CALLER))
        return next()->select(count, reads, writes, faults, span);
    const uint64_t whole = span ? moment_add(moment_from(&(struct timespec){span->tv_sec}),
                                             (uint64_t)span->tv_usec * MICROSECOND)
                                : NEVER;
    const uint64_t deadline = moment_add(process_now(), whole);
    const int result =
        select_for((struct select_arguments){count, {reads, writes, faults}}, whole, NULL);
    const struct timespec left = moment_spell(result ? moment_left(deadline, process_now()) : 0);
    if (span)
        *span = (struct timeval){left.tv_sec, left.tv_nsec / (long)MICROSECOND};
    return result;
}

EXPORTED int pselect(int count, fd_set *reads, fd_set *writes, fd_set *faults,
                     const struct timespec *span, const sigset_t *mask)
{
    if (count < 0 || !is_ours(span, CALLER))
        return next()->pselect(count, reads, writes, faults, span, mask);
    return select_for((struct select_arguments){count, {reads, writes, faults}}, span_of(span),
                      mask);
}

struct epoll_arguments {
    int file;
    struct epoll_event *events;
    int count;
};

/* An event that is edge-triggered can be taken only once. */
static int look_at_epoll(const struct call *call, const struct timespec *span, const sigset_t *mask)
{
    const struct epoll_arguments *given = call->arguments;
    return given->file < 0 ? 1
                           : next()->ppoll(&(struct pollfd){given->file, POLLIN, 0}, 1, span, mask);
}

static int take_from_epoll(const struct call *call, const sigset_t *mask)
{
    const struct epoll_arguments *given = call->arguments;
    return next()->epoll_pwait(given->file, given->events, given->count, 0, mask);
}

static int epoll_for(struct epoll_arguments given, uint64_t span, const sigset_t *mask)
{
    return await(&(struct call){look_at_epoll, take_from_epoll, &given, true}, span, mask);
}

EXPORTED int epoll_wait(int epoll, struct epoll_event *events, int count, int milliseconds)
{
    if (!process_is_clocked(CALLER))
        return next()->epoll_wait(epoll, events, count, milliseconds);
    return epoll_for((struct epoll_arguments){epoll, events, count},
                     span_of_milliseconds(milliseconds), NULL);
}

EXPORTED int epoll_pwait(int epoll, struct epoll_event *events, int count, int milliseconds,
                         const sigset_t *mask)
{
    if (!process_is_clocked(CALLER))
        return next()->epoll_pwait(epoll, events, count, milliseconds, mask);
    return epoll_for((struct epoll_arguments){epoll, events, count},
                     span_of_milliseconds(milliseconds), mask);
}

EXPORTED int epoll_pwait2(int epoll, struct epoll_event *events, int count,
                          const struct timespec *span, const sigset_t *mask)
{
    if (!is_ours(span, CALLER))
        return next()->epoll_pwait2(epoll, events, count, span, mask);
    return epoll_for((struct epoll_arguments){epoll, events, count}, span_of(span), mask);
}
