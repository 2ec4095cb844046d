#include "encoders/queue/encode_job.h"

#include <stdlib.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

/* A band's samples fit a core's second-level cache. */
enum { BAND_PIXELS = 64 * 1920 };

struct picture {
    const struct encoder *encoder;
    struct kernels kernels;
    struct converter *converter;
    struct encoding encoding;
    struct buffer work;
    struct iovec *parts;

    /* With the JSON, these decide the file. */
    struct extent extent;
    struct signal_meaning meaning;
    XXH128_hash_t hash;

    struct pool_batch batch;
    void (*done)(void *context);
    void *context;
    struct picture_result result;
    struct error error;
};

struct picture *picture_create(const struct encoder *encoder, const struct settings *settings)
{
    struct picture *picture = calloc(1, sizeof *picture);
    if (!picture)
        return NULL;
    picture->encoder = encoder;
    picture->encoding.settings = settings;
    kernels_init(&picture->kernels, settings->simd);
    return picture;
}

static void free_bands(struct picture *picture)
{
    struct encoding *encoding = &picture->encoding;
    for (uint32_t i = 0; i < encoding->band_count; i++)
        buffer_finish(&encoding->bands[i].bytes);
    free(encoding->bands);
    free(picture->parts);
    encoding->band_count = 0;
}

void picture_destroy(struct picture *picture)
{
    if (!picture)
        return;
    free_bands(picture);
    buffer_finish(&picture->encoding.json);
    buffer_finish(&picture->encoding.head);
    buffer_finish(&picture->encoding.tail);
    buffer_finish(&picture->work);
    converter_destroy(picture->converter);
    free(picture);
}

static bool cut_bands(struct picture *picture, struct extent extent)
{
    struct encoding *encoding = &picture->encoding;
    const uint32_t rows = BAND_PIXELS / extent.width;
    const uint32_t count = (extent.height + rows - 1) / rows;
    if (count != encoding->band_count) {
        free_bands(picture);
        encoding->bands = calloc(count, sizeof *encoding->bands);
        picture->parts = calloc(count + 2, sizeof *picture->parts);
        if (!encoding->bands || !picture->parts)
            return false;
        encoding->band_count = count;
    }
    for (uint32_t i = 0; i < count; i++) {
        struct band *band = &encoding->bands[i];
        const uint32_t left = extent.height - i * rows;
        *band = (struct band){i * rows, left < rows ? left : rows, .bytes = band->bytes};
        buffer_clear(&band->bytes);
    }
    return true;
}

bool picture_load(struct picture *picture, const struct frame *frame, const uint8_t *pixels)
{
    struct encoding *encoding = &picture->encoding;
    if (!picture->converter || !converter_suits(picture->converter, frame)) {
        converter_destroy(picture->converter);
        picture->converter =
            converter_create(frame, encoding->settings->keep_source, &picture->kernels);
    }
    if (!picture->converter || !cut_bands(picture, frame->extent))
        return false;
    encoding->frame = frame;
    encoding->converter = picture->converter;
    encoding->pixels = pixels;
    buffer_clear(&encoding->head);
    buffer_clear(&encoding->tail);
    buffer_clear(&encoding->json);
    frame_write_json(&encoding->json, frame);
    buffer_clear(&picture->work);
    encoding->work = buffer_reserve(
        &picture->work, picture->encoder->work_size ? picture->encoder->work_size(encoding) : 0);

    picture->extent = frame->extent;
    picture->meaning = frame->meaning;
    picture->hash = XXH3_128bits(pixels, (size_t)frame->extent.width * frame->extent.height *
                                             pixel_formats[frame->format.format].size);
    return encoding->work && !encoding->json.failed;
}

bool picture_equal(const struct picture *picture, const struct picture *other)
{
    const struct buffer *json = &picture->encoding.json;
    const struct buffer *other_json = &other->encoding.json;
    return XXH128_isEqual(picture->hash, other->hash) &&
           extent_equal(picture->extent, other->extent) &&
           signal_meaning_equal(&picture->meaning, &other->meaning) &&
           json->size == other_json->size && memcmp(json->data, other_json->data, json->size) == 0;
}

static void encode_band(void *context, uint32_t index, struct buffer *scratch)
{
    const struct picture *picture = context;
    struct band *band = &picture->encoding.bands[index];
    picture->encoder->encode_band(&picture->encoding, band, scratch);
    band->bytes.failed |= scratch->failed;
}

static struct iovec part_of(const struct buffer *buffer)
{
    return (struct iovec){buffer->data, buffer->size};
}

static bool assemble(struct picture *picture, struct error *error)
{
    struct encoding *encoding = &picture->encoding;
    struct tally total = {0};
    for (uint32_t i = 0; i < encoding->band_count; i++) {
        if (encoding->bands[i].bytes.failed)
            return error_no_memory(error);
        tally_merge(&total, &encoding->bands[i].tally);
        picture->parts[i + 1] = part_of(&encoding->bands[i].bytes);
    }
    if (picture->encoder->finish && !picture->encoder->finish(encoding, error))
        return false;
    if (encoding->head.failed || encoding->tail.failed)
        return error_no_memory(error);
    picture->parts[0] = part_of(&encoding->head);
    picture->parts[encoding->band_count + 1] = part_of(&encoding->tail);
    picture->result = (struct picture_result){
        .measured = tally_result(&total, (uint64_t)picture->extent.width * picture->extent.height),
        .parts = picture->parts,
        .part_count = encoding->band_count + 2,
    };
    return true;
}

static void finish(void *context)
{
    struct picture *picture = context;
    if (!assemble(picture, &picture->error))
        picture->result = (struct picture_result){.fault = picture->error.text};
    picture->done(picture->context);
}

void picture_start(struct picture *picture, struct pool *pool, void (*done)(void *context),
                   void *context)
{
    picture->done = done;
    picture->context = context;
    picture->batch = (struct pool_batch){.count = picture->encoding.band_count,
                                         .run = encode_band,
                                         .done = finish,
                                         .context = picture};
    pool_submit(pool, &picture->batch);
}

const struct picture_result *picture_result(const struct picture *picture)
{
    return &picture->result;
}
