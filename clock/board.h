/* The memory that all processes of a run share. Threads post on it what time they wait for. The
 * keeper, a thread of `hdrsink run`, alone moves the time and ends those waits. */
#ifndef HDRSINK_CLOCK_BOARD_H
#define HDRSINK_CLOCK_BOARD_H

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

/* The path of the board's file. */
#define BOARD_VARIABLE "HDRSINK_RUN_CLOCK"
/* If set, the process reads the frame clock, but waits in real time and moves nothing. */
#define BOARD_ONLOOKER_VARIABLE "HDRSINK_RUN_CLOCK_ONLOOKER"

/* Times are nanoseconds of the application's CLOCK_MONOTONIC.
 * The first readings lie between these two. */
#define BOARD_ORIGIN UINT64_C(1000000000000)
#define BOARD_START (BOARD_ORIGIN + 8)
/* Its CLOCK_REALTIME is so far ahead: it starts on 1 January 2025 at 12:00 UTC. */
#define BOARD_DATE_OFFSET (UINT64_C(1735732800000000000) - BOARD_ORIGIN)

enum {
    BOARD_VERSION = 2,
    BOARD_SEATS = 4096,
    BOARD_THREAD_IDS = 1 << 22, /* Linux's PID_MAX_LIMIT */
    /* Interrupts a wait. It is ignored by default, debuggers pass it on, and few use it. */
    BOARD_SIGNAL = SIGURG,
};

enum seat_state {
    SEAT_FREE,
    SEAT_CLAIMED,
    SEAT_WAITING,
    SEAT_SIGNALLING, /* the waiter may not leave, or the signal would hit its next call */
    SEAT_DUE,
};

/* In the order in which waits for one moment end. */
enum seat_kind {
    SEAT_HOLDING, /* it waits for `run` in real time, and none passes meanwhile */
    SEAT_BACKGROUND,
    SEAT_LEADING,  /* a process's first thread, or one that has presented */
    SEAT_YIELDING, /* it waits for the others to come to rest, and for no time */
    SEAT_PRESENTING,
};

/* One wait. The waiter fills it in while it is SEAT_CLAIMED. */
struct seat {
    _Atomic uint64_t word; /* a number that each wait raises, and an enum seat_state */
    _Atomic uint64_t deadline;
    _Atomic int32_t process, thread; /* 0 in another PID namespace */
    _Atomic uint32_t kind;
    _Atomic bool polls; /* it takes no signal, and looks for itself */
};

struct board {
    uint32_t version;
    pthread_mutex_t life;   /* robust; the keeper's process holds it, so that its death shows */
    uint64_t pid_namespace; /* the inode of the keeper's */
    _Atomic uint64_t now, next_frame;
    _Atomic uint64_t event_until; /* the desktop's last event is new until then */
    /* Once the keeper has left, the time is the real one plus this, modulo 2^64. Until then 0. */
    _Atomic uint64_t free_offset;
    _Atomic uint32_t changes;    /* a futex, raised for each new wait */
    _Atomic uint32_t seats_used; /* all seats from here on are free */
    struct seat seats[BOARD_SEATS];
    /* A bit for each thread that the driver or the renderer started. */
    _Atomic uint32_t driver_threads[BOARD_THREAD_IDS / 32];
};

static inline enum seat_state seat_state(uint64_t word)
{
    return (enum seat_state)(word & 7);
}

static inline uint64_t seat_word(uint64_t word, enum seat_state state)
{
    return (word & ~UINT64_C(7)) | state;
}

static inline bool board_is_driver_thread(const struct board *board, int32_t thread)
{
    const uint32_t id = (uint32_t)thread % BOARD_THREAD_IDS;
    return board->driver_threads[id / 32] >> id % 32 & 1;
}

static inline void board_mark_thread(struct board *board, int32_t thread, bool is_drivers)
{
    const uint32_t id = (uint32_t)thread % BOARD_THREAD_IDS;
    if (is_drivers)
        atomic_fetch_or(&board->driver_threads[id / 32], 1U << id % 32);
    else
        atomic_fetch_and(&board->driver_threads[id / 32], ~(1U << id % 32));
}

#endif
