/* The host's call to exit. Many a game makes it from a signal handler, and if the signal has landed
 * inside malloc, exit waits for ever for the lock that its own thread holds. */
#ifndef HDRSINK_ENCODERS_QUEUE_HOST_EXIT_H
#define HDRSINK_ENCODERS_QUEUE_HOST_EXIT_H

#include "encoders/queue/pool.h"

/* As atexit, but the handler learns the status. It also runs when this library is unloaded. */
void host_exit_call(void (*handler)(void *unused, int status));
/* For such a handler: whether exit is bound to hang. The thread of `idle` tries, and is then lost.
 * No thread could be started at that point. */
bool host_exit_is_stuck(struct pool *idle);

#endif
