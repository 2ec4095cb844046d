#include "encoders/queue/recorder.h"

#include <dlfcn.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/base/thread.h"

enum { STATUS_CAPTURE_FAILED = 125 };

struct sink {
    struct capture_context context;
    void *module;
    bool open_failed;
    struct sink *next;
};

struct open_capture {
    struct capture *capture;
    struct open_capture *next;
};

/* The mutex is recursive because a signal handler of the host may call exit while we wait. */
static struct process {
    pthread_mutex_t mutex; /* guards this group, and each sink's pool and `open_failed` */
    struct sink *sinks;
    struct open_capture *captures;
    bool closed_a_failure, stopping;

    atomic_bool exiting;
    atomic_uint_least64_t presents;
} process = {.mutex = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP};

/* A child of fork has none of our threads, and the captures stay its parent's. */
static void forget_parent(void)
{
    process = (struct process){.mutex = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP};
}

static void flush_at_exit(void)
{
    /* The host's own exit handlers may still present; those frames are written at once. */
    atomic_store(&process.exiting, true);
    pthread_mutex_lock(&process.mutex);
    for (struct open_capture *open = process.captures; open; open = open->next)
        capture_lose_patience(open->capture);
    for (struct open_capture *open = process.captures; open; open = open->next)
        capture_flush(open->capture, UINT64_MAX);
    pthread_mutex_unlock(&process.mutex);
}

/* Frees nothing, since the host's other threads may still be in the driver. */
static bool end_all(void)
{
    flush_at_exit();
    pthread_mutex_lock(&process.mutex);
    bool complete = !process.closed_a_failure;
    for (struct open_capture *open = process.captures; open; open = open->next) {
        capture_end(open->capture);
        complete = complete && !capture_has_failed(open->capture);
    }
    for (struct sink *sink = process.sinks; sink; sink = sink->next)
        if (sink->context.pool)
            pool_stop(sink->context.pool);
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

struct sink *sink_create(const struct settings *settings, struct error *error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, watch_forks);
    struct sink *sink = calloc(1, sizeof *sink);
    if (!sink) {
        error_no_memory(error);
        return NULL;
    }
    const char *channel = secure_getenv(RUN_CHANNEL_VARIABLE);
    text_format(sink->context.channel, sizeof sink->context.channel, "%s", channel ? channel : "");
    sink->context.settings = settings;
    sink->context.encoder = encoder_load(settings->format, &sink->module, error);
    if (!sink->context.encoder) {
        sink_destroy(sink);
        return NULL;
    }
    pthread_mutex_lock(&process.mutex);
    sink->next = process.sinks;
    process.sinks = sink;
    pthread_mutex_unlock(&process.mutex);
    return sink;
}

void sink_destroy(struct sink *sink)
{
    if (!sink)
        return;
    pthread_mutex_lock(&process.mutex);
    struct sink **link = &process.sinks;
    while (*link && *link != sink)
        link = &(*link)->next;
    if (*link)
        *link = sink->next;
    pthread_mutex_unlock(&process.mutex);
    pool_destroy(sink->context.pool);
    if (sink->module)
        dlclose(sink->module);
    free(sink);
}

struct capture *sink_open_capture(struct sink *sink, const struct journal_surface *surface)
{
    /* An application that meets a lost surface with a new one would fill a full disk with folders.
     * The cause has been logged. */
    if (atomic_load(&sink->context.cannot_write))
        return NULL;
    struct error error = {"out of memory or threads"};
    struct open_capture *open = malloc(sizeof *open);
    struct capture *capture = NULL;
    pthread_mutex_lock(&process.mutex);
    /* Another thread has reached `stop-after`, and a capture begun now would have no end. */
    while (process.stopping) {
        pthread_mutex_unlock(&process.mutex);
        pause();
        pthread_mutex_lock(&process.mutex);
    }
    if (!sink->context.pool)
        sink->context.pool = pool_create(sink->context.settings->threads);
    if (open && sink->context.pool)
        capture = capture_open(&sink->context, surface, &error);
    if (capture) {
        *open = (struct open_capture){capture, process.captures};
        process.captures = open;
        atexit(flush_at_exit);
    } else {
        free(open);
        if (!sink->open_failed)
            log_line(LOG_ERROR, "%s", error.text);
        sink->open_failed = true;
        run_channel_send(sink->context.channel, RUN_CHANNEL_FAILED);
    }
    pthread_mutex_unlock(&process.mutex);
    return capture;
}

void sink_close_capture(struct capture *capture)
{
    if (!capture)
        return;
    pthread_mutex_lock(&process.mutex);
    struct open_capture **link = &process.captures;
    while (*link && (*link)->capture != capture)
        link = &(*link)->next;
    struct open_capture *open = *link;
    if (open) {
        *link = open->next;
        capture_end(capture);
        process.closed_a_failure |= capture_has_failed(capture);
        capture_destroy(capture);
        free(open);
    }
    pthread_mutex_unlock(&process.mutex);
}

bool sink_after_present(const struct sink *sink, struct capture *capture)
{
    const uint64_t presents = atomic_fetch_add(&process.presents, 1) + 1;
    const bool is_due = sink->context.settings->sync || atomic_load(&process.exiting);
    if (is_due)
        capture_flush(capture, UINT64_MAX);
    /* Exit handlers run newest first, and ours needs the renderer alive. Its shader compiler adds
     * handlers as it first works, so ours is renewed after the first frame and now and then. */
    if (presents == 1)
        capture_flush(capture, clock_deadline(SECOND));
    if ((presents & (presents - 1)) == 0)
        atexit(flush_at_exit);
    return !is_due || !capture_has_failed(capture);
}

void sink_stop_process(void)
{
    pthread_mutex_lock(&process.mutex);
    process.stopping = true;
    pthread_mutex_unlock(&process.mutex);
    const bool complete = end_all();
    /* The host is in mid-frame, perhaps on several threads, so its exit handlers are not safe to
     * run. Its buffered output is still its own, and is written. */
    fcloseall();
    _exit(complete ? EXIT_SUCCESS : STATUS_CAPTURE_FAILED);
}
