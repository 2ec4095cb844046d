#include "tools/audit/capture.h"

#include <stdlib.h>

#include "core/base/file.h"
#include "encoders/journal/capture_list.h"
#include "encoders/journal/journal_reader.h"

/* A retired swapchain presents only the images that it had acquired. */
enum { RECENT_SWAPCHAINS = 8 };

struct reading {
    const struct listed_surface *surface;
    struct buffer *shots;
    struct display display;
    struct swapchain_facts {
        struct extent extent;
        enum color_space space;
    } swapchains[RECENT_SWAPCHAINS];
};

static void take_frame(struct reading *reading, const struct journal_entry *entry, uint64_t moment)
{
    const struct display_range *range =
        display_range_at(&reading->display, entry->hdr.local_dimming);
    const struct metadata *metadata = &entry->hdr.metadata;
    const struct swapchain_facts *swapchain =
        &reading->swapchains[entry->place.swapchain % RECENT_SWAPCHAINS];
    const struct color_space_info space = hdr_state_color_space(&entry->hdr, swapchain->space);
    struct shot shot = {
        .moment = moment,
        .surface = reading->surface->number,
        .frame = entry->place.frame,
        .path = path_join(reading->surface->folder, entry->file),
        .extent = swapchain->extent,
        .space = space.label,
        .is_hdr = space.is_hdr,
        .is_scaled = space.transfer == TRANSFER_HLG,
        .claims = {.display_black = range->min, .display_peak = range->max},
        .peak_nits = entry->measured.max_nits,
    };
    if (entry->hdr.has_metadata) {
        shot.claims.content_black = metadata->min_luminance;
        shot.claims.content_peak =
            metadata->max_cll > 0 ? metadata->max_cll : metadata->max_luminance;
    }
    reading->shots->failed |= !shot.path;
    buffer_append(reading->shots, &shot, sizeof shot);
    if (reading->shots->failed)
        free(shot.path);
}

static bool read_surface(struct audit_capture *capture, struct reading *reading,
                         struct error *error)
{
    struct journal_reader reader;
    bool ok = journal_reader_open(&reader, reading->surface->journal, error);
    for (const struct journal_entry *entry; ok && (entry = journal_reader_next(&reader, error));) {
        const json_t *profile = json_object_get(entry->json, "display");
        ok = !profile || display_read_json(profile, &reading->display, error);
        if (entry->event == JOURNAL_SWAPCHAIN)
            reading->swapchains[entry->place.swapchain % RECENT_SWAPCHAINS] =
                (struct swapchain_facts){entry->extent, entry->format.color_space};
        if (entry->event == JOURNAL_FRAME && entry->file)
            take_frame(reading, entry, capture->frames);
        capture->asked_range |= json_is_true(json_object_get(entry->json, "range_asked"));
        capture->has_skipped |= entry->event == JOURNAL_SKIPPED;
        capture->frames += entry->event == JOURNAL_FRAME;
    }
    ok = ok && !reader.failed;
    journal_reader_close(&reader);
    return ok;
}

bool audit_capture_read(struct audit_capture *capture, const char *folder, struct error *error)
{
    struct capture_list list;
    struct buffer shots = {0};
    *capture = (struct audit_capture){0};
    bool ok = capture_list_children(folder, &list, error);
    for (size_t i = 0; ok && i < list.count; i++)
        ok = !file_exists(list.surfaces[i].journal) ||
             read_surface(capture, &(struct reading){.surface = &list.surfaces[i], .shots = &shots},
                          error);
    capture_list_finish(&list);
    capture->shots = (struct shot *)shots.data;
    capture->shot_count = shots.size / sizeof(struct shot);
    return ok && (!shots.failed || error_no_memory(error));
}

void audit_capture_finish(struct audit_capture *capture)
{
    for (size_t i = 0; i < capture->shot_count; i++)
        free(capture->shots[i].path);
    free(capture->shots);
    *capture = (struct audit_capture){0};
}

static int by_moment(const void *moment, const void *shot)
{
    const uint64_t wanted = *(const uint64_t *)moment;
    const uint64_t found = ((const struct shot *)shot)->moment;
    return (wanted > found) - (wanted < found);
}

const struct shot *audit_capture_at(const struct audit_capture *capture, uint64_t moment)
{
    return capture->shots ? bsearch(&moment, capture->shots, capture->shot_count,
                                    sizeof *capture->shots, by_moment)
                          : NULL;
}

const struct shot *audit_capture_brightest_hdr(const struct audit_capture *capture)
{
    const struct shot *brightest = NULL;
    for (size_t i = 0; i < capture->shot_count; i++) {
        const struct shot *shot = &capture->shots[i];
        if (shot->is_hdr && (!brightest || shot->peak_nits > brightest->peak_nits))
            brightest = shot;
    }
    return brightest;
}

const struct shot *audit_capture_main_shot(const struct audit_capture *capture)
{
    const struct shot *found = NULL;
    uint64_t largest = 0;
    for (size_t i = 0; i < capture->shot_count; i++) {
        const struct shot *shot = &capture->shots[i];
        const uint64_t pixels = (uint64_t)shot->extent.width * shot->extent.height;
        if (shot->is_hdr && pixels >= largest) {
            found = shot;
            largest = pixels;
        }
    }
    return found;
}
