#include "tools/info/digest.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/file.h"
#include "encoders/journal/journal_reader.h"
#include "tools/cli/terminal.h"

/* A retired swapchain can present only the images that it had acquired, so few are in use. */
enum { REMEMBERED_SWAPCHAINS = 16 };

struct scan {
    struct digest *digest;
    bool every_frame;
    const struct digest_listener *listener;
    struct segment segment; /* the last of the digest's count */
    char *sample; /* its image with the highest average, until that is measured; or NULL */
    float sample_average;
    struct digest_swapchain swapchains[REMEMBERED_SWAPCHAINS];
};

#define COPY_TEXT(to, text) text_format(to, sizeof(to), "%s", text)

static void take_surface(struct digest *digest, const struct journal_entry *entry)
{
    const json_t *display = json_object_get(entry->json, "display");
    const char *name = json_string_value(json_object_get(display, "name"));
    COPY_TEXT(digest->kind, journal_entry_text(entry, "kind"));
    COPY_TEXT(digest->application, journal_entry_text(entry, "application"));
    COPY_TEXT(digest->renderer, journal_entry_text(entry, "renderer"));
    COPY_TEXT(digest->display, name ? name : "");
}

static void take_swapchain(struct scan *scan, const struct journal_entry *entry)
{
    const uint64_t number = entry->place.swapchain;
    struct digest_swapchain *swapchain = &scan->swapchains[number % REMEMBERED_SWAPCHAINS];
    *swapchain = (struct digest_swapchain){number, entry->extent};
    COPY_TEXT(swapchain->format, journal_entry_text(entry, "format"));
    COPY_TEXT(swapchain->color_space, journal_entry_text(entry, "color_space"));
}

/* By their bits, so that a NaN equals itself. */
static bool metadata_same(const struct metadata *a, const struct metadata *b)
{
    return memcmp((const uint8_t *)a, (const uint8_t *)b, sizeof *a) == 0;
}

static bool continues(const struct segment *segment, const struct journal_entry *entry)
{
    return segment->swapchain.number == entry->place.swapchain &&
           segment->local_dimming == entry->hdr.local_dimming &&
           segment->light.has_metadata == entry->hdr.has_metadata &&
           metadata_same(&segment->light.metadata, &entry->hdr.metadata);
}

static void begin_segment(struct scan *scan, const struct journal_entry *entry)
{
    const uint64_t number = entry->place.swapchain;
    const struct digest_swapchain *known = &scan->swapchains[number % REMEMBERED_SWAPCHAINS];
    scan->segment = (struct segment){
        .first_frame = entry->place.frame,
        .swapchain = known->number == number ? *known : (struct digest_swapchain){number},
        .local_dimming = entry->hdr.local_dimming,
        .light = {entry->hdr.has_metadata, entry->hdr.metadata},
    };
    scan->digest->segment_count++;
}

static bool measure_sample(struct scan *scan, struct error *error)
{
    if (!scan->sample)
        return true;
    struct decoded_image image;
    struct measured measured;
    struct gamut_use gamut = {0};
    terminal_progress("reading %s", scan->sample);
    const bool ok = image_read(scan->sample, &image, error) &&
                    (image_measure(&image, &measured, &gamut) || error_no_memory(error));
    light_add_gamut(&scan->segment.light, &gamut,
                    (uint64_t)image.extent.width * image.extent.height);
    scan->segment.gamut_frames++;
    image_finish(&image);
    free(scan->sample);
    scan->sample = NULL;
    return ok;
}

static bool end_segment(struct scan *scan, struct error *error)
{
    struct digest *digest = scan->digest;
    if (digest->segment_count == 0)
        return true;
    if (!measure_sample(scan, error))
        return false;
    light_add(&digest->light, &scan->segment.light);
    if (digest->segment_count <= DIGEST_KEPT_SEGMENTS)
        digest->segments[digest->segment_count - 1] = scan->segment;
    if (scan->listener)
        scan->listener->hear(scan->listener->user, &scan->segment);
    return true;
}

static bool offer_sample(struct scan *scan, const struct journal_entry *entry, struct error *error)
{
    if (scan->sample && !(entry->measured.average_nits > scan->sample_average))
        return true;
    char *path = path_join(scan->digest->listed->folder, entry->file);
    if (!path)
        return error_no_memory(error);
    if (!file_exists(path)) {
        free(path);
        return true;
    }
    free(scan->sample);
    scan->sample = path;
    scan->sample_average = entry->measured.average_nits;
    scan->segment.sample_frame = entry->place.frame;
    return !scan->every_frame || measure_sample(scan, error);
}

static bool take_frame(struct scan *scan, const struct journal_entry *entry, struct error *error)
{
    struct digest *digest = scan->digest;
    struct segment *segment = &scan->segment;
    if (digest->segment_count == 0 || !continues(segment, entry)) {
        if (!end_segment(scan, error))
            return false;
        begin_segment(scan, entry);
    }
    digest->presented++;
    digest->written += entry->file != NULL;
    segment->last_frame = entry->place.frame;
    segment->vivid_frames += entry->hdr.vivid != NULL;
    if (entry->has_measured)
        light_add_measured(&segment->light, &entry->measured);
    const bool is_told = scan->listener || digest->segment_count <= DIGEST_KEPT_SEGMENTS;
    return !entry->file || !is_told || offer_sample(scan, entry, error);
}

static bool take_entry(struct scan *scan, const struct journal_entry *entry, struct error *error)
{
    struct digest *digest = scan->digest;
    if (entry->event == JOURNAL_SURFACE)
        take_surface(digest, entry);
    else if (entry->event == JOURNAL_SWAPCHAIN)
        take_swapchain(scan, entry);
    else if (entry->event == JOURNAL_ERROR && !*digest->failure)
        COPY_TEXT(digest->failure, journal_entry_text(entry, "message"));
    digest->ended = entry->event == JOURNAL_END;
    return entry->event != JOURNAL_FRAME || take_frame(scan, entry, error);
}

bool digest_read(const struct listed_surface *listed, bool every_frame,
                 const struct digest_listener *listener, struct digest *digest, struct error *error)
{
    *digest = (struct digest){listed};
    struct scan scan = {digest, every_frame, listener};
    struct journal_reader reader;
    bool ok = journal_reader_open(&reader, listed->journal, error);
    for (const struct journal_entry *entry; ok && (entry = journal_reader_next(&reader, error));)
        ok = take_entry(&scan, entry, error);
    ok = ok && !reader.failed && end_segment(&scan, error);
    journal_reader_close(&reader);
    free(scan.sample);
    terminal_progress_clear();
    return ok;
}
