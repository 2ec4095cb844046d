/* Tells from /proc whether all threads of this process and of its descendants are asleep. The
 * kernel's view covers every way to block, and a thread that waits for a CPU counts as running, so
 * the answer does not depend on the machine's load. */
#ifndef HDRSINK_TOOLS_CLOCK_CENSUS_H
#define HDRSINK_TOOLS_CLOCK_CENSUS_H

#include <sys/types.h>

#include "clock/board.h"
#include "core/base/buffer.h"

struct census_thread {
    pid_t process, id;
    int state_file, time_file; /* in /proc; 0: not open */
    char name[16];
    bool is_busy;
    bool is_restless; /* it is not waited for */
    uint64_t cpu;     /* nanoseconds, as of the last census_weigh */
    uint64_t faults;  /* of pages, likewise */
    uint64_t used_at; /* the real time at which `cpu` had last grown */
};

/* Start with `{.board = b}`. It belongs to one thread, which it leaves out. */
struct census {
    struct board *board;
    struct buffer threads, earlier; /* of struct census_thread */
    struct buffer processes, text;
    int load_file;
    uint64_t listed_up_to; /* the newest thread of the system, when the list was last whole */
    pid_t suspect;         /* the thread that is the likeliest to be busy */
};

/* CPU time. A thread that touches new memory is at work; one that does not may be spinning. */
struct census_use {
    uint64_t working, spinning;
};

void census_finish(struct census *census);
/* Whether there was a moment during the call at which none but the restless ran. */
bool census_is_quiet(struct census *census);
/* The CPU time that the application's threads have used since the last call, but for the restless.
 * Those of them that have come to rest are waited for again. */
struct census_use census_weigh(struct census *census);
/* Stops waiting for the application's threads that ran lately. Returns one of them, valid until
 * the next call, or NULL. */
const struct census_thread *census_give_up(struct census *census);
/* Waits again for a thread that has shown that it can wait. */
void census_forgive(struct census *census, pid_t id);
/* Valid until the next call; "" for a thread that is not known. */
const char *census_name(struct census *census, pid_t id);
bool census_has_restless(const struct census *census);

#endif
