/* What one surface's frame queue has taken in and not yet written. If its process dies, a frame
 * queue of this process writes that, so the files are the same. Nothing in it is trusted. */
#ifndef HDRSINK_TOOLS_RUN_BACKLOG_H
#define HDRSINK_TOOLS_RUN_BACKLOG_H

#include "tools/run/listener.h"

enum backlog_state {
    BACKLOG_OPEN,
    BACKLOG_CLOSED,  /* by the driver */
    BACKLOG_RESCUED, /* its process has gone, and the journal lacks only its last line */
    BACKLOG_FAILED,  /* the cause has been logged */
};

struct backlog_item;

struct backlog {
    const struct peer *peer; /* NULL once it has parted */
    pid_t process;
    uint64_t gone_at; /* the time by which it had parted, and its frames were written */
    bool went_early;  /* before the run was over */
    bool has_failed;  /* what was queued before the failure is still to be written */
    uint32_t surface;
    enum backlog_state state;
    uint64_t inode, journal_size;
    struct settings settings; /* borrows the run's, but for the encoding */
    struct backlog_item *oldest, *newest, *held;
    uint64_t added, committed; /* items */
    uint64_t presented, written;
    uint64_t lost; /* presents whose pixels had not arrived when the process died */
};

/* `opening` is a RUN_OPEN. The run's `settings` outlive it. */
void backlog_init(struct backlog *backlog, const struct peer *peer, const struct packet *opening,
                  const struct settings *settings);
void backlog_finish(struct backlog *backlog);
/* Takes a message about its surface. */
void backlog_take(struct backlog *backlog, struct packet *packet);

/* Writes what is left of an open one, unless its process still lives. */
void backlog_rescue(struct backlog *backlog);
/* Adds the picture that `settle` held to a rescued one. */
void backlog_write_held(struct backlog *backlog);
/* Ends the journal of a rescued one: as `death` says, or for NULL as a whole capture. */
void backlog_conclude(struct backlog *backlog, const struct journal_death *death);

#endif
