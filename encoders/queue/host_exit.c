#include "encoders/queue/host_exit.h"

#include <malloc.h>
#include <stdatomic.h>

#include "core/base/thread.h"

/* glibc passes these handlers the status. Those of on_exit would outlive an unloaded library. */
extern void *__dso_handle;
int __cxa_atexit(void (*handler)(void *argument, int status), void *argument, void *library);

static _Atomic uint32_t passes;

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
    (void)mallinfo2();
}

static void pass(void *context)
{
    (void)context;
    thread_announce_change(&passes);
}

bool host_exit_is_stuck(struct pool *idle)
{
    static struct pool_batch batch = {1, take_each_heap_lock, pass};
    static atomic_bool has_tried;
    if (!may_be_in_handler() || atomic_exchange(&has_tried, true))
        return false;
    pool_submit(idle, &batch);
    const uint64_t deadline = clock_deadline(2 * SECOND);
    while (atomic_load(&passes) == 0 && clock_now() < deadline)
        thread_await_change(&passes, 0, deadline);
    return atomic_load(&passes) == 0;
}
