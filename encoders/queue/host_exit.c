#include "encoders/queue/host_exit.h"

#include <malloc.h>
#include <stdatomic.h>

#include "core/base/thread.h"

/* glibc passes these handlers the status. Those of on_exit would outlive an unloaded library. */
extern void *__dso_handle;
int __cxa_atexit(void (*handler)(void *argument, int status), void *argument, void *library);

enum { TRIAL_QUEUED, TRIAL_BEGUN, TRIAL_PASSED };
enum { TURN_SECONDS = 10, LOCK_SECONDS = 2 };

static _Atomic uint32_t trial;

void host_exit_call(void (*handler)(void *unused, int status))
{
    /* A signal handler that called exit in here would wait for the lock on the list. */
    sigset_t signals;
    thread_hold_signals(&signals);
    __cxa_atexit(handler, NULL, &__dso_handle);
    thread_release_signals(&signals);
}

/* A signal is blocked while its handler runs. */
static bool may_be_in_handler(void)
{
    static const int endings[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGUSR1, SIGUSR2};
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (sigismember(&blocked, endings[i]) == 1)
            return true;
    return false;
}

static void take_each_heap_lock(void *context, uint32_t index, struct buffer *scratch)
{
    (void)context;
    (void)index;
    (void)scratch;
    thread_announce_change(&trial);
    (void)mallinfo2();
}

static void pass(void *context)
{
    (void)context;
    thread_announce_change(&trial);
}

static bool outlasts(uint32_t stage, uint64_t timeout)
{
    const uint64_t deadline = clock_deadline(timeout);
    while (atomic_load(&trial) == stage && clock_now() < deadline)
        thread_await_change(&trial, stage, deadline);
    return atomic_load(&trial) == stage;
}

bool host_exit_is_stuck(struct pool *pool)
{
    static struct pool_batch batch = {1, take_each_heap_lock, pass};
    static atomic_bool has_tried;
    if (!may_be_in_handler() || atomic_exchange(&has_tried, true))
        return false;
    pool_submit(pool, &batch);
    return !outlasts(TRIAL_QUEUED, TURN_SECONDS * SECOND) &&
           outlasts(TRIAL_BEGUN, LOCK_SECONDS * SECOND);
}
