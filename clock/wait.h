/* Turns any call that blocks into one that ends at a moment of the frame clock:
 *
 *     struct wait wait;
 *     wait_begin(&wait, deadline);
 *     do
 *         result = call(..., wait_left());
 *     while (wait_again(&wait, result == 0 ? ETIMEDOUT : result < 0 ? errno : 0));
 *
 * The call blocks for real, so all that would end it early still does. At the deadline the keeper
 * interrupts it, and it is made once more with no time left, which gives its own way of timing out.
 * Nothing here allocates, locks or changes errno, so it may run in a signal handler. */
#ifndef HDRSINK_CLOCK_WAIT_H
#define HDRSINK_CLOCK_WAIT_H

#include <time.h>

#include "clock/board.h"

struct wait {
    uint64_t deadline;
    uint64_t real_deadline; /* for one that could not be posted */
    struct seat *seat;
    uint64_t word;
    uint32_t signals_seen;
    bool is_due, was_blocked;
};

/* `deadline` is a time on the board. */
void wait_begin(struct wait *wait, uint64_t deadline);
/* `outcome` is ETIMEDOUT, EINTR, or anything else for a call that is over. Ends the wait if it
 * returns false. */
bool wait_again(struct wait *wait, int outcome);
/* For a call that is made only once. Returns whether the deadline has come. */
bool wait_end(struct wait *wait);

/* How long this thread's next call may block: as a moment of the real CLOCK_MONOTONIC, and as a
 * span. The first must be passed on as a pointer, for the signal handler clears it:
 * glibc does not return from a lock when a signal comes, but reads its deadline again. */
const struct timespec *wait_until(void);
struct timespec wait_left(void);

/* Returns 0, or EINTR if the application caught a signal. */
int wait_sleep(uint64_t deadline);
/* Sleeps until `deadline`, whatever comes. */
void wait_through(uint64_t deadline, enum seat_kind kind);
/* Returns when all other threads are asleep, or at once if this one asks all the time. No time
 * passes. */
void wait_for_turn(void);
/* As hold_still in struct clock_link. */
void wait_hold_still(bool holds);

/* The weight of a call that says that the thread has nothing to do. */
enum { WAIT_IDLE_WEIGHT = 10 };

/* Notes that the thread looked at the clock, or `weight` times as good as. A thread that keeps
 * doing so while the time stands is waiting for it to pass, and is made to sleep. */
void wait_count_spin(uint32_t weight);
void wait_yield(void);

bool wait_thread_leads(void);
void wait_set_leading(bool leads);

#endif
