#include "clock/readings.h"

#include "clock/moment.h"
#include "clock/next.h"
#include "clock/process.h"
#include "clock/wait.h"

/* Programs count from one of their first readings, and some, such as mpv, abort on a count of 0. So
 * those are a few nanoseconds early, each less than the last. Were all readings to take time, their
 * number would show in the pictures, and in an event loop it differs from run to run. */
static uint64_t earliness(clockid_t clock, uint64_t now)
{
    static _Atomic uint64_t first_at;
    static _Atomic uint32_t counts[CLOCK_TAI + 1];
    const uint64_t most = BOARD_START - BOARD_ORIGIN;
    if (first_at == 0)
        first_at = now;
    return now == first_at && counts[clock] < most ? moment_left(most, counts[clock]++) : 0;
}

uint64_t readings_take(clockid_t clock)
{
    wait_count_spin(1);
    const uint64_t now = process_now();
    return now - earliness(clock, now) + (moment_is_date(clock) ? BOARD_DATE_OFFSET : 0);
}

EXPORTED int clock_gettime(clockid_t clock, struct timespec *now)
{
    if (!moment_is_replaced(clock) || !process_is_clocked(CALLER))
        return next()->clock_gettime(clock, now);
    *now = moment_spell(readings_take(clock));
    return 0;
}

EXPORTED int gettimeofday(struct timeval *now, void *zone)
{
    /* The header says that it is never NULL, but those who want only the zone pass that. */
    struct timeval *volatile wanted = now;
    const int result = next()->gettimeofday(now, zone);
    if (result == 0 && wanted && process_is_clocked(CALLER)) {
        const struct timespec date = moment_spell(readings_take(CLOCK_REALTIME));
        *now = (struct timeval){date.tv_sec, date.tv_nsec / (long)MICROSECOND};
    }
    return result;
}

EXPORTED time_t time(time_t *now)
{
    if (!process_is_clocked(CALLER))
        return next()->time(now);
    const time_t seconds = (time_t)(readings_take(CLOCK_REALTIME) / SECOND);
    if (now)
        *now = seconds;
    return seconds;
}

EXPORTED int timespec_get(struct timespec *now, int base)
{
    if (base != TIME_UTC || !process_is_clocked(CALLER))
        return next()->timespec_get(now, base);
    *now = moment_spell(readings_take(CLOCK_REALTIME));
    return base;
}

/* CPU time would never repeat, and those who animate by it take it for the time since the start. */
EXPORTED clock_t clock(void)
{
    if (!process_is_clocked(CALLER))
        return next()->clock();
    return (clock_t)((readings_take(CLOCK_MONOTONIC) - BOARD_ORIGIN) / (SECOND / CLOCKS_PER_SEC));
}

/* libstdc++ would call clock_gettime, but then a renderer in C++ could not be told from the
 * application. A time_point is returned as its nanoseconds. */
static int64_t read_for_cxx(clockid_t clock, const void *caller)
{
    if (process_is_clocked(caller))
        return (int64_t)readings_take(clock);
    struct timespec now;
    next()->clock_gettime(clock, &now);
    return (int64_t)moment_from(&now);
}

EXPORTED int64_t steady_clock_now(void) __asm__("_ZNSt6chrono3_V212steady_clock3nowEv");
EXPORTED int64_t system_clock_now(void) __asm__("_ZNSt6chrono3_V212system_clock3nowEv");

int64_t steady_clock_now(void)
{
    return read_for_cxx(CLOCK_MONOTONIC, CALLER);
}

int64_t system_clock_now(void)
{
    return read_for_cxx(CLOCK_REALTIME, CALLER);
}
