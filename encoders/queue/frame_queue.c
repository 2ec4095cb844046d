#include "encoders/queue/frame_queue.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/base/thread.h"
#include "encoders/journal/surface_folder.h"
#include "encoders/queue/encode_job.h"

/* Pixels are bounded by their sources; this bounds the lines. */
enum { QUEUE_LIMIT = 256, PATIENCE_SECONDS = 10 };

/* A job is shared by a run of equal frames, and by `latest`. */
struct shared_job {
    struct encode_job *job;
    uint32_t users;
    struct shared_job *next_spare;
};

struct item {
    struct frame_queue *queue;
    bool is_frame;
    struct buffer line;
    struct journal_place place;
    struct frame_info frame;
    struct frame_source source;
    struct shared_job *shared;
    const char *fault;
    bool needs_intake;
    bool ready; /* for the writer */
};

struct frame_queue {
    struct frame_queue_context *context;
    pthread_t intake, writer;
    atomic_bool failed, impatient;

    pthread_mutex_t mutex; /* guards this group, each item's `ready`, and each job's `users` */
    pthread_cond_t for_intake, for_writer;
    _Atomic uint32_t progress;
    struct item items[QUEUE_LIMIT];
    _Atomic uint64_t added; /* may be read without the mutex */
    uint64_t taken_in, committed;
    struct shared_job *spares;
    bool has_intake, has_writer, ended;

    struct shared_job *latest; /* the intake's own */

    struct surface_folder folder; /* this group is the writer's own */
    uint64_t presented, written;
    bool writes_stopped;
};

/* Returns whether this is the first failure. */
static bool announce_failure(struct frame_queue *queue, const char *cause)
{
    if (atomic_exchange(&queue->failed, true))
        return false;
    log_line(LOG_ERROR, "%s", cause);
    run_channel_send(queue->context->channel, RUN_CHANNEL_FAILED);
    return true;
}

/* Call with the mutex held. */
static void unshare_job(struct frame_queue *queue, struct shared_job *shared)
{
    if (shared && --shared->users == 0) {
        shared->next_spare = queue->spares;
        queue->spares = shared;
    }
}

static struct shared_job *take_job(struct frame_queue *queue)
{
    pthread_mutex_lock(&queue->mutex);
    struct shared_job *shared = queue->spares;
    if (shared)
        queue->spares = shared->next_spare;
    pthread_mutex_unlock(&queue->mutex);
    if (!shared)
        shared = calloc(1, sizeof *shared);
    if (shared && !shared->job)
        shared->job = encode_job_create(queue->context->encoder, queue->context->settings);
    if (shared)
        shared->users = 1;
    return shared;
}

static void mark_ready(void *context)
{
    struct item *item = context;
    struct frame_queue *queue = item->queue;
    pthread_mutex_lock(&queue->mutex);
    item->ready = true;
    pthread_cond_signal(&queue->for_writer);
    pthread_mutex_unlock(&queue->mutex);
}

/* NULL once the source is ready, else what went wrong. */
static const char *await_source(const struct frame_queue *queue, const struct frame_source *source)
{
    uint64_t deadline = UINT64_MAX;
    while (source->wait) {
        const enum source_state state = source->wait(source->owner, 100 * MILLISECOND);
        if (state != SOURCE_PENDING)
            return state == SOURCE_READY ? NULL : "the renderer lost the device";
        if (deadline == UINT64_MAX && atomic_load(&queue->impatient))
            deadline =
                clock_deadline(frame_queue_has_failed(queue) ? 0 : PATIENCE_SECONDS * SECOND);
        if (clock_now() >= deadline)
            return "the process is ending, and the work that this present waits for never finished";
    }
    return NULL;
}

/* Returns whether the item's job has to be encoded. */
static bool choose_job(struct frame_queue *queue, struct item *item)
{
    struct shared_job *fresh = take_job(queue);
    item->shared = fresh;
    if (!fresh || !fresh->job || !encode_job_load(fresh->job, &item->frame, item->source.pixels)) {
        item->fault = "out of memory";
        return false;
    }
    const bool repeats = queue->latest && encode_job_equal(fresh->job, queue->latest->job);
    pthread_mutex_lock(&queue->mutex);
    unshare_job(queue, repeats ? fresh : queue->latest);
    queue->latest = item->shared = repeats ? queue->latest : fresh;
    item->shared->users++;
    pthread_mutex_unlock(&queue->mutex);
    log_line(LOG_DEBUG, "frame %" PRIu64 " %s", item->place.frame,
             repeats ? "equals the one before" : "is encoded");
    return !repeats;
}

static void take_in(struct frame_queue *queue, struct item *item)
{
    item->fault = await_source(queue, &item->source);
    /* A repeated job is done by the time the writer has passed the frame that started it. */
    if (!item->fault && item->source.pixels && choose_job(queue, item))
        encode_job_start(item->shared->job, queue->context->pool, mark_ready, item);
    else
        mark_ready(item);
}

static void *run_intake(void *argument)
{
    struct frame_queue *queue = argument;
    pthread_mutex_lock(&queue->mutex);
    while (queue->taken_in < queue->added || !queue->ended) {
        if (queue->taken_in < queue->committed)
            queue->taken_in = queue->committed;
        if (queue->taken_in == queue->added) {
            if (!queue->ended)
                pthread_cond_wait(&queue->for_intake, &queue->mutex);
            continue;
        }
        struct item *item = &queue->items[queue->taken_in++ % QUEUE_LIMIT];
        if (item->needs_intake) {
            pthread_mutex_unlock(&queue->mutex);
            take_in(queue, item);
            pthread_mutex_lock(&queue->mutex);
        }
    }
    pthread_mutex_unlock(&queue->mutex);
    return NULL;
}

static bool note_write(const struct frame_queue *queue, bool written)
{
    if (!written)
        atomic_store(&queue->context->cannot_write, true);
    return written;
}

static bool write_frame(struct frame_queue *queue, struct item *item, struct error *error)
{
    const struct encode_job_result *result =
        item->shared && !item->fault ? encode_job_result(item->shared->job) : NULL;
    const char *fault = result ? result->fault : item->fault;
    if (fault)
        return error_set(error, "frame %" PRIu64 " of %s is lost: %s", item->place.frame,
                         queue->folder.path, fault);
    const char *extension = result ? queue->context->encoder->extension : NULL;
    char name[48];
    if (extension) {
        text_format(name, sizeof name, "%06" PRIu64 ".%s", item->place.frame, extension);
        if (!note_write(queue, surface_folder_put_file(&queue->folder, name, result->parts,
                                                       result->part_count, error)))
            return false;
        queue->written++;
    }
    queue->presented++;
    journal_frame(&item->line, item->place, &item->frame.hdr, extension ? name : NULL,
                  result ? &result->measured : NULL);
    return true;
}

static void write_item(struct frame_queue *queue, struct item *item)
{
    struct error error;
    if ((!item->is_frame || write_frame(queue, item, &error)) &&
        note_write(queue, surface_folder_put_line(&queue->folder, &item->line, &error)))
        return;
    queue->writes_stopped = true;
    announce_failure(queue, error.text);
    buffer_clear(&item->line);
    journal_error(&item->line, error.text);
    (void)surface_folder_put_line(&queue->folder, &item->line, &error);
}

static void release_item(struct item *item)
{
    if (item->source.release)
        item->source.release(item->source.owner);
    hdr_state_finish(&item->frame.hdr);
    buffer_finish(&item->line);
}

static void *run_writer(void *argument)
{
    struct frame_queue *queue = argument;
    pthread_mutex_lock(&queue->mutex);
    while (queue->committed < queue->added || !queue->ended) {
        struct item *item = &queue->items[queue->committed % QUEUE_LIMIT];
        if (queue->committed == queue->added || !item->ready) {
            pthread_cond_wait(&queue->for_writer, &queue->mutex);
            continue;
        }
        pthread_mutex_unlock(&queue->mutex);
        if (!queue->writes_stopped)
            write_item(queue, item);
        release_item(item);
        pthread_mutex_lock(&queue->mutex);
        unshare_job(queue, item->shared);
        queue->committed++;
        thread_announce_change(&queue->progress);
    }
    pthread_mutex_unlock(&queue->mutex);
    if (!frame_queue_has_failed(queue)) {
        struct item end = {0};
        journal_end(&end.line, queue->presented, queue->written);
        write_item(queue, &end);
        release_item(&end);
    }
    return NULL;
}

/* The application's threads take the mutex by these two. */
static void enter(struct frame_queue *queue, sigset_t *signals)
{
    thread_hold_signals(signals);
    pthread_mutex_lock(&queue->mutex);
}

static void leave(struct frame_queue *queue, const sigset_t *signals)
{
    pthread_mutex_unlock(&queue->mutex);
    thread_release_signals(signals);
}

/* Like a wait on a condition, but signals get through. */
static void await_progress(struct frame_queue *queue, sigset_t *signals, uint64_t deadline)
{
    const uint32_t seen = atomic_load(&queue->progress);
    leave(queue, signals);
    thread_await_change(&queue->progress, seen, deadline);
    enter(queue, signals);
}

static void add(struct frame_queue *queue, struct item *item)
{
    item->queue = queue;
    item->needs_intake = item->source.wait || item->source.pixels;
    item->ready = !item->needs_intake;
    sigset_t signals;
    enter(queue, &signals);
    while (queue->added - queue->committed == QUEUE_LIMIT && !queue->ended)
        await_progress(queue, &signals, UINT64_MAX);
    const bool accepted = !queue->ended;
    if (accepted) {
        queue->items[queue->added++ % QUEUE_LIMIT] = *item;
        pthread_cond_signal(item->ready ? &queue->for_writer : &queue->for_intake);
    }
    leave(queue, &signals);
    if (!accepted) {
        await_source(queue, &item->source);
        release_item(item);
    }
}

void frame_queue_add_line(struct frame_queue *queue, struct buffer *line)
{
    add(queue, &(struct item){.line = *line});
    *line = (struct buffer){0};
}

void frame_queue_add_frame(struct frame_queue *queue, struct journal_place place,
                           struct frame_info *frame, const struct frame_source *source)
{
    add(queue,
        &(struct item){.is_frame = true, .place = place, .frame = *frame, .source = *source});
    frame->hdr = (struct hdr_state){0};
}

struct frame_queue *frame_queue_open(struct frame_queue_context *context,
                                     const struct journal_surface *surface, struct error *error)
{
    struct frame_queue *queue = calloc(1, sizeof *queue);
    if (!queue) {
        error_no_memory(error);
        return NULL;
    }
    queue->context = context;
    pthread_mutex_init(&queue->mutex, NULL);
    pthread_cond_init(&queue->for_intake, NULL);
    pthread_cond_init(&queue->for_writer, NULL);
    if (surface_folder_claim(&queue->folder, context->settings->output, error)) {
        run_channel_send(context->channel, queue->folder.number);
        log_line(LOG_INFO, "capturing to %s", queue->folder.path);
        queue->has_intake = thread_start(&queue->intake, "hdrsink-intake", run_intake, queue);
        queue->has_writer =
            queue->has_intake && thread_start(&queue->writer, "hdrsink-write", run_writer, queue);
        if (!queue->has_writer)
            error_set(error, "cannot start a thread");
    }
    if (!queue->has_writer) {
        frame_queue_destroy(queue);
        return NULL;
    }
    struct buffer line = {0};
    journal_surface(&line, surface);
    frame_queue_add_line(queue, &line);
    return queue;
}

void frame_queue_end(struct frame_queue *queue)
{
    pthread_mutex_lock(&queue->mutex);
    const bool first = !queue->ended;
    queue->ended = true;
    pthread_cond_signal(&queue->for_intake);
    pthread_cond_signal(&queue->for_writer);
    thread_announce_change(&queue->progress);
    pthread_mutex_unlock(&queue->mutex);
    if (first && queue->has_intake)
        pthread_join(queue->intake, NULL);
    if (first && queue->has_writer)
        pthread_join(queue->writer, NULL);
}

void frame_queue_destroy(struct frame_queue *queue)
{
    if (!queue)
        return;
    frame_queue_end(queue);
    unshare_job(queue, queue->latest);
    while (queue->spares) {
        struct shared_job *shared = queue->spares;
        queue->spares = shared->next_spare;
        encode_job_destroy(shared->job);
        free(shared);
    }
    surface_folder_close(&queue->folder);
    pthread_cond_destroy(&queue->for_writer);
    pthread_cond_destroy(&queue->for_intake);
    pthread_mutex_destroy(&queue->mutex);
    free(queue);
}

uint64_t frame_queue_position(struct frame_queue *queue)
{
    return atomic_load(&queue->added);
}

bool frame_queue_flush(struct frame_queue *queue, uint64_t deadline)
{
    return frame_queue_flush_to(queue, frame_queue_position(queue), deadline);
}

bool frame_queue_flush_to(struct frame_queue *queue, uint64_t goal, uint64_t deadline)
{
    sigset_t signals;
    enter(queue, &signals);
    while (queue->committed < goal && clock_now() < deadline)
        await_progress(queue, &signals, deadline);
    const bool in_time = queue->committed >= goal;
    leave(queue, &signals);
    return in_time;
}

void frame_queue_lose_patience(struct frame_queue *queue)
{
    atomic_store(&queue->impatient, true);
}

void frame_queue_fail(struct frame_queue *queue, const char *cause)
{
    struct buffer line = {0};
    if (announce_failure(queue, cause)) {
        journal_error(&line, cause);
        frame_queue_add_line(queue, &line);
    }
}

bool frame_queue_has_failed(const struct frame_queue *queue)
{
    return atomic_load(&queue->failed);
}
