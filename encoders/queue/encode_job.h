/* A frame's pixels being encoded on the pool, and afterwards the finished file's bytes. A job
 * is reused from frame to frame, keeping its memory. */
#ifndef HDRSINK_ENCODERS_QUEUE_ENCODE_JOB_H
#define HDRSINK_ENCODERS_QUEUE_ENCODE_JOB_H

#include <sys/uio.h>

#include "encoders/base/encoder.h"
#include "encoders/queue/pool.h"

struct encode_job_result {
    const char *fault; /* NULL if all went well */
    struct measured measured;
    const struct iovec *parts;
    size_t part_count;
};

struct encode_job;

/* Both arguments outlive the job. NULL without memory. */
struct encode_job *encode_job_create(const struct encoder *encoder,
                                     const struct settings *settings);
void encode_job_destroy(struct encode_job *job);
/* Takes on a frame, which stays valid with its pixels until the job is done. False without
 * memory. */
bool encode_job_load(struct encode_job *job, const struct frame_info *frame, const uint8_t *pixels);
/* Whether two loaded jobs give the same file. `other` may be encoding or done. */
bool encode_job_equal(const struct encode_job *job, const struct encode_job *other);
/* Lets a loaded job use those bands of `other` whose pixels are its own too, which changes no byte
 * of its file. Returns their count. `other` may be encoding or done, and may be loaded anew or
 * destroyed once it is done, by the thread that loads `job`. */
uint32_t encode_job_share_bands(struct encode_job *job, const struct encode_job *other);
/* Encodes it, then calls `done` on a worker. */
void encode_job_start(struct encode_job *job, struct pool *pool, void (*done)(void *context),
                      void *context);
/* Valid from `done` until the next load. */
const struct encode_job_result *encode_job_result(const struct encode_job *job);

#endif
