/* A frame's pixels being encoded on the pool, and afterwards the finished file's bytes. A picture
 * is reused from frame to frame, keeping its memory. */
#ifndef HDRSINK_ENCODERS_QUEUE_ENCODE_JOB_H
#define HDRSINK_ENCODERS_QUEUE_ENCODE_JOB_H

#include <sys/uio.h>

#include "encoders/base/encoder.h"
#include "encoders/queue/pool.h"

struct picture_result {
    const char *fault; /* NULL if all went well */
    struct measured measured;
    const struct iovec *parts;
    size_t part_count;
};

struct picture;

/* Both arguments outlive the picture. NULL without memory. */
struct picture *picture_create(const struct encoder *encoder, const struct settings *settings);
void picture_destroy(struct picture *picture);
/* Takes on a frame, which stays valid with its pixels until the picture is done. False without
 * memory. */
bool picture_load(struct picture *picture, const struct frame *frame, const uint8_t *pixels);
/* Whether two loaded pictures give the same file. `other` may be encoding or done. */
bool picture_equal(const struct picture *picture, const struct picture *other);
/* Encodes it, then calls `done` on a worker. */
void picture_start(struct picture *picture, struct pool *pool, void (*done)(void *context),
                   void *context);
/* Valid from `done` until the next load. */
const struct picture_result *picture_result(const struct picture *picture);

#endif
