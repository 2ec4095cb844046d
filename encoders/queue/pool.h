/* Worker threads that run batches of numbered tasks, oldest batch first. */
#ifndef HDRSINK_ENCODERS_QUEUE_POOL_H
#define HDRSINK_ENCODERS_QUEUE_POOL_H

#include "core/base/buffer.h"

/* Owned by the submitter, and left alone by the pool from the moment `done` is called. */
struct pool_batch {
    uint32_t count; /* at least 1 */
    /* `scratch` belongs to the worker and keeps its memory from task to task. */
    void (*run)(void *context, uint32_t index, struct buffer *scratch);
    /* On the worker that finished last. */
    void (*done)(void *context);
    void *context;

    uint32_t started, finished;
    struct pool_batch *next;
};

struct pool;

/* NULL if not even one thread can be had. */
struct pool *pool_create(uint32_t threads);
/* Runs what is queued, then ends the threads. Nothing may be submitted afterwards. */
void pool_stop(struct pool *pool);
void pool_destroy(struct pool *pool);
void pool_submit(struct pool *pool, struct pool_batch *batch);

#endif
