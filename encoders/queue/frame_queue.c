#include "encoders/queue/frame_queue.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/base/thread.h"
#include "encoders/journal/surface_folder.h"
#include "encoders/queue/encode_job.h"

/* Pixels are bounded by their sources; this bounds the lines. */
enum { QUEUE_LIMIT = 256, PATIENCE_SECONDS = 10 };

/* A picture is shared by a run of equal frames, and by `latest`. */
struct shared_picture {
    struct picture *picture;
    uint32_t users;
    struct shared_picture *next_spare;
};

struct item {
    struct capture *capture;
    bool is_frame;
    struct buffer line;
    struct journal_place place;
    struct frame frame;
    struct frame_source source;
    struct shared_picture *shared;
    const char *fault;
    bool needs_intake;
    bool ready; /* for the writer */
};

struct capture {
    struct capture_context *context;
    pthread_t intake, writer;
    atomic_bool failed, impatient;

    pthread_mutex_t mutex; /* guards this group, each item's `ready`, and each picture's `users` */
    pthread_cond_t for_intake, for_writer;
    _Atomic uint32_t progress;
    struct item queue[QUEUE_LIMIT];
    _Atomic uint64_t added; /* may be read without the mutex */
    uint64_t taken_in, committed;
    struct shared_picture *spares;
    bool has_intake, has_writer, ended;

    struct shared_picture *latest; /* the intake's own */

    struct surface_folder folder; /* this group is the writer's own */
    uint64_t presented, written;
    bool writes_stopped;
};

/* Returns whether this is the first failure. */
static bool announce_failure(struct capture *capture, const char *cause)
{
    if (atomic_exchange(&capture->failed, true))
        return false;
    log_line(LOG_ERROR, "%s", cause);
    run_channel_send(capture->context->channel, RUN_CHANNEL_FAILED);
    return true;
}

/* Call with the mutex held. */
static void unshare_picture(struct capture *capture, struct shared_picture *shared)
{
    if (shared && --shared->users == 0) {
        shared->next_spare = capture->spares;
        capture->spares = shared;
    }
}

static struct shared_picture *take_picture(struct capture *capture)
{
    pthread_mutex_lock(&capture->mutex);
    struct shared_picture *shared = capture->spares;
    if (shared)
        capture->spares = shared->next_spare;
    pthread_mutex_unlock(&capture->mutex);
    if (!shared)
        shared = calloc(1, sizeof *shared);
    if (shared && !shared->picture)
        shared->picture = picture_create(capture->context->encoder, capture->context->settings);
    if (shared)
        shared->users = 1;
    return shared;
}

static void mark_ready(void *context)
{
    struct item *item = context;
    struct capture *capture = item->capture;
    pthread_mutex_lock(&capture->mutex);
    item->ready = true;
    pthread_cond_signal(&capture->for_writer);
    pthread_mutex_unlock(&capture->mutex);
}

/* NULL once the source is ready, else what went wrong. */
static const char *await_source(const struct capture *capture, const struct frame_source *source)
{
    uint64_t deadline = UINT64_MAX;
    while (source->wait) {
        const enum source_state state = source->wait(source->owner, 100 * MILLISECOND);
        if (state != SOURCE_PENDING)
            return state == SOURCE_READY ? NULL : "the renderer lost the device";
        if (deadline == UINT64_MAX && atomic_load(&capture->impatient))
            deadline = clock_deadline(capture_has_failed(capture) ? 0 : PATIENCE_SECONDS * SECOND);
        if (clock_now() >= deadline)
            return "the process is ending, and the work that this present waits for never finished";
    }
    return NULL;
}

/* Returns whether the item's picture has to be encoded. */
static bool choose_picture(struct capture *capture, struct item *item)
{
    struct shared_picture *fresh = take_picture(capture);
    item->shared = fresh;
    if (!fresh || !fresh->picture ||
        !picture_load(fresh->picture, &item->frame, item->source.pixels)) {
        item->fault = "out of memory";
        return false;
    }
    const bool repeats = capture->latest && picture_equal(fresh->picture, capture->latest->picture);
    pthread_mutex_lock(&capture->mutex);
    unshare_picture(capture, repeats ? fresh : capture->latest);
    capture->latest = item->shared = repeats ? capture->latest : fresh;
    item->shared->users++;
    pthread_mutex_unlock(&capture->mutex);
    log_line(LOG_DEBUG, "frame %" PRIu64 " %s", item->place.frame,
             repeats ? "equals the one before" : "is encoded");
    return !repeats;
}

static void take_in(struct capture *capture, struct item *item)
{
    item->fault = await_source(capture, &item->source);
    /* A repeated picture is done by the time the writer has passed the frame that started it. */
    if (!item->fault && item->source.pixels && choose_picture(capture, item))
        picture_start(item->shared->picture, capture->context->pool, mark_ready, item);
    else
        mark_ready(item);
}

static void *run_intake(void *argument)
{
    struct capture *capture = argument;
    pthread_mutex_lock(&capture->mutex);
    while (capture->taken_in < capture->added || !capture->ended) {
        if (capture->taken_in < capture->committed)
            capture->taken_in = capture->committed;
        if (capture->taken_in == capture->added) {
            if (!capture->ended)
                pthread_cond_wait(&capture->for_intake, &capture->mutex);
            continue;
        }
        struct item *item = &capture->queue[capture->taken_in++ % QUEUE_LIMIT];
        if (item->needs_intake) {
            pthread_mutex_unlock(&capture->mutex);
            take_in(capture, item);
            pthread_mutex_lock(&capture->mutex);
        }
    }
    pthread_mutex_unlock(&capture->mutex);
    return NULL;
}

static bool note_write(const struct capture *capture, bool written)
{
    if (!written)
        atomic_store(&capture->context->cannot_write, true);
    return written;
}

static bool write_frame(struct capture *capture, struct item *item, struct error *error)
{
    const struct picture_result *result =
        item->shared && !item->fault ? picture_result(item->shared->picture) : NULL;
    const char *fault = result ? result->fault : item->fault;
    if (fault)
        return error_set(error, "frame %" PRIu64 " of %s is lost: %s", item->place.frame,
                         capture->folder.path, fault);
    const char *extension = result ? capture->context->encoder->extension : NULL;
    char name[48];
    if (extension) {
        text_format(name, sizeof name, "%06" PRIu64 ".%s", item->place.frame, extension);
        if (!note_write(capture, surface_folder_put_file(&capture->folder, name, result->parts,
                                                         result->part_count, error)))
            return false;
        capture->written++;
    }
    capture->presented++;
    journal_frame(&item->line, item->place, &item->frame.hdr, extension ? name : NULL,
                  result ? &result->measured : NULL);
    return true;
}

static void write_item(struct capture *capture, struct item *item)
{
    struct error error;
    if ((!item->is_frame || write_frame(capture, item, &error)) &&
        note_write(capture, surface_folder_put_line(&capture->folder, &item->line, &error)))
        return;
    capture->writes_stopped = true;
    announce_failure(capture, error.text);
    buffer_clear(&item->line);
    journal_error(&item->line, error.text);
    (void)surface_folder_put_line(&capture->folder, &item->line, &error);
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
    struct capture *capture = argument;
    pthread_mutex_lock(&capture->mutex);
    while (capture->committed < capture->added || !capture->ended) {
        struct item *item = &capture->queue[capture->committed % QUEUE_LIMIT];
        if (capture->committed == capture->added || !item->ready) {
            pthread_cond_wait(&capture->for_writer, &capture->mutex);
            continue;
        }
        pthread_mutex_unlock(&capture->mutex);
        if (!capture->writes_stopped)
            write_item(capture, item);
        release_item(item);
        pthread_mutex_lock(&capture->mutex);
        unshare_picture(capture, item->shared);
        capture->committed++;
        thread_announce_change(&capture->progress);
    }
    pthread_mutex_unlock(&capture->mutex);
    if (!capture_has_failed(capture)) {
        struct item end = {0};
        journal_end(&end.line, capture->presented, capture->written);
        write_item(capture, &end);
        release_item(&end);
    }
    return NULL;
}

/* The application's threads take the mutex by these two. */
static void enter(struct capture *capture, sigset_t *signals)
{
    thread_hold_signals(signals);
    pthread_mutex_lock(&capture->mutex);
}

static void leave(struct capture *capture, const sigset_t *signals)
{
    pthread_mutex_unlock(&capture->mutex);
    thread_release_signals(signals);
}

/* Like a wait on a condition, but signals get through. */
static void await_progress(struct capture *capture, sigset_t *signals, uint64_t deadline)
{
    const uint32_t seen = atomic_load(&capture->progress);
    leave(capture, signals);
    thread_await_change(&capture->progress, seen, deadline);
    enter(capture, signals);
}

static void add(struct capture *capture, struct item *item)
{
    item->capture = capture;
    item->needs_intake = item->source.wait || item->source.pixels;
    item->ready = !item->needs_intake;
    sigset_t signals;
    enter(capture, &signals);
    while (capture->added - capture->committed == QUEUE_LIMIT && !capture->ended)
        await_progress(capture, &signals, UINT64_MAX);
    const bool accepted = !capture->ended;
    if (accepted) {
        capture->queue[capture->added++ % QUEUE_LIMIT] = *item;
        pthread_cond_signal(item->ready ? &capture->for_writer : &capture->for_intake);
    }
    leave(capture, &signals);
    if (!accepted) {
        await_source(capture, &item->source);
        release_item(item);
    }
}

void capture_add_line(struct capture *capture, struct buffer *line)
{
    add(capture, &(struct item){.line = *line});
    *line = (struct buffer){0};
}

void capture_add_frame(struct capture *capture, struct journal_place place, struct frame *frame,
                       const struct frame_source *source)
{
    add(capture,
        &(struct item){.is_frame = true, .place = place, .frame = *frame, .source = *source});
    frame->hdr = (struct hdr_state){0};
}

struct capture *capture_open(struct capture_context *context, const struct journal_surface *surface,
                             struct error *error)
{
    struct capture *capture = calloc(1, sizeof *capture);
    if (!capture) {
        error_no_memory(error);
        return NULL;
    }
    capture->context = context;
    pthread_mutex_init(&capture->mutex, NULL);
    pthread_cond_init(&capture->for_intake, NULL);
    pthread_cond_init(&capture->for_writer, NULL);
    if (surface_folder_claim(&capture->folder, context->settings->output, error)) {
        run_channel_send(context->channel, capture->folder.number);
        log_line(LOG_INFO, "capturing to %s", capture->folder.path);
        capture->has_intake = thread_start(&capture->intake, "hdrsink-intake", run_intake, capture);
        capture->has_writer = capture->has_intake &&
                              thread_start(&capture->writer, "hdrsink-write", run_writer, capture);
        if (!capture->has_writer)
            error_set(error, "cannot start a thread");
    }
    if (!capture->has_writer) {
        capture_destroy(capture);
        return NULL;
    }
    struct buffer line = {0};
    journal_surface(&line, surface);
    capture_add_line(capture, &line);
    return capture;
}

void capture_end(struct capture *capture)
{
    pthread_mutex_lock(&capture->mutex);
    const bool first = !capture->ended;
    capture->ended = true;
    pthread_cond_signal(&capture->for_intake);
    pthread_cond_signal(&capture->for_writer);
    thread_announce_change(&capture->progress);
    pthread_mutex_unlock(&capture->mutex);
    if (first && capture->has_intake)
        pthread_join(capture->intake, NULL);
    if (first && capture->has_writer)
        pthread_join(capture->writer, NULL);
}

void capture_destroy(struct capture *capture)
{
    if (!capture)
        return;
    capture_end(capture);
    unshare_picture(capture, capture->latest);
    while (capture->spares) {
        struct shared_picture *shared = capture->spares;
        capture->spares = shared->next_spare;
        picture_destroy(shared->picture);
        free(shared);
    }
    surface_folder_close(&capture->folder);
    pthread_cond_destroy(&capture->for_writer);
    pthread_cond_destroy(&capture->for_intake);
    pthread_mutex_destroy(&capture->mutex);
    free(capture);
}

uint64_t capture_position(struct capture *capture)
{
    return atomic_load(&capture->added);
}

bool capture_flush(struct capture *capture, uint64_t deadline)
{
    return capture_flush_to(capture, capture_position(capture), deadline);
}

bool capture_flush_to(struct capture *capture, uint64_t goal, uint64_t deadline)
{
    sigset_t signals;
    enter(capture, &signals);
    while (capture->committed < goal && clock_now() < deadline)
        await_progress(capture, &signals, deadline);
    const bool in_time = capture->committed >= goal;
    leave(capture, &signals);
    return in_time;
}

void capture_lose_patience(struct capture *capture)
{
    atomic_store(&capture->impatient, true);
}

void capture_fail(struct capture *capture, const char *cause)
{
    struct buffer line = {0};
    if (announce_failure(capture, cause)) {
        journal_error(&line, cause);
        capture_add_line(capture, &line);
    }
}

bool capture_has_failed(const struct capture *capture)
{
    return atomic_load(&capture->failed);
}
