/* The queue from one surface to its folder. Frames and journal lines go in, in the order of the
 * application's calls, and reach the disk in that order. An intake thread waits for each frame's
 * pixels and hands them to the pool; a writer thread renames the file into place and appends its
 * line. Every function is safe on any thread. */
#ifndef HDRSINK_ENCODERS_QUEUE_FRAME_QUEUE_H
#define HDRSINK_ENCODERS_QUEUE_FRAME_QUEUE_H

#include <stdatomic.h>

#include "core/base/shared_memory.h"
#include "encoders/base/encoder.h"
#include "encoders/journal/surface_folder.h"
#include "encoders/queue/pool.h"
#include "encoders/queue/run_link.h"

/* Pixels are bounded by their sources; this bounds the lines. */
enum { FRAME_QUEUE_LIMIT = 256 };

/* What the queues of one instance share; it outlives them. */
struct frame_queue_context {
    const struct settings *settings;
    const struct encoder *encoder;
    struct pool *pool;
    struct run_link *link;
    atomic_bool cannot_write; /* set by the first queue whose folder fails it */
};

enum source_state { SOURCE_PENDING, SOURCE_READY, SOURCE_LOST };

/* Where a frame's pixels come from. The callbacks run on the queue's threads, with none of its
 * locks held. */
struct frame_source {
    const uint8_t *pixels; /* NULL for a frame that is only journalled */
    /* Waits at most `timeout` nanoseconds for the present to finish. NULL: nothing to wait for. */
    enum source_state (*wait)(void *owner, uint64_t timeout);
    /* Called once, when the frame is on disk or has failed. May be NULL. */
    void (*release)(void *owner);
    void *owner;
    const struct shared_memory *shared; /* what `pixels` lie in, if `run` can map it; or NULL */
};

struct frame_queue;

/* Claims a folder and starts its journal. NULL on failure. */
struct frame_queue *frame_queue_open(struct frame_queue_context *context,
                                     const struct journal_surface *surface, struct error *error);
/* Goes on with a journal that a dead process began. It takes `folder` over, and writes no `end`. */
struct frame_queue *frame_queue_resume(struct frame_queue_context *context,
                                       struct surface_folder *folder, struct error *error);
/* Flushes, and writes `end` unless the queue has failed. Later frames are released unwritten. */
void frame_queue_close(struct frame_queue *queue, uint64_t deadline);
/* The same, and waits until its threads are gone. */
void frame_queue_end(struct frame_queue *queue);
/* Of one that has ended. */
uint64_t frame_queue_journal_size(const struct frame_queue *queue);
void frame_queue_destroy(struct frame_queue *queue);

/* These two wait while the queue is full, and take over what `line` and `frame->info.hdr` own. */
void frame_queue_add_line(struct frame_queue *queue, struct buffer *line);
void frame_queue_add_frame(struct frame_queue *queue, struct presented_frame *frame,
                           const struct frame_source *source);
/* The line of a present that is no frame. Its source is released at once. */
void frame_queue_add_skip(struct frame_queue *queue, struct buffer *line,
                          const struct frame_source *source);
/* Leaves a frame with `run`, to be written if the application goes idle. NULL takes it back. */
void frame_queue_hold(struct frame_queue *queue, const struct presented_frame *frame,
                      const struct shared_memory *pixels);

/* Waits for all that is queued now to be on disk. False if `deadline` came first. */
bool frame_queue_flush(struct frame_queue *queue, uint64_t deadline);
/* The same, for what was queued when frame_queue_position gave `goal`. */
bool frame_queue_flush_to(struct frame_queue *queue, uint64_t goal, uint64_t deadline);
uint64_t frame_queue_position(struct frame_queue *queue);
/* From now on, a present that never finishes fails the queue instead of blocking it. */
void frame_queue_lose_patience(struct frame_queue *queue);
/* Logs and journals the first cause. The journal of a failed queue has no `end`. */
void frame_queue_fail(struct frame_queue *queue, const char *cause);
bool frame_queue_has_failed(const struct frame_queue *queue);

#endif
