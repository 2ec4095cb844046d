/* The frame clock of the run that this process supervises. There is at most one at a time. */
#ifndef HDRSINK_TOOLS_CLOCK_FRAME_CLOCK_H
#define HDRSINK_TOOLS_CLOCK_FRAME_CLOCK_H

#include <stdint.h>

#include "core/base/error.h"

/* Does nothing for a `rate` of 0. Warns if the clock cannot take hold of `program`. */
bool frame_clock_start(double rate, const char *program, struct error *error);
/* Safe without a start. No other thread may still call frame_clock_now. */
void frame_clock_stop(void);

enum frame_clock_role {
    FRAME_CLOCK_APPLICATION,
    FRAME_CLOCK_ONLOOKER, /* a server: it reads the clock, but waits in real time */
};

/* Between fork and exec: puts the program, and all that it starts, on the clock if there is one. */
void frame_clock_share(enum frame_clock_role role);

/* The desktop is about to send an event, which the application's threads may pass to each other. */
void frame_clock_note_event(void);

/* Nanoseconds of the application's CLOCK_MONOTONIC: the frame clock, or else the real one. */
uint64_t frame_clock_now(void);

#endif
