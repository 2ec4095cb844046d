#include "encoders/queue/recorder.h"

#include <dlfcn.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/base/thread.h"
#include "encoders/queue/encoder_list.h"
#include "encoders/queue/host_exit.h"

enum { STATUS_CAPTURE_FAILED = 125 };

struct recorder {
    struct frame_queue_context context;
    struct run_link link;
    struct pool *idle; /* for host_exit_is_stuck */
    void *module;
    bool open_failed;
    struct recorder *next;
};

struct open_queue {
    struct frame_queue *queue;
    struct open_queue *next;
};

/* The mutex is recursive because a signal handler of the host may call exit while we wait. */
static struct process {
    pthread_mutex_t mutex; /* guards this group, and each recorder's pools and `open_failed` */
    struct recorder *recorders;
    struct open_queue *queues;
    bool closed_a_failure, stopping, has_ended;

    atomic_bool exiting;
    atomic_uint_least64_t presents, counted;
} process = {.mutex = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP};

/* A child of fork has none of our threads, and the queues stay its parent's. */
static void forget_parent(void)
{
    for (struct recorder *recorder = process.recorders; recorder; recorder = recorder->next)
        run_link_close(&recorder->link);
    process = (struct process){.mutex = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP};
}

static void flush_all(void)
{
    /* The host's own exit handlers may still present; those frames are written at once. */
    atomic_store(&process.exiting, true);
    pthread_mutex_lock(&process.mutex);
    for (struct open_queue *open = process.queues; open; open = open->next)
        frame_queue_lose_patience(open->queue);
    for (struct open_queue *open = process.queues; open; open = open->next)
        frame_queue_flush(open->queue, UINT64_MAX);
    pthread_mutex_unlock(&process.mutex);
}

/* Where exit can go no further, this does what is left of it that matters. */
static void on_host_exit(void *unused, int status)
{
    (void)unused;
    pthread_mutex_lock(&process.mutex);
    const struct recorder *recorder = process.recorders;
    while (recorder && !recorder->idle)
        recorder = recorder->next;
    if (recorder && !process.has_ended && host_exit_is_stuck(recorder->idle)) {
        /* Our threads may need that lock too. */
        const uint64_t deadline = clock_deadline(10 * SECOND);
        for (struct open_queue *open = process.queues; open; open = open->next)
            frame_queue_close(open->queue, deadline);
        log_line(LOG_WARN, "a signal handler called exit from within malloc, where it would hang; "
                           "the remaining exit handlers are skipped");
        fflush(NULL);
        _exit(status);
    }
    pthread_mutex_unlock(&process.mutex);
    flush_all();
}

/* Frees nothing, since the host's other threads may still be in the driver. */
static bool end_all(void)
{
    flush_all();
    pthread_mutex_lock(&process.mutex);
    process.has_ended = true;
    bool complete = !process.closed_a_failure;
    for (struct open_queue *open = process.queues; open; open = open->next) {
        frame_queue_end(open->queue);
        complete = complete && !frame_queue_has_failed(open->queue);
    }
    for (struct recorder *recorder = process.recorders; recorder; recorder = recorder->next) {
        if (recorder->context.pool)
            pool_stop(recorder->context.pool);
        if (recorder->idle)
            pool_stop(recorder->idle);
    }
    pthread_mutex_unlock(&process.mutex);
    return complete;
}

__attribute__((destructor)) static void end_at_unload(void)
{
    end_all();
}

static void watch_forks(void)
{
    pthread_atfork(NULL, NULL, forget_parent);
}

struct recorder *recorder_create(const struct settings *settings, struct error *error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, watch_forks);
    struct recorder *recorder = calloc(1, sizeof *recorder);
    if (!recorder) {
        error_no_memory(error);
        return NULL;
    }
    run_link_open(&recorder->link);
    recorder->context.link = &recorder->link;
    recorder->context.settings = settings;
    recorder->context.encoder = encoder_load(settings->format, &recorder->module, error);
    if (!recorder->context.encoder) {
        recorder_destroy(recorder);
        return NULL;
    }
    pthread_mutex_lock(&process.mutex);
    recorder->next = process.recorders;
    process.recorders = recorder;
    pthread_mutex_unlock(&process.mutex);
    return recorder;
}

void recorder_destroy(struct recorder *recorder)
{
    if (!recorder)
        return;
    pthread_mutex_lock(&process.mutex);
    struct recorder **link = &process.recorders;
    while (*link && *link != recorder)
        link = &(*link)->next;
    if (*link)
        *link = recorder->next;
    pthread_mutex_unlock(&process.mutex);
    pool_destroy(recorder->context.pool);
    pool_destroy(recorder->idle);
    if (recorder->module)
        dlclose(recorder->module);
    run_link_close(&recorder->link);
    free(recorder);
}

struct run_link *recorder_link(struct recorder *recorder)
{
    return &recorder->link;
}

void recorder_note_stage(struct recorder *recorder, enum run_stage stage)
{
    run_link_tell(&recorder->link, (struct run_message){RUN_STAGE, 0, stage});
}

uint64_t recorder_run_count(struct recorder *recorder, bool adds_one)
{
    uint64_t count = 0;
    if (run_link_ask(&recorder->link, (struct run_message){adds_one ? RUN_COUNT : RUN_PEEK},
                     &count))
        atomic_store(&process.counted, count);
    else
        count = atomic_fetch_add(&process.counted, adds_one) + adds_one;
    return count;
}

struct frame_queue *recorder_open_queue(struct recorder *recorder,
                                        const struct journal_surface *surface)
{
    /* An application that meets a lost surface with a new one would fill a full disk with folders.
     * The cause has been logged. */
    if (atomic_load(&recorder->context.cannot_write))
        return NULL;
    struct error error = {"out of memory or threads"};
    struct open_queue *open = malloc(sizeof *open);
    struct frame_queue *queue = NULL;
    pthread_mutex_lock(&process.mutex);
    /* Another thread has reached `stop-after`, and a queue begun now would have no end. */
    while (process.stopping) {
        pthread_mutex_unlock(&process.mutex);
        pause();
        pthread_mutex_lock(&process.mutex);
    }
    if (!recorder->context.pool)
        recorder->context.pool = pool_create(recorder->context.settings->threads);
    if (!recorder->idle)
        recorder->idle = pool_create(1);
    if (open && recorder->context.pool)
        queue = frame_queue_open(&recorder->context, surface, &error);
    if (queue) {
        *open = (struct open_queue){queue, process.queues};
        process.queues = open;
        host_exit_call(on_host_exit);
    } else {
        free(open);
        if (!recorder->open_failed)
            log_line(LOG_ERROR, "%s", error.text);
        recorder->open_failed = true;
        run_link_tell(&recorder->link, (struct run_message){RUN_FAILED, RUN_NO_SURFACE});
    }
    pthread_mutex_unlock(&process.mutex);
    return queue;
}

void recorder_close_queue(struct frame_queue *queue)
{
    if (!queue)
        return;
    pthread_mutex_lock(&process.mutex);
    struct open_queue **link = &process.queues;
    while (*link && (*link)->queue != queue)
        link = &(*link)->next;
    struct open_queue *open = *link;
    if (open) {
        *link = open->next;
        frame_queue_end(queue);
        process.closed_a_failure |= frame_queue_has_failed(queue);
        frame_queue_destroy(queue);
        free(open);
    }
    pthread_mutex_unlock(&process.mutex);
}

bool recorder_after_present(const struct recorder *recorder, struct frame_queue *queue)
{
    const uint64_t presents = atomic_fetch_add(&process.presents, 1) + 1;
    const bool is_due = recorder->context.settings->sync || atomic_load(&process.exiting);
    if (is_due)
        frame_queue_flush(queue, UINT64_MAX);
    /* Exit handlers run newest first, and ours needs the renderer alive. Its shader compiler adds
     * handlers as it first works, so ours is renewed after the first frame and now and then. */
    if (presents == 1)
        frame_queue_flush(queue, clock_deadline(SECOND));
    if ((presents & (presents - 1)) == 0)
        host_exit_call(on_host_exit);
    return !is_due || !frame_queue_has_failed(queue);
}

void recorder_stop_process(struct recorder *recorder, bool has_failed)
{
    const struct settings *settings = recorder->context.settings;
    pthread_mutex_lock(&process.mutex);
    process.stopping = true;
    pthread_mutex_unlock(&process.mutex);
    const bool complete = end_all() && !has_failed;
    /* The host is in mid-frame, perhaps on several threads, so its exit handlers are not safe to
     * run. Its buffered output is still its own, and is written. */
    fcloseall();
    if (settings->counts_by_run || settings->settle > 0)
        run_link_tell(&recorder->link, (struct run_message){RUN_STOP});
    _exit(complete ? EXIT_SUCCESS : STATUS_CAPTURE_FAILED);
}
