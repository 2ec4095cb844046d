#include "tools/run/summary.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "encoders/journal/journal_reader.h"
#include "tools/cli/describe.h"
#include "tools/cli/terminal.h"

enum { RECENT_COUNT = 32 };

static void take_swapchain(struct summary *summary, const struct journal_entry *entry)
{
    summary->format_varied |=
        summary->presented > 0 && (!extent_equal(summary->extent, entry->extent) ||
                                   summary->format.format != entry->format.format ||
                                   summary->format.color_space != entry->format.color_space);
    summary->extent = entry->extent;
    summary->format = entry->format;
}

static void take_frame(struct summary *summary, const struct journal_entry *entry)
{
    summary->metadata_varied |=
        summary->presented > 0 && (summary->has_metadata != entry->hdr.has_metadata ||
                                   !metadata_identical(&summary->metadata, &entry->hdr.metadata));
    summary->has_metadata = entry->hdr.has_metadata;
    summary->metadata = entry->hdr.metadata;
    summary->is_described = entry->hdr.is_described;
    summary->description = entry->hdr.description;
    summary->presented++;
    summary->written += entry->file != NULL;
    if (entry->has_measured) {
        summary->measured++;
        summary->peak_nits = fmaxf(summary->peak_nits, entry->measured.max_nits);
        summary->average_nits = fmaxf(summary->average_nits, entry->measured.average_nits);
    }
}

static void take_skipped(struct summary *summary, const struct journal_entry *entry,
                         struct region recent[RECENT_COUNT])
{
    static const char *const keys[] = {"x", "y", "width", "height"};
    const json_t *changed = json_object_get(entry->json, "changed");
    uint32_t values[COUNT_OF(keys)];
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        uint64_t value = 0;
        (void)json_in_uint(json_object_get(changed, keys[i]), &value);
        values[i] = value <= FRAME_EXTENT_LIMIT ? (uint32_t)value : 0;
    }
    if (summary->skipped++ > 0 && values[2] > 0) {
        memmove(recent + 1, recent, (RECENT_COUNT - 1) * sizeof *recent);
        recent[0] = (struct region){values[0], values[1], values[2], values[3]};
        summary->changes++;
    }
}

struct summary summary_read(const struct listed_surface *surface)
{
    struct summary summary = {0};
    struct region recent[RECENT_COUNT] = {0};
    struct journal_reader reader;
    struct error ignored;
    if (journal_reader_open(&reader, surface->journal, &ignored)) {
        for (const struct journal_entry *entry; (entry = journal_reader_next(&reader, &ignored));) {
            if (entry->event == JOURNAL_SWAPCHAIN)
                take_swapchain(&summary, entry);
            else if (entry->event == JOURNAL_FRAME)
                take_frame(&summary, entry);
            else if (entry->event == JOURNAL_SKIPPED)
                take_skipped(&summary, entry, recent);
            summary.complete = entry->event == JOURNAL_END;
        }
    }
    journal_reader_close(&reader);
    /* Only the later half: what changed at first was the application starting. */
    for (uint64_t i = 0; i < RECENT_COUNT && 2 * i < summary.changes; i++)
        summary.changing = region_union(summary.changing, recent[i]);
    return summary;
}

/* As short as the user would have typed it. */
static const char *from_here(const char *path)
{
    const char *here = getenv(RUN_DIRECTORY_VARIABLE);
    const size_t length = here ? strlen(here) : 0;
    return length > 0 && strncmp(path, here, length) == 0 && path[length] == '/' ? path + length + 1
                                                                                 : path;
}

static void print_label(const char *label)
{
    terminal_put(stderr, STYLE_DIM, "  %-10s", label);
}

void summary_print(const struct summary *summary, const char *folder, enum file_format format)
{
    static const char varied[] = " (at the end; it changed during the run)";
    terminal_put(stderr, STYLE_BOLD, "hdrsink: %" PRIu64 " frame%s", summary->presented,
                 terminal_plural(summary->presented));
    if (summary->skipped > 0)
        terminal_put(stderr, STYLE_PLAIN, " after %" PRIu64 " skipped", summary->skipped);
    if (summary->written > 0)
        terminal_line(stderr, ", %" PRIu64 " %s file%s in %s", summary->written,
                      format == FORMAT_AVIF ? "AVIF" : "PNG", terminal_plural(summary->written),
                      from_here(folder));
    else
        terminal_line(stderr, ", only a journal in %s", from_here(folder));
    if (summary->presented == 0)
        return;
    print_label("format");
    terminal_line(stderr, "%" PRIu32 "x%" PRIu32 " %s, %s%s", summary->extent.width,
                  summary->extent.height, color_spaces[summary->format.color_space].label,
                  pixel_formats[summary->format.format].name, summary->format_varied ? varied : "");
    struct buffer text = {0};
    if (summary->is_described) {
        describe_image_description(&text, &summary->description);
        print_label("described");
        terminal_line(stderr, "as %s", buffer_text(&text));
        buffer_clear(&text);
    }
    describe_metadata(&text, summary->has_metadata ? &summary->metadata : NULL);
    print_label("metadata");
    terminal_line(stderr, "%s%s", buffer_text(&text), summary->metadata_varied ? varied : "");
    buffer_finish(&text);
    if (summary->measured == 0)
        return;
    print_label("measured");
    terminal_line(stderr, "peak %.1f nits, brightest frame average %.1f nits",
                  (double)summary->peak_nits, (double)summary->average_nits);
}
