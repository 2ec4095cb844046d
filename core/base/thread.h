/* Threads and timed waits that suit a guest in someone else's process. */
#ifndef HDRSINK_CORE_BASE_THREAD_H
#define HDRSINK_CORE_BASE_THREAD_H

#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>

#define MILLISECOND UINT64_C(1000000)
#define SECOND (1000 * MILLISECOND)

/* The thread takes none of the host's signals, and has the default floating-point mode whatever
 * its creator had. `name` has at most 15 characters. */
bool thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument);

/* Between these two the calling thread runs none of the host's signal handlers, faults aside. Many
 * a handler calls exit, and our own exit handler would then wait for a lock that its thread holds.
 */
void thread_hold_signals(sigset_t *saved);
void thread_release_signals(const sigset_t *saved);

/* Nanoseconds on the monotonic clock. */
uint64_t clock_now(void);
/* The moment `timeout` nanoseconds from now; UINT64_MAX, which is never, if that overflows. */
uint64_t clock_deadline(uint64_t timeout);
/* Nanoseconds until `deadline`; 0 once it has passed. */
uint64_t clock_left(uint64_t deadline);
/* pthread_cond_wait that returns false once `deadline` has passed. */
bool thread_wait_until(pthread_cond_t *condition, pthread_mutex_t *mutex, uint64_t deadline);
/* A condition that its waiter may abandon, as one does whose signal handler calls exit. The wait
 * lasts while `counter` is `seen`, and may end early. */
void thread_await_change(_Atomic uint32_t *counter, uint32_t seen, uint64_t deadline);
void thread_announce_change(_Atomic uint32_t *counter);

#endif
