/* A program for the frame clock to hold: `probe CASE` prints lines of a name and numbers. */
#ifndef HDRSINK_TESTS_CLOCK_PROBE_H
#define HDRSINK_TESTS_CLOCK_PROBE_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define MS INT64_C(1000000)
#define CHECK(condition)                                                                           \
    ((condition) ? (void)0 : (fprintf(stderr, "probe: failed: %s\n", #condition), exit(99)))

int64_t read_clock(clockid_t clock);
/* Nanoseconds since the probe began. */
int64_t elapsed(void);
struct timespec spell(int64_t nanoseconds);

/* Makes each kind of timed wait for a second, and prints how long it took and whether it timed out.
 * Unless `answer_after` is 0, another thread gives it what it waits for after so long. */
void probe_waits(int64_t answer_after);

#endif
