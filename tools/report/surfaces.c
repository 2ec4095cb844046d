#include "tools/report/surfaces.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/log.h"
#include "encoders/journal/journal_reader.h"
#include "tools/check/findings.h"
#include "tools/difference/compared_fields.h"

void surfaces_write_declared(struct json_out *out, const struct decoded_image *image)
{
    struct buffer text = {0};
    json_out_object(out, "declared");
    json_out_float(out, "max_cll", image->hdr.has_metadata ? image->hdr.metadata.max_cll : 0);
    json_out_float(out, "max_fall", image->hdr.has_metadata ? image->hdr.metadata.max_fall : 0);
    json_out_array(out, "fields");
    for (enum compared_field field = 0; field < COMPARED_FIELD_COUNT; field++) {
        buffer_clear(&text);
        compared_field_describe(&text, field, image);
        json_out_string(out, NULL, buffer_text(&text));
    }
    json_out_close(out);
    json_out_close(out);
    buffer_finish(&text);
}

/* Frames in a row that declare the same share one object. */
struct stretch {
    bool open;
    struct decoded_image image; /* holds only the HDR state */
};

static void end_stretch(struct json_out *out, struct stretch *stretch)
{
    if (stretch->open) {
        json_out_close(out);
        json_out_close(out);
    }
    stretch->open = false;
}

static void write_sample(struct json_out *out, struct stretch *stretch,
                         const struct journal_entry *entry)
{
    const struct decoded_image now = {.hdr = entry->hdr, .has_json = true};
    if (!stretch->open || compared_fields_changed(&stretch->image, &now)) {
        end_stretch(out, stretch);
        stretch->open = true;
        stretch->image.has_json = true;
        hdr_state_finish(&stretch->image.hdr);
        out->buffer->failed |= !hdr_state_copy(&stretch->image.hdr, &entry->hdr);
        json_out_object(out, NULL);
        surfaces_write_declared(out, &now);
        json_out_array(out, "samples");
    }
    json_out_array(out, NULL);
    json_out_uint(out, NULL, entry->place.frame);
    json_out_float(out, NULL, entry->measured.max_nits);
    json_out_float(out, NULL, entry->measured.average_nits);
    json_out_string(out, NULL, entry->file);
    json_out_close(out);
}

static void write_origin(struct json_out *out, const struct journal_entry *entry)
{
    const json_t *display = json_object_get(entry->json, "display");
    json_out_string(out, "application", journal_entry_text(entry, "application"));
    json_out_string(out, "renderer", journal_entry_text(entry, "renderer"));
    json_out_string(out, "display", json_string_value(json_object_get(display, "name")));
}

static bool write_journal(struct page *page, const char *path, struct error *error)
{
    struct journal_reader reader;
    struct stretch stretch = {0};
    const bool opened = journal_reader_open(&reader, path, error);
    const struct journal_entry *entry = opened ? journal_reader_next(&reader, error) : NULL;
    if (entry)
        write_origin(&page->out, entry);
    json_out_array(&page->out, "stretches");
    for (; entry; entry = journal_reader_next(&reader, error)) {
        if (entry->event == JOURNAL_FRAME && entry->has_measured)
            write_sample(&page->out, &stretch, entry);
        page_flush(page);
    }
    end_stretch(&page->out, &stretch);
    json_out_close(&page->out);
    const bool ok = opened && !reader.failed;
    hdr_state_finish(&stretch.image.hdr);
    journal_reader_close(&reader);
    return ok;
}

struct listener {
    struct page *page;
    const struct check_terms *terms; /* or NULL */
};

static void write_finding(void *user, const struct finding *finding)
{
    const struct listener *listener = user;
    if (listener->terms && listener->terms->allowed[finding->rule - rules])
        return;
    finding_write_json(&listener->page->out, finding);
    page_flush(listener->page);
}

static bool write_findings(struct page *page, const char *path, const struct check_terms *terms,
                           struct error *error)
{
    struct listener listener = {page, terms};
    json_out_array(&page->out, "findings");
    const bool ok = findings_stream(path, terms ? &terms->expected : NULL, write_finding, &listener,
                                    NULL, error);
    json_out_close(&page->out);
    return ok;
}

static void write_surface(struct page *page, const struct pairing *pairing, const char *folder,
                          bool with_findings)
{
    struct json_out *out = &page->out;
    struct error error;
    char *path = pairing_journal_path(pairing, ACTUAL, folder);
    if (!path) {
        out->buffer->failed = true;
        return;
    }
    json_out_object(out, NULL);
    json_out_string(out, "folder", folder);
    bool ok = write_journal(page, path, &error);
    ok = (!with_findings || write_findings(page, path, NULL, &error)) && ok;
    if (!ok) {
        json_out_string(out, "error", error.text);
        log_line(LOG_WARN, "%s", error.text);
    }
    json_out_close(out);
    free(path);
}

void surfaces_write(struct page *page, const struct pairing *pairing,
                    const struct check_terms *terms)
{
    const struct name_list *journals = &pairing->listings[ACTUAL].journals;
    json_out_array(&page->out, "surfaces");
    for (size_t i = 0; i < journals->count; i++)
        write_surface(page, pairing, journals->names[i], !terms);
    json_out_close(&page->out);
    struct error told_by_check;
    if (terms)
        (void)write_findings(page, pairing->roots[ACTUAL], terms, &told_by_check);
}
