#include "tools/clock/keeper.h"

#include <errno.h>
#include <linux/futex.h>
#include <math.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "core/base/log.h"
#include "core/base/thread.h"
#include "tools/clock/census.h"

#define SHORTEST_NAP (MILLISECOND / 20)
#define LONGEST_NAP (2 * MILLISECOND)
#define LONGEST_PAUSE (100 * MILLISECOND)
#define WEIGHING_INTERVAL (100 * MILLISECOND)
#define LEAST_PATIENCE (50 * MILLISECOND)

enum {
    /* Waits that end without a present between them, before the application counts as idle. */
    BRISK_STEPS = 10000,
    BRISK_SPEED = 50,
    /* Multiples of the patience: with threads that seem to get somewhere, or that hold up only the
     * background; and in real time, with those that are busy but use no CPU. */
    WORK_PATIENCE = 20,
    REAL_PATIENCE = 100,
    EVENT_FRAMES = 3, /* for an event to be read, passed on and drawn */
};

struct keeper {
    struct board *board;
    double rate;
    uint64_t patience;
    pthread_t thread;
    atomic_bool stops, ignores_events;
    struct census census;
    /* Frames count from the first present, since the time that a program takes to start may vary:
     * Wine's does. Until then, this moves with the time. */
    uint64_t first_present;
    bool has_presented;
    uint64_t steps;     /* since the last present */
    uint32_t next_turn; /* the least number of a thread whose turn it is */
    bool has_warned;
    bool is_awaited; /* by more than threads in the background */
    /* The real times since which the run has been busy, or 0, and of the last weighing. */
    uint64_t busy_since, weighed_at;
    uint64_t cpu_spent;
};

/* The wait that ends next, and who else waits. */
struct choice {
    struct seat *seat;
    uint64_t word, deadline;
    uint32_t kind, rank;
    int32_t thread;
    uint32_t kinds; /* bit n: a seat of kind n is taken */
};

static bool has_kind(const struct choice *choice, enum seat_kind kind)
{
    return choice->kinds >> kind & 1;
}

static void nap(struct keeper *keeper, uint32_t changes_seen, uint64_t span)
{
    const struct timespec time = {(time_t)(span / SECOND), (long)(span % SECOND)};
    if (!keeper->stops)
        syscall(SYS_futex, &keeper->board->changes, FUTEX_WAIT, changes_seen, &time);
}

static uint64_t frame_start(const struct keeper *keeper, double frame)
{
    return keeper->first_present + (uint64_t)ceil(frame * (double)SECOND / keeper->rate);
}

static void set_time(struct keeper *keeper, uint64_t now)
{
    if (!keeper->has_presented)
        keeper->first_present = now;
    double frame = floor((double)(now - keeper->first_present) * keeper->rate / (double)SECOND);
    while (frame_start(keeper, frame) <= now)
        frame++;
    keeper->board->next_frame = frame_start(keeper, frame);
    keeper->board->now = now;
}

static bool is_gone(const struct seat *seat)
{
    return seat->thread != 0 && tgkill(seat->process, seat->thread, 0) != 0 && errno == ESRCH;
}

/* Thread numbers rise, so among equals the older thread goes first. Those that yield go round. */
static uint32_t rank_of(const struct keeper *keeper, const struct seat *seat)
{
    return (uint32_t)seat->thread - (seat->kind == SEAT_YIELDING ? keeper->next_turn : 0);
}

static bool precedes(const struct choice *a, const struct choice *b)
{
    if (a->deadline != b->deadline)
        return a->deadline < b->deadline;
    return a->kind != b->kind ? a->kind < b->kind : a->rank < b->rank;
}

static struct choice choose(struct keeper *keeper, bool frees_the_dead)
{
    struct choice best = {0};
    uint32_t kinds = 0;
    for (uint32_t i = 0; i < keeper->board->seats_used && i < BOARD_SEATS; i++) {
        struct seat *seat = &keeper->board->seats[i];
        uint64_t word = seat->word;
        if (seat_state(word) < SEAT_WAITING)
            continue;
        if (frees_the_dead && is_gone(seat)) {
            atomic_compare_exchange_strong(&seat->word, &word, seat_word(word, SEAT_FREE));
        } else if (seat_state(word) == SEAT_WAITING) {
            const struct choice choice = {
                seat, word, seat->deadline, seat->kind, rank_of(keeper, seat), seat->thread};
            kinds |= 1U << choice.kind % 32;
            if (choice.kind != SEAT_HOLDING && (!best.seat || precedes(&choice, &best)))
                best = choice;
            if (choice.kind == SEAT_PRESENTING)
                census_forgive(&keeper->census, choice.thread);
        }
    }
    best.kinds = kinds;
    return best;
}

/* The real time to let pass before a step. It changes no picture. But what the run waits for may
 * come from outside it, and must get its chance; and an idle application must not spin. */
static uint64_t pause_before(const struct keeper *keeper, const struct choice *choice)
{
    const uint64_t now = keeper->board->now;
    if (has_kind(choice, SEAT_PRESENTING) || choice->deadline <= now)
        return 0;
    const bool is_brisk = has_kind(choice, SEAT_LEADING) && keeper->steps < BRISK_STEPS &&
                          !census_has_restless(&keeper->census);
    const uint64_t pause = (choice->deadline - now) / (is_brisk ? BRISK_SPEED : 1);
    return pause < SHORTEST_NAP ? 0 : pause < LONGEST_PAUSE ? pause : LONGEST_PAUSE;
}

/* Makes a seat due that still holds `word`. */
static bool signal_seat(struct seat *seat, uint64_t word)
{
    if (!atomic_compare_exchange_strong(&seat->word, &word, seat_word(word, SEAT_SIGNALLING)))
        return false;
    if (!seat->polls)
        tgkill(seat->process, seat->thread, BOARD_SIGNAL);
    seat->word = seat_word(word, SEAT_DUE);
    return true;
}

/* A thread may spin only because its worker waits for a turn. Returns whether that can be. */
static bool stop_event_turns(struct keeper *keeper)
{
    struct board *board = keeper->board;
    if (board->now >= board->event_until)
        return false;
    keeper->ignores_events = true;
    board->event_until = 0;
    for (uint32_t i = 0; i < board->seats_used && i < BOARD_SEATS; i++) {
        const uint64_t word = board->seats[i].word;
        if (seat_state(word) == SEAT_WAITING && board->seats[i].kind == SEAT_YIELDING)
            signal_seat(&board->seats[i], word);
    }
    return true;
}

static void lose_patience(struct keeper *keeper)
{
    keeper->busy_since = 0;
    const struct census_thread *thread =
        stop_event_turns(keeper) ? NULL : census_give_up(&keeper->census);
    if (!thread)
        return;
    if (!keeper->has_warned)
        log_line(LOG_WARN,
                 "thread %d (%s) keeps running, so the frame clock goes on without it; what it "
                 "computes may differ from run to run",
                 thread->id, thread->name);
    keeper->has_warned = true;
    if (keeper->patience / 2 >= LEAST_PATIENCE)
        keeper->patience /= 2;
}

/* Counts the CPU time of a busy spell, from its first weighing on. */
static void weigh(struct keeper *keeper)
{
    const uint64_t now = clock_now();
    const bool is_long = keeper->busy_since && now - keeper->busy_since >= WEIGHING_INTERVAL;
    if (now - keeper->weighed_at < WEIGHING_INTERVAL ||
        (!is_long && !census_has_restless(&keeper->census)))
        return;
    const struct census_use use = census_weigh(&keeper->census);
    const uint64_t used = (keeper->is_awaited ? use.spinning : use.spinning / WORK_PATIENCE) +
                          use.working / WORK_PATIENCE;
    keeper->cpu_spent =
        is_long && keeper->weighed_at > keeper->busy_since ? keeper->cpu_spent + used : 0;
    keeper->weighed_at = now;
    if (is_long && (keeper->cpu_spent >= keeper->patience ||
                    now - keeper->busy_since >= keeper->patience * REAL_PATIENCE))
        lose_patience(keeper);
}

/* Looks once, and naps if the run is busy: the longer it has been, the longer. */
static bool is_quiet(struct keeper *keeper)
{
    const uint32_t changes = keeper->board->changes;
    weigh(keeper);
    const uint64_t start = clock_now();
    if (census_is_quiet(&keeper->census) && changes == keeper->board->changes) {
        keeper->busy_since = 0;
        return true;
    }
    if (keeper->busy_since == 0)
        keeper->busy_since = start;
    const uint64_t span = SHORTEST_NAP + (start - keeper->busy_since) / 8;
    nap(keeper, changes, span < LONGEST_NAP ? span : LONGEST_NAP);
    return false;
}

/* A signal is lost on a thread that was about to block, so one that has not left when all is quiet
 * gets another. If it still stays, it waits for its mutex, or has jumped out of the call. */
static void end_wait(struct keeper *keeper, const struct choice *choice)
{
    const uint64_t due = seat_word(choice->word, SEAT_DUE);
    keeper->has_presented |= has_kind(choice, SEAT_PRESENTING);
    if (choice->deadline > keeper->board->now) {
        set_time(keeper, choice->deadline);
        log_line(LOG_DEBUG, "clock at %.6f s: the %s of thread %d (%s) ends",
                 (double)(choice->deadline - BOARD_START) / (double)SECOND,
                 choice->kind == SEAT_PRESENTING ? "present" : "wait", choice->thread,
                 census_name(&keeper->census, choice->thread));
    }
    if (choice->kind == SEAT_YIELDING)
        keeper->next_turn = (uint32_t)choice->thread + 1;
    else
        keeper->steps = choice->kind == SEAT_PRESENTING ? 0 : keeper->steps + 1;
    if (!signal_seat(choice->seat, choice->word))
        return;
    const uint64_t limit = clock_deadline(LONGEST_PAUSE);
    keeper->census.suspect = choice->thread;
    do
        nap(keeper, keeper->board->changes, SHORTEST_NAP);
    while (choice->seat->word == due && !keeper->stops &&
           (choice->seat->polls ? clock_now() < limit : !is_quiet(keeper)));
    signal_seat(choice->seat, due);
}

static bool can_end(const struct keeper *keeper, const struct choice *choice)
{
    return choice->seat &&
           (!has_kind(choice, SEAT_HOLDING) || choice->deadline <= keeper->board->now);
}

static void *keep(void *context)
{
    struct keeper *keeper = context;
    uint64_t paused_for = 0;
    uint64_t paused_at = 0;
    prctl(PR_SET_TIMERSLACK, 1000);
    while (!keeper->stops) {
        const uint32_t changes = keeper->board->changes;
        struct choice choice = choose(keeper, false);
        if (!can_end(keeper, &choice)) {
            keeper->busy_since = 0;
            nap(keeper, changes, choice.kinds ? LONGEST_PAUSE : 10 * SECOND);
            (void)choose(keeper, choice.kinds != 0);
            continue;
        }
        keeper->is_awaited = choice.kinds >= 1U << SEAT_LEADING;
        if (!is_quiet(keeper))
            continue;
        choice = choose(keeper, true);
        if (!can_end(keeper, &choice) || changes != keeper->board->changes)
            continue;
        const uint64_t now = clock_now();
        if (paused_for != choice.deadline) {
            paused_for = choice.deadline;
            paused_at = now;
        }
        const uint64_t end = paused_at + pause_before(keeper, &choice);
        if (end > now)
            nap(keeper, changes, end - now);
        else
            end_wait(keeper, &choice);
    }
    return NULL;
}

static void show_life(struct board *board)
{
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
    pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST);
    pthread_mutex_init(&board->life, &attributes);
    pthread_mutexattr_destroy(&attributes);
    pthread_mutex_lock(&board->life);
}

struct keeper *keeper_start(struct board *board, double rate, uint64_t patience)
{
    struct keeper *keeper = calloc(1, sizeof *keeper);
    if (!keeper)
        return NULL;
    *keeper = (struct keeper){board, rate, patience, .census.board = board};
    struct stat status;
    board->version = BOARD_VERSION;
    show_life(board);
    board->pid_namespace = stat("/proc/self/ns/pid", &status) == 0 ? status.st_ino : 0;
    set_time(keeper, BOARD_START);
    if (thread_start(&keeper->thread, "hdrsink-clock", keep, keeper))
        return keeper;
    pthread_mutex_unlock(&board->life);
    free(keeper);
    return NULL;
}

void keeper_note_event(struct keeper *keeper)
{
    if (!keeper->ignores_events)
        keeper->board->event_until =
            keeper->board->next_frame + (uint64_t)(EVENT_FRAMES * (double)SECOND / keeper->rate);
}

void keeper_stop(struct keeper *keeper)
{
    if (!keeper)
        return;
    struct board *board = keeper->board;
    keeper->stops = true;
    board->changes++;
    syscall(SYS_futex, &board->changes, FUTEX_WAKE, 1);
    pthread_join(keeper->thread, NULL);
    board->free_offset = (board->now - clock_now()) | 1;
    for (uint32_t i = 0; i < board->seats_used && i < BOARD_SEATS; i++) {
        const uint64_t word = board->seats[i].word;
        if (seat_state(word) == SEAT_WAITING)
            signal_seat(&board->seats[i], word);
    }
    pthread_mutex_unlock(&board->life);
    census_finish(&keeper->census);
    free(keeper);
}
