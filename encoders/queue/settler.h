/* For the setting `settle`: keeps a surface's latest picture, and counts how long it has stood. */
#ifndef HDRSINK_ENCODERS_QUEUE_SETTLER_H
#define HDRSINK_ENCODERS_QUEUE_SETTLER_H

#include "encoders/queue/frame_queue.h"

/* A zeroed one has seen nothing. */
struct settler {
    struct frame_info info; /* without HDR Vivid's bytes */
    struct shared_memory pixels;
    uint64_t stood; /* presents; 0 for a flat picture */
};

/* Returns what differs from the picture before. `queue` is told what to write on going idle. */
struct region settler_look(struct settler *settler, struct frame_queue *queue,
                           const struct presented_frame *frame, const uint8_t *pixels);
void settler_finish(struct settler *settler);

#endif
