#include "clock/wait.h"

#include <errno.h>
#include <linux/futex.h>
#include <sys/syscall.h>

#include "clock/moment.h"
#include "clock/next.h"
#include "clock/process.h"

enum {
    /* Far more looks than one frame takes, and a millisecond's worth for a loop that only looks. */
    SPIN_LOOKS = 20000,
    SPIN_LOOKS_AGAIN = 200,
    YIELDS_UNTIL_REST = 50,
    EXPIRED_WEIGHT = 100,
    /* More at one moment are the work of a server, or a transfer, which they would only slow. */
    TURNS = 100,
};

/* Real time between two looks at the board: for a thread that takes no signal, and for one that
 * does, in case that the keeper was killed. */
#define POLLING_SLICE (5 * MILLISECOND)
#define SIGNALLED_SLICE (20 * SECOND)

static _Thread_local struct {
    struct timespec until;
    _Atomic uint32_t signals;
    bool leads;
    /* The time at which the looks were counted, and at which the spinning began, or 0. */
    uint64_t counted_at, spins_since;
    uint32_t looks, yields, turns;
} self;

static void on_signal(int number)
{
    (void)number;
    self.until = (struct timespec){0};
    self.signals++;
}

/* Asked at each wait, since applications reset or take over signals at any time. */
static bool own_signal(void)
{
    struct sigaction action;
    if (sigaction(BOARD_SIGNAL, NULL, &action) != 0)
        return false;
    if (action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN)
        return action.sa_handler == on_signal;
    action = (struct sigaction){.sa_handler = on_signal, .sa_flags = SA_RESTART | SA_ONSTACK};
    return sigaction(BOARD_SIGNAL, &action, NULL) == 0;
}

/* Returns whether it was blocked. */
static bool mask_signal(int how)
{
    sigset_t set;
    sigset_t before;
    sigemptyset(&set);
    sigaddset(&set, BOARD_SIGNAL);
    return pthread_sigmask(how, &set, &before) == 0 && sigismember(&before, BOARD_SIGNAL);
}

static bool claim_seat(struct board *board, struct wait *wait)
{
    for (uint32_t i = 0; i < BOARD_SEATS; i++) {
        uint64_t word = board->seats[i].word;
        wait->word = seat_word(word + 8, SEAT_CLAIMED);
        if (seat_state(word) != SEAT_FREE ||
            !atomic_compare_exchange_strong(&board->seats[i].word, &word, wait->word))
            continue;
        for (uint32_t used = board->seats_used;
             used <= i && !atomic_compare_exchange_weak(&board->seats_used, &used, i + 1);)
            ;
        wait->seat = &board->seats[i];
        return true;
    }
    return false;
}

static void tell_keeper(void)
{
    struct board *board = process_board();
    board->changes++;
    next()->syscall(SYS_futex, &board->changes, FUTEX_WAKE, 1);
}

static void post(struct wait *wait, enum seat_kind kind)
{
    if (!claim_seat(process_board(), wait))
        return;
    struct seat *seat = wait->seat;
    const bool is_in_sight = process_is_in_sight();
    seat->deadline = wait->deadline;
    seat->kind = kind;
    seat->process = is_in_sight ? getpid() : 0;
    seat->thread = is_in_sight ? gettid() : 0;
    seat->polls = kind == SEAT_HOLDING || !is_in_sight || !own_signal();
    wait->was_blocked = !seat->polls && mask_signal(SIG_UNBLOCK);
    seat->word = seat_word(wait->word, SEAT_WAITING);
    tell_keeper();
}

static bool has_come(const struct wait *wait)
{
    if (process_board()->free_offset != 0)
        return process_now() >= wait->deadline;
    if (!wait->seat)
        return process_real_now() >= wait->real_deadline;
    const uint64_t word = wait->seat->word;
    return word != seat_word(wait->word, SEAT_WAITING);
}

static void prepare_call(struct wait *wait)
{
    const uint64_t real_now = process_real_now();
    uint64_t span = wait->seat && wait->seat->polls ? POLLING_SLICE : SIGNALLED_SLICE;
    if (process_board()->free_offset != 0)
        span = moment_left(wait->deadline, process_now());
    else if (!wait->seat)
        span = moment_left(wait->real_deadline, real_now);
    wait->signals_seen = self.signals;
    self.until = moment_spell(real_now + (span < 3600 * SECOND ? span : 3600 * SECOND));
    wait->is_due = wait->is_due || has_come(wait);
    if (wait->is_due)
        self.until = (struct timespec){0};
}

static void begin(struct wait *wait, uint64_t deadline, enum seat_kind kind)
{
    const int saved = errno;
    const uint64_t left = moment_left(deadline, process_now());
    *wait = (struct wait){deadline, moment_add(process_real_now(), left),
                          .is_due = left == 0 && kind != SEAT_YIELDING};
    /* So long a wait is a way to say for ever, and the time must not leap to its end. */
    if (!wait->is_due && left < YEAR && process_may_post())
        post(wait, kind);
    prepare_call(wait);
    errno = saved;
}

static enum seat_kind own_kind(void)
{
    return wait_thread_leads() ? SEAT_LEADING : SEAT_BACKGROUND;
}

void wait_begin(struct wait *wait, uint64_t deadline)
{
    if (deadline == process_now())
        wait_count_spin(EXPIRED_WEIGHT);
    else if (deadline > process_now())
        self.spins_since = 0;
    begin(wait, deadline, own_kind());
}

bool wait_end(struct wait *wait)
{
    const int saved = errno;
    const bool is_due = wait->is_due || has_come(wait);
    while (wait->seat) {
        uint64_t word = wait->seat->word;
        if (seat_word(word, SEAT_CLAIMED) != wait->word)
            break;
        if (seat_state(word) == SEAT_SIGNALLING && process_board()->free_offset == 0) {
            next()->sched_yield();
            process_check_keeper();
        } else if (atomic_compare_exchange_strong(&wait->seat->word, &word,
                                                  seat_word(word, SEAT_FREE))) {
            /* Any system call takes delivery of a signal that is still on its way. */
            if (seat_state(word) != SEAT_WAITING)
                (void)getppid();
            break;
        }
    }
    if (wait->was_blocked)
        mask_signal(SIG_BLOCK);
    errno = saved;
    return is_due;
}

bool wait_again(struct wait *wait, int outcome)
{
    const bool was_ours = outcome == EINTR && self.signals != wait->signals_seen;
    if (!was_ours && (outcome != ETIMEDOUT || wait->is_due)) {
        wait_end(wait);
        return false;
    }
    const int saved = errno;
    if (!was_ours && !has_come(wait))
        process_check_keeper();
    prepare_call(wait);
    errno = saved;
    return true;
}

const struct timespec *wait_until(void)
{
    return &self.until;
}

struct timespec wait_left(void)
{
    return moment_spell(moment_left(moment_from(&self.until), process_real_now()));
}

static int sleep_once(const struct wait *wait)
{
    const int error =
        wait->is_due ? 0
                     : next()->clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &self.until, NULL);
    return error == 0 ? ETIMEDOUT : error;
}

int wait_sleep(uint64_t deadline)
{
    struct wait wait;
    int outcome = 0;
    wait_begin(&wait, deadline);
    do
        outcome = sleep_once(&wait);
    while (wait_again(&wait, outcome));
    return outcome == ETIMEDOUT ? 0 : outcome;
}

void wait_through(uint64_t deadline, enum seat_kind kind)
{
    /* Neither a present nor a look at the clock is a cancellation point. */
    int cancel_state = 0;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    struct wait wait;
    begin(&wait, deadline, kind);
    do
        sleep_once(&wait);
    while (wait_again(&wait, ETIMEDOUT));
    if (kind == SEAT_PRESENTING)
        self.spins_since = 0;
    pthread_setcancelstate(cancel_state, NULL);
}

void wait_hold_still(bool holds)
{
    static _Thread_local struct wait hold;
    const int saved = errno;
    if (hold.seat) {
        wait_end(&hold);
        tell_keeper();
    }
    hold = (struct wait){0};
    if (holds)
        post(&hold, SEAT_HOLDING);
    errno = saved;
}

static uint64_t count_from_now(void)
{
    const uint64_t now = process_now();
    if (now != self.counted_at) {
        self.counted_at = now;
        self.looks = self.yields = self.turns = 0;
    }
    return now;
}

/* The steps grow with the spinning, so that it overshoots by at most 0.1 ms or a 64th. */
void wait_count_spin(uint32_t weight)
{
    const uint64_t now = count_from_now();
    self.looks += weight;
    if (self.looks < (self.spins_since ? SPIN_LOOKS_AGAIN : SPIN_LOOKS) || !process_may_post())
        return;
    self.looks = 0;
    if (self.spins_since == 0)
        self.spins_since = now;
    const uint64_t step = (now - self.spins_since) / 64 / MICROSECOND * MICROSECOND;
    wait_through(now + (step > 100 * MICROSECOND ? step : 100 * MICROSECOND), own_kind());
}

void wait_for_turn(void)
{
    const uint64_t now = count_from_now();
    if (self.turns < TURNS && process_may_post()) {
        self.turns++;
        wait_through(now, SEAT_YIELDING);
    }
}

/* Most loops that yield wait for another thread, which must get to finish before any time passes.
 */
void wait_yield(void)
{
    wait_count_spin(WAIT_IDLE_WEIGHT);
    if (++self.yields % YIELDS_UNTIL_REST == 0 && process_may_post())
        wait_through(process_now(), SEAT_YIELDING);
    else
        next()->sched_yield();
}

bool wait_thread_leads(void)
{
    return self.leads || gettid() == getpid();
}

void wait_set_leading(bool leads)
{
    self.leads = leads;
}
