#include "tools/goldens/pipeline.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/thread.h"
#include "core/settings/settings.h"
#include "encoders/queue/pool.h"
#include "tools/cli/terminal.h"
#include "tools/difference/measuring.h"
#include "tools/goldens/diff_picture.h"

enum { JOB_LIMIT = 16, BAR_WIDTH = 30 };

/* Each step is a batch, whose last task starts the next step. */
struct job {
    struct pipeline *pipeline;
    struct comparison comparison;
    struct pipeline_wish wish;
    struct buffer product;
    struct pool_batch batch;
    bool done;
};

struct pipeline {
    const struct pairing *pairing;
    const struct criteria *criteria;
    bool draws_diffs;
    struct tables *tables;
    struct pool *pool;
    pipeline_wisher *wisher;
    void *wisher_context;
    pthread_mutex_t mutex;
    pthread_cond_t job_done;
    size_t started, returned;
    uint64_t progress_due;
    size_t job_count;
    struct job jobs[];
};

static void submit(struct job *job, uint32_t count,
                   void (*run)(void *context, uint32_t index, struct buffer *scratch),
                   void (*done)(void *context))
{
    job->batch = (struct pool_batch){.count = count, .run = run, .done = done, .context = job};
    pool_submit(job->pipeline->pool, &job->batch);
}

static void conclude(void *context)
{
    struct job *job = context;
    struct pipeline *pipeline = job->pipeline;
    struct comparison *comparison = &job->comparison;
    comparison_judge(comparison);
    if (job->wish.levels)
        comparison_measure_levels(comparison);
    if (comparison->status == FRAME_SAME
            ? job->wish.visits_forgiven && comparison->summary.forgiven > 0
            : job->wish.visits_failed && comparison->summary.max >= job->wish.least_delta_e)
        job->wish.visit(comparison, pipeline->tables, &job->product);
    if (pipeline->draws_diffs)
        diff_picture_draw(comparison, pipeline->tables);
    comparison_release_pixels(comparison);
    pthread_mutex_lock(&pipeline->mutex);
    job->done = true;
    pthread_cond_signal(&pipeline->job_done);
    pthread_mutex_unlock(&pipeline->mutex);
}

static void measure_band(void *context, uint32_t band, struct buffer *scratch)
{
    struct job *job = context;
    measuring_do_band(&job->comparison.difference, band, scratch);
}

static void after_decoding(void *context)
{
    struct job *job = context;
    if (comparison_begin(&job->comparison, job->pipeline->tables))
        submit(job, measuring_band_count(&job->comparison.difference), measure_band, conclude);
    else
        conclude(job);
}

static void decode_side(void *context, uint32_t side, struct buffer *scratch)
{
    (void)scratch;
    comparison_decode(&((struct job *)context)->comparison, (enum side)side);
}

static void after_reading(void *context)
{
    struct job *job = context;
    const bool shown_anyway = job->wish.visits_failed && job->wish.least_delta_e == 0;
    const bool identical = !comparison_needs_decoding(&job->comparison);
    if (identical ? job->wish.levels : job->comparison.status != FRAME_MISSING || shown_anyway)
        submit(job, SIDE_COUNT, decode_side, after_decoding);
    else
        conclude(job);
}

static void read_side(void *context, uint32_t side, struct buffer *scratch)
{
    (void)scratch;
    comparison_read(&((struct job *)context)->comparison, (enum side)side);
}

static bool parse_threads(const struct arguments *arguments, uint32_t *threads, struct error *error)
{
    const char *text = arguments_value(arguments, "threads");
    uint64_t count = 0;
    if (!text || span_is(span_of(text), "auto"))
        count = settings_cpu_count();
    else if (!span_to_uint(span_of(text), 10, THREAD_LIMIT, &count) || count == 0)
        return error_set(error, "--threads %s: expected 1 to %d, or auto", text, THREAD_LIMIT);
    *threads = (uint32_t)count;
    return true;
}

static bool parse_simd(const struct arguments *arguments, bool *vector, struct error *error)
{
    const char *text = arguments_value(arguments, "simd");
    *vector = !text || span_is(span_of(text), "auto");
    return *vector || span_is(span_of(text), "off") ||
           error_set(error, "--simd %s: expected auto or off", text);
}

struct pipeline *pipeline_create(const struct pairing *pairing, const struct criteria *criteria,
                                 const struct arguments *arguments, struct error *error)
{
    uint32_t threads = 0;
    bool vector = true;
    if (!parse_threads(arguments, &threads, error) || !parse_simd(arguments, &vector, error))
        return NULL;
    const size_t job_count = threads < JOB_LIMIT ? threads + 1 : JOB_LIMIT;
    struct pipeline *pipeline = calloc(1, sizeof *pipeline + job_count * sizeof(struct job));
    if (!pipeline) {
        error_no_memory(error);
        return NULL;
    }
    pipeline->pairing = pairing;
    pipeline->criteria = criteria;
    pipeline->draws_diffs = arguments_has(arguments, "diff");
    pipeline->job_count = job_count;
    pthread_mutex_init(&pipeline->mutex, NULL);
    pthread_cond_init(&pipeline->job_done, NULL);
    pipeline->tables = tables_create(vector);
    pipeline->pool = pool_create(threads);
    if (pipeline->tables && pipeline->pool)
        return pipeline;
    error_set(error, "out of memory or threads");
    pipeline_destroy(pipeline);
    return NULL;
}

static struct job *wait_for(struct pipeline *pipeline, size_t index)
{
    struct job *job = &pipeline->jobs[index % pipeline->job_count];
    pthread_mutex_lock(&pipeline->mutex);
    while (!job->done)
        pthread_cond_wait(&pipeline->job_done, &pipeline->mutex);
    pthread_mutex_unlock(&pipeline->mutex);
    return job;
}

static void finish_job(struct job *job)
{
    comparison_finish(&job->comparison);
    buffer_finish(&job->product);
}

void pipeline_destroy(struct pipeline *pipeline)
{
    if (!pipeline)
        return;
    while (pipeline->returned < pipeline->started)
        wait_for(pipeline, pipeline->returned++);
    pool_destroy(pipeline->pool);
    for (size_t i = 0; i < pipeline->job_count; i++)
        finish_job(&pipeline->jobs[i]);
    tables_destroy(pipeline->tables);
    pthread_cond_destroy(&pipeline->job_done);
    pthread_mutex_destroy(&pipeline->mutex);
    free(pipeline);
    terminal_progress_clear();
}

void pipeline_set_wisher(struct pipeline *pipeline, pipeline_wisher *wisher, void *context)
{
    pipeline->wisher = wisher;
    pipeline->wisher_context = context;
}

static void start_next(struct pipeline *pipeline)
{
    const size_t index = pipeline->started++;
    struct job *job = &pipeline->jobs[index % pipeline->job_count];
    finish_job(job);
    job->pipeline = pipeline;
    if (pipeline->wisher)
        job->wish = pipeline->wisher(pipeline->wisher_context, index);
    job->done = job->wish.skip;
    comparison_init(&job->comparison, pipeline->pairing, &pipeline->pairing->pairs[index],
                    pipeline->criteria);
    if (!job->wish.skip)
        submit(job, SIDE_COUNT, read_side, after_reading);
}

static void show_progress(struct pipeline *pipeline)
{
    const size_t total = pipeline->pairing->count;
    if (total < 2 || clock_now() < pipeline->progress_due)
        return;
    char bar[BAR_WIDTH];
    memset(bar, '.', sizeof bar);
    memset(bar, '#', BAR_WIDTH * pipeline->returned / total);
    terminal_progress("[%.*s] %zu of %zu frames", BAR_WIDTH, bar, pipeline->returned, total);
    pipeline->progress_due = clock_deadline(20 * MILLISECOND);
}

const struct comparison *pipeline_next(struct pipeline *pipeline, const struct buffer **product)
{
    while (pipeline->started < pipeline->pairing->count &&
           pipeline->started - pipeline->returned < pipeline->job_count)
        start_next(pipeline);
    if (pipeline->returned == pipeline->started) {
        terminal_progress_clear();
        return NULL;
    }
    show_progress(pipeline);
    const struct job *job = wait_for(pipeline, pipeline->returned++);
    *product = &job->product;
    return &job->comparison;
}
