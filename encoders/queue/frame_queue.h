/* The queue from one surface to its folder. Frames and journal lines go in, in the order of the
 * application's calls, and reach the disk in that order. An intake thread waits for each frame's
 * pixels and hands them to the pool; a writer thread renames the file into place and appends its
 * line. Every function is safe on any thread. */
#ifndef HDRSINK_ENCODERS_QUEUE_FRAME_QUEUE_H
#define HDRSINK_ENCODERS_QUEUE_FRAME_QUEUE_H

#include <stdatomic.h>

#include "encoders/base/encoder.h"
#include "encoders/journal/journal.h"
#include "encoders/queue/pool.h"
#include "encoders/queue/run_channel.h"

/* What the captures of one instance share; it outlives them. */
struct capture_context {
    const struct settings *settings;
    const struct encoder *encoder;
    struct pool *pool;
    char channel[RUN_CHANNEL_PATH_SIZE];
    atomic_bool cannot_write; /* set by the first capture whose folder fails it */
};

enum source_state { SOURCE_PENDING, SOURCE_READY, SOURCE_LOST };

/* Where a frame's pixels come from. The callbacks run on the capture's threads, with none of its
 * locks held. */
struct frame_source {
    const uint8_t *pixels; /* NULL for a frame that is only journalled */
    /* Waits at most `timeout` nanoseconds for the present to finish. NULL: nothing to wait for. */
    enum source_state (*wait)(void *owner, uint64_t timeout);
    /* Called once, when the frame is on disk or has failed. May be NULL. */
    void (*release)(void *owner);
    void *owner;
};

struct capture;

/* Claims a folder and starts its journal. NULL on failure. */
struct capture *capture_open(struct capture_context *context, const struct journal_surface *surface,
                             struct error *error);
/* Flushes, writes `end` unless the capture has failed, and stops the threads. Later frames are
 * released unwritten. */
void capture_end(struct capture *capture);
void capture_destroy(struct capture *capture);

/* These two wait while the queue is full, and take over what `line` and `frame->hdr` own. */
void capture_add_line(struct capture *capture, struct buffer *line);
void capture_add_frame(struct capture *capture, struct journal_place place, struct frame *frame,
                       const struct frame_source *source);

/* Waits for all that is queued now to be on disk. False if `deadline` came first. */
bool capture_flush(struct capture *capture, uint64_t deadline);
/* The same, for what was queued when capture_position gave `goal`. */
bool capture_flush_to(struct capture *capture, uint64_t goal, uint64_t deadline);
uint64_t capture_position(struct capture *capture);
/* From now on, a present that never finishes fails the capture instead of blocking it. */
void capture_lose_patience(struct capture *capture);
/* Logs and journals the first cause. The journal of a failed capture has no `end`. */
void capture_fail(struct capture *capture, const char *cause);
bool capture_has_failed(const struct capture *capture);

#endif
