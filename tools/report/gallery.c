#include "tools/report/gallery.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/file.h"

/* The bytes bound the artefact, and the pixels the time that flat frames take. */
enum {
    BYTE_BUDGET = 200 * 1000 * 1000,
    PIXEL_BUDGET = 250 * 1000 * 1000,
    CAPTURE_FRAME_BUDGET = 100,
    /* A frame's copy and its script, as a multiple of its file. */
    BYTES_PER_FILE_BYTE = 3,
};

static uint64_t affordable_frames(const struct pairing *pairing)
{
    uint64_t bytes = 0;
    for (size_t i = 0; i < pairing->count; i++) {
        const struct pair *pair = &pairing->pairs[i];
        char *path = pairing_path(pairing, ACTUAL, pair->name, pair->extensions[ACTUAL]);
        struct stat status;
        if (path && stat(path, &status) == 0)
            bytes += (uint64_t)status.st_size * BYTES_PER_FILE_BYTE;
        free(path);
    }
    const uint64_t frames = (uint64_t)BYTE_BUDGET * pairing->count / (bytes + 1) + 1;
    return frames < CAPTURE_FRAME_BUDGET ? frames : CAPTURE_FRAME_BUDGET;
}

bool gallery_init(struct gallery *gallery, const struct pairing *pairing,
                  const struct edition *edition, const struct arguments *arguments,
                  struct error *error)
{
    const char *text = arguments_value(arguments, "pictures");
    const bool budgeted = !text && pairing->roots[GOLDEN];
    *gallery = (struct gallery){
        .pairing = pairing,
        .edition = edition,
        .frames_left = UINT32_MAX,
        .bytes_left = budgeted ? BYTE_BUDGET : INT64_MAX,
        .pixels_left = budgeted ? PIXEL_BUDGET : INT64_MAX,
    };
    if (text && !span_is(span_of(text), "all") &&
        !span_to_uint(span_of(text), 10, UINT32_MAX, &gallery->frames_left))
        return error_set(error, "--pictures %s: expected a number of frames, or all", text);
    gallery->forgiven_left = text ? gallery->frames_left : GALLERY_FORGIVEN_COUNT;
    if (!pairing->roots[GOLDEN])
        gallery->spread = text ? gallery->frames_left : affordable_frames(pairing);
    return true;
}

void gallery_finish(struct gallery *gallery)
{
    buffer_finish(&gallery->kept);
    *gallery = (struct gallery){0};
}

static bool has_budget(const struct gallery *gallery)
{
    return gallery->frames_left > 0 && gallery->bytes_left > 0 && gallery->pixels_left > 0;
}

bool gallery_wants(const struct gallery *gallery, size_t index, float *least_delta_e)
{
    *least_delta_e = 0;
    if (!gallery->pairing->roots[GOLDEN])
        return index * gallery->spread % gallery->pairing->count < gallery->spread;
    if (has_budget(gallery))
        return true;
    *least_delta_e = nextafterf(gallery->worst[GALLERY_WORST_COUNT - 1].delta_e, INFINITY);
    /* A count that the user gave is kept to. */
    return gallery->frames_left > 0;
}

static size_t index_of(const struct gallery *gallery, const struct comparison *comparison)
{
    return (size_t)(comparison->pair - gallery->pairing->pairs);
}

void gallery_copy_name(const struct gallery *gallery, const struct comparison *comparison,
                       enum side side, char name[GALLERY_NAME_SIZE])
{
    const size_t is_avif = strcmp(comparison->files[side].image.container, "AVIF") == 0;
    text_format(name, GALLERY_NAME_SIZE, "%zu%s", index_of(gallery, comparison),
                edition_endings[1 + 2 * (size_t)side + is_avif]);
}

static bool put(struct gallery *gallery, const char *name, const struct buffer *bytes,
                struct error *error)
{
    char *path = path_join(gallery->edition->folder, name);
    const bool ok = path && !bytes->failed ? file_replace(path, bytes->data, bytes->size, error)
                                           : error_no_memory(error);
    gallery->bytes_left -= (int64_t)bytes->size;
    free(path);
    return ok;
}

static void drop(const struct gallery *gallery, size_t index)
{
    struct buffer path = {0};
    for (size_t i = 0; i < EDITION_ENDING_COUNT; i++, buffer_clear(&path)) {
        buffer_printf(&path, "%s/%zu%s", gallery->edition->folder, index, edition_endings[i]);
        unlink(buffer_text(&path));
    }
    buffer_finish(&path);
}

static void rank(struct gallery *gallery, struct gallery_entry entry)
{
    size_t place = GALLERY_WORST_COUNT - 1;
    if (gallery->worst[place].delta_e > 0)
        drop(gallery, gallery->worst[place].index);
    for (; place > 0 && gallery->worst[place - 1].delta_e < entry.delta_e; place--)
        gallery->worst[place] = gallery->worst[place - 1];
    gallery->worst[place] = entry;
}

bool gallery_offer(struct gallery *gallery, const struct comparison *comparison,
                   const struct buffer *script, bool *taken, struct error *error)
{
    const size_t index = index_of(gallery, comparison);
    float least = 0;
    const bool passed = comparison->status == FRAME_SAME;
    *taken = (script->size > 0 || script->failed) &&
             (passed ? gallery->forgiven_left > 0
                     : gallery_wants(gallery, index, &least) && comparison->summary.max >= least);
    if (!*taken)
        return true;
    if (passed) {
        buffer_append(&gallery->kept, &index, sizeof index);
        gallery->forgiven_left--;
    } else if (has_budget(gallery)) {
        const enum side side = comparison->files[ACTUAL].decoded ? ACTUAL : GOLDEN;
        const struct extent extent = comparison->files[side].image.extent;
        buffer_append(&gallery->kept, &index, sizeof index);
        gallery->frames_left--;
        gallery->pixels_left -= (int64_t)extent.width * extent.height;
    } else {
        rank(gallery, (struct gallery_entry){index, comparison->summary.max});
    }
    char name[GALLERY_NAME_SIZE];
    text_format(name, sizeof name, "%zu%s", index, edition_endings[0]);
    bool ok = put(gallery, name, script, error);
    for (enum side side = GOLDEN; ok && side < SIDE_COUNT; side++) {
        if (comparison->files[side].decoded) {
            gallery_copy_name(gallery, comparison, side, name);
            ok = put(gallery, name, &comparison->files[side].bytes, error);
        }
    }
    return ok && (!gallery->kept.failed || error_no_memory(error));
}

void gallery_write_json(const struct gallery *gallery, struct json_out *out, const char *key)
{
    const size_t *kept = (const void *)gallery->kept.data;
    json_out_array(out, key);
    for (size_t i = 0; i < gallery->kept.size / sizeof *kept; i++)
        json_out_uint(out, NULL, kept[i]);
    for (size_t i = 0; i < GALLERY_WORST_COUNT && gallery->worst[i].delta_e > 0; i++)
        json_out_uint(out, NULL, gallery->worst[i].index);
    json_out_close(out);
}
