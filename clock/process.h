/* This process's place in the run: the board, and which of its code and threads keep real time. */
#ifndef HDRSINK_CLOCK_PROCESS_H
#define HDRSINK_CLOCK_PROCESS_H

#include "clock/board.h"

/* NULL outside a run. */
struct board *process_board(void);
/* Whether a call from this address, on this thread, gets the frame clock. Only then may the
 * functions below be called. */
bool process_is_clocked(const void *caller);
/* Whether it may post waits, or has to make them in real time. */
bool process_may_post(void);
/* Whether the keeper knows this process by the numbers that it has here. */
bool process_is_in_sight(void);
/* Lets the time run free if the keeper was killed. */
void process_check_keeper(void);

uint64_t process_now(void);
uint64_t process_real_now(void);

/* As keep_real in struct clock_link. */
void process_keep_real(const void *address, bool is_real);

#endif
