/* The function `syscall`, through which GLib, Qt, Wine, Rust and libstdc++ wait on futexes. */
#include <errno.h>
#include <linux/futex.h>
#include <stdarg.h>
#include <sys/syscall.h>

#include "clock/moment.h"
#include "clock/next.h"
#include "clock/process.h"
#include "clock/readings.h"
#include "clock/wait.h"

enum { ARGUMENTS = 6 };

static long pass_on(long number, const long *given)
{
    return next()->syscall(number, given[0], given[1], given[2], given[3], given[4], given[5]);
}

static long futex(const long *given)
{
    const int operation = (int)given[1];
    const int command = operation & FUTEX_CMD_MASK;
    const struct timespec *time = (const struct timespec *)given[3];
    const bool is_span = command == FUTEX_WAIT;
    if ((!is_span && command != FUTEX_WAIT_BITSET) || !moment_is_valid(time) ||
        moment_from(time) == 0)
        return pass_on(SYS_futex, given);
    struct wait wait;
    long result = 0;
    wait_begin(&wait,
               is_span ? moment_add(process_now(), moment_from(time)) : moment_from_deadline(time));
    do
        result = next()->syscall(
            SYS_futex, given[0], FUTEX_WAIT_BITSET | (operation & FUTEX_PRIVATE_FLAG), given[2],
            wait_until(), NULL, is_span ? (long)FUTEX_BITSET_MATCH_ANY : given[5]);
    while (wait_again(&wait, result < 0 ? errno : 0));
    return result;
}

#ifdef SYS_futex_waitv
/* Proton waits for several futexes at once. */
static long futexes(const long *given)
{
    const struct timespec *deadline = (const struct timespec *)given[3];
    if (!moment_is_valid(deadline))
        return pass_on(SYS_futex_waitv, given);
    struct wait wait;
    long result = 0;
    wait_begin(&wait, moment_from_deadline(deadline));
    do
        result = next()->syscall(SYS_futex_waitv, given[0], given[1], given[2], wait_until(),
                                 (long)CLOCK_MONOTONIC);
    while (wait_again(&wait, result < 0 ? errno : 0));
    return result;
}
#endif

/* The arguments that a call lacks are read too, as libc does. */
EXPORTED long syscall(long number, ...)
{
    long given[ARGUMENTS];
    va_list list;
    va_start(list, number);
    for (size_t i = 0; i < ARGUMENTS; i++)
        given[i] = va_arg(list, long);
    va_end(list);
    if (number == SYS_futex && process_is_clocked(CALLER))
        return futex(given);
#ifdef SYS_futex_waitv
    if (number == SYS_futex_waitv && process_is_clocked(CALLER))
        return futexes(given);
#endif
    if (number == SYS_clock_gettime && moment_is_replaced((clockid_t)given[0]) && given[1] &&
        process_is_clocked(CALLER)) {
        *(struct timespec *)given[1] = moment_spell(readings_take((clockid_t)given[0]));
        return 0;
    }
    return pass_on(number, given);
}
