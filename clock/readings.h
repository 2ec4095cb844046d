/* The functions that tell the time. */
#ifndef HDRSINK_CLOCK_READINGS_H
#define HDRSINK_CLOCK_READINGS_H

#include <stdint.h>
#include <time.h>

/* What a clocked caller reads on a clock that the frame clock replaces. */
uint64_t readings_take(clockid_t clock);

#endif
