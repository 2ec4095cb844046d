#include "encoders/queue/pool.h"

#include <stdlib.h>

#include "core/base/thread.h"

struct pool {
    pthread_mutex_t mutex;
    pthread_cond_t work;
    struct pool_batch *first, **end; /* those with tasks left to start */
    bool stopping;
    uint32_t thread_count;
    pthread_t threads[];
};

static void *work(void *argument)
{
    struct pool *pool = argument;
    struct buffer scratch = {0};
    pthread_mutex_lock(&pool->mutex);
    while (pool->first || !pool->stopping) {
        struct pool_batch *batch = pool->first;
        if (!batch) {
            pthread_cond_wait(&pool->work, &pool->mutex);
            continue;
        }
        const uint32_t index = batch->started++;
        if (batch->started == batch->count) {
            pool->first = batch->next;
            if (!pool->first)
                pool->end = &pool->first;
        }
        pthread_mutex_unlock(&pool->mutex);
        buffer_clear(&scratch);
        batch->run(batch->context, index, &scratch);
        pthread_mutex_lock(&pool->mutex);
        if (++batch->finished == batch->count) {
            pthread_mutex_unlock(&pool->mutex);
            batch->done(batch->context);
            pthread_mutex_lock(&pool->mutex);
        }
    }
    pthread_mutex_unlock(&pool->mutex);
    buffer_finish(&scratch);
    return NULL;
}

struct pool *pool_create(uint32_t threads)
{
    struct pool *pool = calloc(1, sizeof *pool + threads * sizeof(pthread_t));
    if (!pool)
        return NULL;
    pthread_mutex_init(&pool->mutex, NULL);
    pthread_cond_init(&pool->work, NULL);
    pool->end = &pool->first;
    while (pool->thread_count < threads &&
           thread_start(&pool->threads[pool->thread_count], "hdrsink-encode", work, pool))
        pool->thread_count++;
    if (pool->thread_count > 0)
        return pool;
    pool_destroy(pool);
    return NULL;
}

void pool_stop(struct pool *pool)
{
    pthread_mutex_lock(&pool->mutex);
    pool->stopping = true;
    pthread_cond_broadcast(&pool->work);
    const uint32_t count = pool->thread_count;
    pool->thread_count = 0;
    pthread_mutex_unlock(&pool->mutex);
    for (uint32_t i = 0; i < count; i++)
        pthread_join(pool->threads[i], NULL);
}

void pool_destroy(struct pool *pool)
{
    if (!pool)
        return;
    pool_stop(pool);
    pthread_cond_destroy(&pool->work);
    pthread_mutex_destroy(&pool->mutex);
    free(pool);
}

void pool_submit(struct pool *pool, struct pool_batch *batch)
{
    batch->started = 0;
    batch->finished = 0;
    batch->next = NULL;
    pthread_mutex_lock(&pool->mutex);
    *pool->end = batch;
    pool->end = &batch->next;
    pthread_cond_broadcast(&pool->work);
    pthread_mutex_unlock(&pool->mutex);
}
