/* The thread that moves the frame clock. Whenever every thread of the run is asleep, it sets the
 * time to the earliest deadline on the board, and ends that one wait. So work takes no time, and
 * timed events come in the same order in every run. */
#ifndef HDRSINK_TOOLS_CLOCK_KEEPER_H
#define HDRSINK_TOOLS_CLOCK_KEEPER_H

#include "clock/board.h"

struct keeper;

/* Sets up a zeroed `board`, which must outlive the keeper. Threads that use `patience` nanoseconds
 * of CPU time while the clock stands are no longer waited for. NULL if it cannot start. */
struct keeper *keeper_start(struct board *board, double rate, uint64_t patience);
/* On the thread that started it. From then on the time passes at its real pace, for processes that
 * outlive the run. Takes NULL. */
void keeper_stop(struct keeper *keeper);
/* As frame_clock_note_event. Safe on any thread. */
void keeper_note_event(struct keeper *keeper);

#endif
