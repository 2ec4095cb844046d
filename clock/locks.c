/* Waiting for another thread: conditions, and until a deadline locks, semaphores and joins. */
#include <errno.h>

#include "clock/moment.h"
#include "clock/next.h"
#include "clock/process.h"
#include "clock/wait.h"

/* Each blocks until wait_until(), and returns an error number. */
typedef int attempt_function(void *object, void *detail);

static bool is_timed(const struct timespec *deadline, const void *caller)
{
    return moment_is_valid(deadline) && process_is_clocked(caller);
}

static int attempt_until(attempt_function *attempt, void *object, void *detail,
                         const struct timespec *deadline)
{
    struct wait wait;
    int error = 0;
    wait_begin(&wait, moment_from_deadline(deadline));
    do
        error = attempt(object, detail);
    while (wait_again(&wait, error));
    return error;
}

/* A thread that was woken races with the one that woke it, and that decides in which frame the
 * desktop's event shows. So after an event it lets the others finish first. To do so always would
 * take all parallel work from a program. */
static int take_turn(pthread_mutex_t *mutex)
{
    if (process_now() >= process_board()->event_until || pthread_mutex_unlock(mutex) != 0)
        return 0;
    wait_for_turn();
    return pthread_mutex_lock(mutex);
}

/* A second call could miss a notification that came after the first. So one that ends early is
 * passed off as a spurious wake-up. */
static int await_condition(pthread_cond_t *condition, pthread_mutex_t *mutex,
                           const struct timespec *deadline)
{
    struct wait wait;
    wait_begin(&wait, moment_from_deadline(deadline));
    const int error =
        next()->pthread_cond_clockwait(condition, mutex, CLOCK_MONOTONIC, wait_until());
    if (wait_end(&wait) || error != ETIMEDOUT)
        return error == 0 ? take_turn(mutex) : error;
    process_check_keeper();
    return 0;
}

EXPORTED int pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex)
{
    const int error = next()->pthread_cond_wait(condition, mutex);
    return error == 0 && process_is_clocked(CALLER) ? take_turn(mutex) : error;
}

EXPORTED int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                    const struct timespec *deadline)
{
    return is_timed(deadline, CALLER) ? await_condition(condition, mutex, deadline)
                                      : next()->pthread_cond_timedwait(condition, mutex, deadline);
}

EXPORTED int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                    clockid_t clock, const struct timespec *deadline)
{
    return is_timed(deadline, CALLER)
               ? await_condition(condition, mutex, deadline)
               : next()->pthread_cond_clockwait(condition, mutex, clock, deadline);
}

static int lock_mutex(void *mutex, void *detail)
{
    (void)detail;
    return next()->pthread_mutex_clocklock(mutex, CLOCK_MONOTONIC, wait_until());
}

EXPORTED int pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *deadline)
{
    return is_timed(deadline, CALLER) ? attempt_until(lock_mutex, mutex, NULL, deadline)
                                      : next()->pthread_mutex_timedlock(mutex, deadline);
}

EXPORTED int pthread_mutex_clocklock(pthread_mutex_t *mutex, clockid_t clock,
                                     const struct timespec *deadline)
{
    return is_timed(deadline, CALLER) ? attempt_until(lock_mutex, mutex, NULL, deadline)
                                      : next()->pthread_mutex_clocklock(mutex, clock, deadline);
}

/* glibc's C11 types are its POSIX ones by other names. */
static int to_c11(int error)
{
    return error == 0 ? thrd_success : error == ETIMEDOUT ? thrd_timedout : thrd_error;
}

EXPORTED int cnd_timedwait(cnd_t *condition, mtx_t *mutex, const struct timespec *deadline)
{
    return is_timed(deadline, CALLER)
               ? to_c11(await_condition((void *)condition, (void *)mutex, deadline))
               : next()->cnd_timedwait(condition, mutex, deadline);
}

EXPORTED int mtx_timedlock(mtx_t *mutex, const struct timespec *deadline)
{
    return is_timed(deadline, CALLER) ? to_c11(attempt_until(lock_mutex, mutex, NULL, deadline))
                                      : next()->mtx_timedlock(mutex, deadline);
}

static int lock_to_read(void *lock, void *detail)
{
    (void)detail;
    return next()->pthread_rwlock_clockrdlock(lock, CLOCK_MONOTONIC, wait_until());
}

static int lock_to_write(void *lock, void *detail)
{
    (void)detail;
    return next()->pthread_rwlock_clockwrlock(lock, CLOCK_MONOTONIC, wait_until());
}

EXPORTED int pthread_rwlock_timedrdlock(pthread_rwlock_t *lock, const struct timespec *deadline)
{
    return is_timed(deadline, CALLER) ? attempt_until(lock_to_read, lock, NULL, deadline)
                                      : next()->pthread_rwlock_timedrdlock(lock, deadline);
}

EXPORTED int pthread_rwlock_clockrdlock(pthread_rwlock_t *lock, clockid_t clock,
                                        const struct timespec *deadline)
{
    return is_timed(deadline, CALLER) ? attempt_until(lock_to_read, lock, NULL, deadline)
                                      : next()->pthread_rwlock_clockrdlock(lock, clock, deadline);
}

EXPORTED int pthread_rwlock_timedwrlock(pthread_rwlock_t *lock, const struct timespec *deadline)
{
    return is_timed(deadline, CALLER) ? attempt_until(lock_to_write, lock, NULL, deadline)
                                      : next()->pthread_rwlock_timedwrlock(lock, deadline);
}

EXPORTED int pthread_rwlock_clockwrlock(pthread_rwlock_t *lock, clockid_t clock,
                                        const struct timespec *deadline)
{
    return is_timed(deadline, CALLER) ? attempt_until(lock_to_write, lock, NULL, deadline)
                                      : next()->pthread_rwlock_clockwrlock(lock, clock, deadline);
}

static int join(void *thread, void *result)
{
    return next()->pthread_clockjoin_np(*(pthread_t *)thread, result, CLOCK_MONOTONIC,
                                        wait_until());
}

EXPORTED int pthread_timedjoin_np(pthread_t thread, void **result, const struct timespec *deadline)
{
    return is_timed(deadline, CALLER) ? attempt_until(join, &thread, result, deadline)
                                      : next()->pthread_timedjoin_np(thread, result, deadline);
}

EXPORTED int pthread_clockjoin_np(pthread_t thread, void **result, clockid_t clock,
                                  const struct timespec *deadline)
{
    return is_timed(deadline, CALLER)
               ? attempt_until(join, &thread, result, deadline)
               : next()->pthread_clockjoin_np(thread, result, clock, deadline);
}

static int take_semaphore(void *semaphore, void *detail)
{
    (void)detail;
    return next()->sem_clockwait(semaphore, CLOCK_MONOTONIC, wait_until()) == 0 ? 0 : errno;
}

EXPORTED int sem_timedwait(sem_t *semaphore, const struct timespec *deadline)
{
    if (!is_timed(deadline, CALLER))
        return next()->sem_timedwait(semaphore, deadline);
    return attempt_until(take_semaphore, semaphore, NULL, deadline) == 0 ? 0 : -1;
}

EXPORTED int sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *deadline)
{
    if (!is_timed(deadline, CALLER))
        return next()->sem_clockwait(semaphore, clock, deadline);
    return attempt_until(take_semaphore, semaphore, NULL, deadline) == 0 ? 0 : -1;
}
