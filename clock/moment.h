/* Times as nanoseconds, and their spellings in libc. Sums saturate at NEVER. */
#ifndef HDRSINK_CLOCK_MOMENT_H
#define HDRSINK_CLOCK_MOMENT_H

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

#include "clock/board.h"

#define MICROSECOND UINT64_C(1000)
#define MILLISECOND UINT64_C(1000000)
#define SECOND UINT64_C(1000000000)
#define YEAR (SECOND * 365 * 24 * 3600)
#define NEVER UINT64_MAX

static inline uint64_t moment_add(uint64_t a, uint64_t b)
{
    return a > NEVER - b ? NEVER : a + b;
}

static inline uint64_t moment_left(uint64_t deadline, uint64_t now)
{
    return deadline > now ? deadline - now : 0;
}

static inline bool moment_is_valid(const struct timespec *time)
{
    return time && time->tv_sec >= 0 && time->tv_nsec >= 0 && time->tv_nsec < (long)SECOND;
}

static inline uint64_t moment_from(const struct timespec *time)
{
    const uint64_t seconds = (uint64_t)time->tv_sec;
    return seconds >= NEVER / SECOND ? NEVER : seconds * SECOND + (uint64_t)time->tv_nsec;
}

static inline struct timespec moment_spell(uint64_t time)
{
    return (struct timespec){(time_t)(time / SECOND), (long)(time % SECOND)};
}

/* A deadline on either of the application's clocks, as a time on the board. The two lie decades
 * apart, so the value tells which: a condition variable or a timer would not say. */
static inline uint64_t moment_from_deadline(const struct timespec *deadline)
{
    const uint64_t time = moment_from(deadline);
    return time > BOARD_DATE_OFFSET / 2 ? moment_left(time, BOARD_DATE_OFFSET) : time;
}

/* Whether the frame clock stands in for this one. Those of CPU time stay real. */
static inline bool moment_is_date(clockid_t clock)
{
    return clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE || clock == CLOCK_TAI ||
           clock == CLOCK_REALTIME_ALARM;
}

static inline bool moment_is_replaced(clockid_t clock)
{
    return moment_is_date(clock) || clock == CLOCK_MONOTONIC || clock == CLOCK_MONOTONIC_RAW ||
           clock == CLOCK_MONOTONIC_COARSE || clock == CLOCK_BOOTTIME ||
           clock == CLOCK_BOOTTIME_ALARM;
}

#endif
