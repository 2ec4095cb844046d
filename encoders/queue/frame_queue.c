#include "encoders/queue/frame_queue.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/base/monitor.h"
#include "encoders/queue/encode_job.h"

enum { PATIENCE_SECONDS = 10 };

/* A job is shared by a run of equal frames, and by `latest`. */
struct shared_job {
    struct encode_job *job;
    uint32_t users;
    struct shared_job *next_spare;
};

struct item {
    struct frame_queue *queue;
    uint64_t index;
    bool is_frame;
    struct buffer line;
    struct presented_frame frame;
    struct frame_source source;
    struct shared_job *shared;
    const char *fault;
    bool needs_intake;
    bool ready; /* for the writer */
};

struct frame_queue {
    struct frame_queue_context *context;
    pthread_t intake, writer;
    bool is_resumed;
    atomic_bool failed, impatient, joined;

    struct monitor monitor; /* guards this group, each item's `ready`, and each job's `users` */
    pthread_cond_t for_intake, for_writer;
    struct item items[FRAME_QUEUE_LIMIT];
    _Atomic uint64_t added; /* may be read without the mutex */
    uint64_t taken_in, committed;
    struct shared_job *spares;
    bool has_intake, has_writer, ended, is_closed;

    struct shared_job *latest; /* the intake's own */

    struct surface_folder folder; /* this group is the writer's own */
    uint64_t presented, written;
    bool writes_stopped;
};

static struct run_message message_of(const struct frame_queue *queue, enum run_message_kind kind,
                                     uint64_t number)
{
    return (struct run_message){kind, queue->folder.number, number};
}

static void tell(const struct frame_queue *queue, enum run_message_kind kind, uint64_t number)
{
    run_link_tell(queue->context->link, message_of(queue, kind, number));
}

/* Returns whether this is the first failure. */
static bool announce_failure(struct frame_queue *queue, const char *cause)
{
    if (atomic_exchange(&queue->failed, true))
        return false;
    log_line(LOG_ERROR, "%s", cause);
    tell(queue, RUN_FAILED, 0);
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
    pthread_mutex_lock(&queue->monitor.mutex);
    struct shared_job *shared = queue->spares;
    if (shared)
        queue->spares = shared->next_spare;
    pthread_mutex_unlock(&queue->monitor.mutex);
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
    pthread_mutex_lock(&queue->monitor.mutex);
    item->ready = true;
    pthread_cond_signal(&queue->for_writer);
    pthread_mutex_unlock(&queue->monitor.mutex);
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
    if (!fresh || !fresh->job ||
        !encode_job_load(fresh->job, &item->frame.info, item->source.pixels)) {
        item->fault = "out of memory";
        return false;
    }
    const bool repeats = queue->latest && encode_job_equal(fresh->job, queue->latest->job);
    const uint32_t kept =
        queue->latest && !repeats ? encode_job_share_bands(fresh->job, queue->latest->job) : 0;
    pthread_mutex_lock(&queue->monitor.mutex);
    unshare_job(queue, repeats ? fresh : queue->latest);
    queue->latest = item->shared = repeats ? queue->latest : fresh;
    item->shared->users++;
    pthread_mutex_unlock(&queue->monitor.mutex);
    log_line(LOG_DEBUG, "frame %" PRIu64 " %s", item->frame.place.frame,
             repeats ? "equals the one before" : "is encoded");
    if (kept > 0)
        log_line(LOG_DEBUG, "it keeps %" PRIu32 " of the bands before it", kept);
    return !repeats;
}

static void take_in(struct frame_queue *queue, struct item *item)
{
    item->fault = await_source(queue, &item->source);
    if (!item->fault && item->source.wait)
        tell(queue, RUN_READY, item->index);
    /* A repeated job is done by the time the writer has passed the frame that started it. */
    if (!item->fault && item->source.pixels && choose_job(queue, item))
        encode_job_start(item->shared->job, queue->context->pool, mark_ready, item);
    else
        mark_ready(item);
}

static void *run_intake(void *argument)
{
    struct frame_queue *queue = argument;
    pthread_mutex_lock(&queue->monitor.mutex);
    while (queue->taken_in < queue->added || !queue->ended) {
        if (queue->taken_in < queue->committed)
            queue->taken_in = queue->committed;
        if (queue->taken_in == queue->added) {
            if (!queue->ended)
                pthread_cond_wait(&queue->for_intake, &queue->monitor.mutex);
            continue;
        }
        struct item *item = &queue->items[queue->taken_in++ % FRAME_QUEUE_LIMIT];
        if (item->needs_intake) {
            pthread_mutex_unlock(&queue->monitor.mutex);
            take_in(queue, item);
            pthread_mutex_lock(&queue->monitor.mutex);
        }
    }
    pthread_mutex_unlock(&queue->monitor.mutex);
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
        return error_set(error, "frame %" PRIu64 " of %s is lost: %s", item->frame.place.frame,
                         queue->folder.path, fault);
    const char *extension = result ? queue->context->encoder->extension : NULL;
    char name[FRAME_NAME_SIZE + 8];
    if (extension) {
        if (item->frame.is_filed_by_name)
            text_format(name, sizeof name, "%s.%s", item->frame.name, extension);
        else
            text_format(name, sizeof name, "%06" PRIu64 ".%s", item->frame.place.frame, extension);
        if (!note_write(queue, surface_folder_put_file(&queue->folder, name, result->parts,
                                                       result->part_count, error)))
            return false;
        queue->written++;
    }
    queue->presented++;
    journal_frame(&item->line, &item->frame, extension ? name : NULL,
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
    tell(queue, RUN_CLOSE, 0);
}

static void release_item(struct item *item)
{
    if (item->source.release)
        item->source.release(item->source.owner);
    hdr_state_finish(&item->frame.info.hdr);
    buffer_finish(&item->line);
}

static void *run_writer(void *argument)
{
    struct frame_queue *queue = argument;
    pthread_mutex_lock(&queue->monitor.mutex);
    while (queue->committed < queue->added || !queue->ended) {
        struct item *item = &queue->items[queue->committed % FRAME_QUEUE_LIMIT];
        if (queue->committed == queue->added || !item->ready) {
            pthread_cond_wait(&queue->for_writer, &queue->monitor.mutex);
            continue;
        }
        pthread_mutex_unlock(&queue->monitor.mutex);
        if (!queue->writes_stopped)
            write_item(queue, item);
        /* Before the pixels are given back, or `run` might write the frame anew from others. */
        tell(queue, RUN_WRITTEN, queue->folder.journal_size);
        release_item(item);
        pthread_mutex_lock(&queue->monitor.mutex);
        unshare_job(queue, item->shared);
        queue->committed++;
        monitor_announce(&queue->monitor);
    }
    pthread_mutex_unlock(&queue->monitor.mutex);
    if (!frame_queue_has_failed(queue) && !queue->is_resumed) {
        struct item end = {0};
        journal_end(&end.line, queue->presented, queue->written);
        write_item(queue, &end);
        release_item(&end);
    }
    tell(queue, RUN_CLOSE, 0);
    pthread_mutex_lock(&queue->monitor.mutex);
    queue->is_closed = true;
    monitor_announce(&queue->monitor);
    pthread_mutex_unlock(&queue->monitor.mutex);
    return NULL;
}

static void tell_of_item(const struct frame_queue *queue, const struct item *item)
{
    const struct frame_source *source = &item->source;
    const struct run_link *link = queue->context->link;
    if (!item->is_frame) {
        run_link_send(link, message_of(queue, RUN_LINE, 0), item->line.data, item->line.size);
        return;
    }
    struct run_pixels pixels = {RUN_PIXELS_NONE, 0};
    const bool is_shared = source->pixels && source->shared;
    if (source->pixels)
        pixels.state = source->wait ? RUN_PIXELS_PENDING : RUN_PIXELS_READY;
    if (is_shared)
        pixels.offset = (size_t)(source->pixels - source->shared->data);
    run_link_send_frame(link, message_of(queue, RUN_FRAME, 0), &item->frame, pixels,
                        is_shared ? source->shared->descriptor : 0);
}

static void add(struct frame_queue *queue, struct item *item)
{
    item->queue = queue;
    item->needs_intake = item->source.wait || item->source.pixels;
    item->ready = !item->needs_intake;
    monitor_enter(&queue->monitor);
    while (queue->added - queue->committed == FRAME_QUEUE_LIMIT && !queue->ended)
        monitor_await(&queue->monitor, UINT64_MAX);
    const bool accepted = !queue->ended;
    if (accepted) {
        item->index = queue->added;
        tell_of_item(queue, item);
        queue->items[queue->added++ % FRAME_QUEUE_LIMIT] = *item;
        pthread_cond_signal(item->ready ? &queue->for_writer : &queue->for_intake);
    }
    monitor_leave(&queue->monitor);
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

void frame_queue_add_frame(struct frame_queue *queue, struct presented_frame *frame,
                           const struct frame_source *source)
{
    add(queue, &(struct item){.is_frame = true, .frame = *frame, .source = *source});
    frame->info.hdr = (struct hdr_state){0};
}

void frame_queue_add_skip(struct frame_queue *queue, struct buffer *line,
                          const struct frame_source *source)
{
    source->release(source->owner);
    frame_queue_add_line(queue, line);
    tell(queue, RUN_SKIPPED, 0);
}

void frame_queue_hold(struct frame_queue *queue, const struct presented_frame *frame,
                      const struct shared_memory *pixels)
{
    if (frame)
        run_link_send_frame(queue->context->link, message_of(queue, RUN_HELD, 0), frame,
                            (struct run_pixels){RUN_PIXELS_READY, 0}, pixels->descriptor);
    else
        tell(queue, RUN_HELD, 0);
}

static struct frame_queue *create(struct frame_queue_context *context,
                                  struct surface_folder *folder, bool is_resumed,
                                  struct error *error)
{
    struct frame_queue *queue = calloc(1, sizeof *queue);
    if (!queue) {
        error_no_memory(error);
        return NULL;
    }
    queue->context = context;
    queue->is_resumed = is_resumed;
    queue->folder = *folder;
    *folder = (struct surface_folder){.folder = -1, .journal = -1};
    queue->monitor = MONITOR_INITIALIZER;
    pthread_cond_init(&queue->for_intake, NULL);
    pthread_cond_init(&queue->for_writer, NULL);
    const struct run_encoding encoding = run_encoding_pack(context->settings);
    run_link_send(context->link, message_of(queue, RUN_OPEN, queue->folder.inode), &encoding,
                  sizeof encoding);
    queue->has_intake = thread_start(&queue->intake, "hdrsink-intake", run_intake, queue);
    queue->has_writer =
        queue->has_intake && thread_start(&queue->writer, "hdrsink-write", run_writer, queue);
    if (queue->has_writer)
        return queue;
    error_set(error, "cannot start a thread");
    frame_queue_destroy(queue);
    return NULL;
}

struct frame_queue *frame_queue_open(struct frame_queue_context *context,
                                     const struct journal_surface *surface, struct error *error)
{
    const struct settings *settings = context->settings;
    struct surface_folder folder;
    struct frame_queue *queue = NULL;
    if (surface_folder_claim(&folder, settings->output, settings->frames_named, error))
        queue = create(context, &folder, false, error);
    surface_folder_close(&folder);
    if (queue) {
        struct buffer line = {0};
        log_line(LOG_INFO, "capturing to %s", queue->folder.path);
        journal_surface(&line, surface);
        frame_queue_add_line(queue, &line);
    }
    return queue;
}

struct frame_queue *frame_queue_resume(struct frame_queue_context *context,
                                       struct surface_folder *folder, struct error *error)
{
    return create(context, folder, true, error);
}

uint64_t frame_queue_journal_size(const struct frame_queue *queue)
{
    return queue->folder.journal_size;
}

void frame_queue_close(struct frame_queue *queue, uint64_t deadline)
{
    monitor_enter(&queue->monitor);
    queue->ended = true;
    pthread_cond_signal(&queue->for_intake);
    pthread_cond_signal(&queue->for_writer);
    monitor_announce(&queue->monitor);
    while (queue->has_writer && !queue->is_closed && clock_now() < deadline)
        monitor_await(&queue->monitor, deadline);
    monitor_leave(&queue->monitor);
}

void frame_queue_end(struct frame_queue *queue)
{
    frame_queue_close(queue, UINT64_MAX);
    if (atomic_exchange(&queue->joined, true))
        return;
    if (queue->has_intake)
        pthread_join(queue->intake, NULL);
    if (queue->has_writer)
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
    pthread_mutex_destroy(&queue->monitor.mutex);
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
    monitor_enter(&queue->monitor);
    while (queue->committed < goal && clock_now() < deadline)
        monitor_await(&queue->monitor, deadline);
    const bool in_time = queue->committed >= goal;
    monitor_leave(&queue->monitor);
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
