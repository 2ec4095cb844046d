#include "encoders/queue/encode_job.h"

#include <stdlib.h>
#include <string.h>

#include "core/color/kernel_choice.h"
#include "core/frame/code_survey.h"
#include "encoders/queue/shared_band.h"

/* A band's samples fit a core's second-level cache. */
enum { BAND_PIXELS = 64 * 1920 };

struct encode_job {
    const struct encoder *encoder;
    struct kernels kernels;
    struct converter *converter;
    struct file_draft draft;
    struct shared_band **shared; /* these own the bytes of the draft's bands */
    struct buffer work;
    bool bands_stand_alone;
    struct iovec *parts;

    /* With the JSON and the hashes of the bands, these decide the file. */
    struct extent extent;
    struct signal_meaning meaning;

    struct pool_batch batch;
    void (*done)(void *context);
    void *context;
    struct encode_job_result result;
    struct error error;
};

struct encode_job *encode_job_create(const struct encoder *encoder, const struct settings *settings)
{
    struct encode_job *job = calloc(1, sizeof *job);
    if (!job)
        return NULL;
    job->encoder = encoder;
    job->draft.settings = settings;
    kernels_choose(&job->kernels, cpu_level(settings->simd));
    return job;
}

static void free_bands(struct encode_job *job)
{
    struct file_draft *draft = &job->draft;
    for (uint32_t i = 0; i < draft->band_count; i++)
        shared_band_drop(job->shared[i]);
    free(job->shared);
    free(draft->bands);
    free(job->parts);
    draft->band_count = 0;
}

void encode_job_destroy(struct encode_job *job)
{
    if (!job)
        return;
    free_bands(job);
    buffer_finish(&job->draft.json);
    buffer_finish(&job->draft.head);
    buffer_finish(&job->draft.tail);
    buffer_finish(&job->work);
    converter_destroy(job->converter);
    free(job);
}

static bool cut_bands(struct encode_job *job)
{
    struct file_draft *draft = &job->draft;
    const struct extent extent = draft->frame->extent;
    const size_t stride = (size_t)extent.width * pixel_formats[draft->frame->format.format].size;
    const uint32_t rows = BAND_PIXELS / extent.width;
    const uint32_t count = (extent.height + rows - 1) / rows;
    if (count != draft->band_count) {
        free_bands(job);
        job->shared = calloc(count, sizeof(struct shared_band *));
        draft->bands = calloc(count, sizeof *draft->bands);
        job->parts = calloc(count + 2, sizeof *job->parts);
        if (!job->shared || !draft->bands || !job->parts)
            return false;
        draft->band_count = count;
    }
    for (uint32_t i = 0, first = 0; i < count; i++, first += rows) {
        const uint32_t row_count = extent.height - first < rows ? extent.height - first : rows;
        const struct pixel_hash hash = pixel_hash_of(draft->pixels + first * stride,
                                                     row_count * stride, draft->settings->simd);
        if (!shared_band_renew(&job->shared[i], first, row_count, hash))
            return false;
    }
    return true;
}

bool encode_job_load(struct encode_job *job, const struct frame_info *frame, const uint8_t *pixels)
{
    struct file_draft *draft = &job->draft;
    if (!job->converter || !converter_suits(job->converter, frame)) {
        converter_destroy(job->converter);
        job->converter = converter_create(frame, draft->settings->keep_source, &job->kernels);
    }
    draft->frame = frame;
    draft->converter = job->converter;
    draft->pixels = pixels;
    if (!job->converter || !cut_bands(job))
        return false;
    buffer_clear(&draft->head);
    buffer_clear(&draft->tail);
    buffer_clear(&draft->json);
    frame_info_write_json(&draft->json, frame);
    buffer_clear(&job->work);
    const size_t work_size = job->encoder->work_size ? job->encoder->work_size(draft) : 0;
    draft->work = buffer_reserve(&job->work, work_size);
    job->bands_stand_alone = work_size == 0;
    job->extent = frame->extent;
    job->meaning = frame->meaning;
    return draft->work && !draft->json.failed;
}

static bool has_band_of(const struct encode_job *job, const struct encode_job *other,
                        uint32_t index)
{
    return pixel_hash_equal(job->shared[index]->hash, other->shared[index]->hash);
}

bool encode_job_equal(const struct encode_job *job, const struct encode_job *other)
{
    const struct buffer *json = &job->draft.json;
    const struct buffer *other_json = &other->draft.json;
    bool equal = extent_equal(job->extent, other->extent) &&
                 signal_meaning_equal(&job->meaning, &other->meaning) &&
                 json->size == other_json->size &&
                 memcmp(json->data, other_json->data, json->size) == 0;
    for (uint32_t i = 0; equal && i < job->draft.band_count; i++)
        equal = has_band_of(job, other, i);
    return equal;
}

uint32_t encode_job_share_bands(struct encode_job *job, const struct encode_job *other)
{
    uint32_t count = 0;
    if (!job->bands_stand_alone || !extent_equal(job->extent, other->extent) ||
        !converter_suits(other->converter, job->draft.frame))
        return 0;
    for (uint32_t i = 0; i < job->draft.band_count; i++) {
        if (has_band_of(job, other, i)) {
            shared_band_take(&job->shared[i], other->shared[i]);
            count++;
        }
    }
    return count;
}

static void encode_band(void *context, uint32_t index, struct buffer *scratch)
{
    const struct encode_job *job = context;
    job->draft.bands[index] =
        shared_band_encode(job->shared[index], job->encoder, &job->draft, scratch);
}

static struct iovec part_of(const struct buffer *buffer)
{
    return (struct iovec){buffer->data, buffer->size};
}

static bool assemble(struct encode_job *job, struct error *error)
{
    struct file_draft *draft = &job->draft;
    struct tally total = {0};
    for (uint32_t i = 0; i < draft->band_count; i++) {
        if (draft->bands[i].bytes.failed)
            return error_no_memory(error);
        tally_merge(&total, &draft->bands[i].tally);
        job->parts[i + 1] = part_of(&draft->bands[i].bytes);
    }
    if (job->encoder->finish && !job->encoder->finish(draft, error))
        return false;
    if (draft->head.failed || draft->tail.failed)
        return error_no_memory(error);
    job->parts[0] = part_of(&draft->head);
    job->parts[draft->band_count + 1] = part_of(&draft->tail);
    job->result = (struct encode_job_result){
        .measured = tally_result(&total, (uint64_t)job->extent.width * job->extent.height),
        .parts = job->parts,
        .part_count = draft->band_count + 2,
    };
    job->result.measured.codes = code_survey_take(draft->frame, draft->pixels);
    return true;
}

static void finish(void *context)
{
    struct encode_job *job = context;
    if (!assemble(job, &job->error))
        job->result = (struct encode_job_result){.fault = job->error.text};
    job->done(job->context);
}

void encode_job_start(struct encode_job *job, struct pool *pool, void (*done)(void *context),
                      void *context)
{
    job->done = done;
    job->context = context;
    job->batch = (struct pool_batch){
        .count = job->draft.band_count, .run = encode_band, .done = finish, .context = job};
    pool_submit(pool, &job->batch);
}

const struct encode_job_result *encode_job_result(const struct encode_job *job)
{
    return &job->result;
}
