/* The driver's side of the frame clock. Where `hdrsink run` has preloaded none, all do nothing. */
#ifndef HDRSINK_WSI_BASE_CLOCK_LINK_H
#define HDRSINK_WSI_BASE_CLOCK_LINK_H

#include <stdbool.h>
#include <stdint.h>

/* Whether the application's time is the frame clock. */
bool clock_link_holds(void);
/* Gives real time to the library that `address` lies in, which must stay loaded. */
void clock_link_keep_real(const void *address);
/* After an acquire, and after a present. Both may wait, so call them with no lock held. */
void clock_link_begin_frame(void);
void clock_link_await_frame(void);
/* Put around a wait for `hdrsink run`, so that none of the application's timers ends meanwhile. */
void clock_link_hold_still(bool is_held);
/* What the application reads on CLOCK_MONOTONIC, in nanoseconds: the real one without a clock. */
uint64_t clock_link_now(void);

#endif
