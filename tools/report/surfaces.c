#include "tools/report/surfaces.h"

#include <stdlib.h>

#include "core/base/log.h"
#include "tools/check/findings.h"
#include "tools/report/samples.h"

/* Of each rule in one list. More would only swell the page. */
enum { LISTED_FINDINGS = 500 };

struct listener {
    struct page *page;
    const struct check_terms *terms; /* or NULL */
    struct samples samples;
    struct json_out *findings; /* their open array */
    uint64_t counts[RULE_COUNT];
};

static void take_entry(void *user, const struct journal_reader *reader)
{
    struct listener *listener = user;
    samples_add(&listener->samples, reader);
    page_flush(listener->page);
}

static void take_finding(void *user, const struct finding *finding)
{
    struct listener *listener = user;
    const size_t rule = (size_t)(finding->rule - rules);
    const bool is_allowed = listener->terms && listener->terms->allowed[rule];
    if (!is_allowed && ++listener->counts[rule] <= LISTED_FINDINGS)
        finding_write_json(listener->findings, finding);
}

static void write_unlisted(struct json_out *out, const uint64_t counts[RULE_COUNT])
{
    json_out_array(out, "unlisted");
    for (size_t i = 0; i < RULE_COUNT; i++) {
        if (counts[i] <= LISTED_FINDINGS)
            continue;
        json_out_object(out, NULL);
        json_out_string(out, "rule", rules[i].name);
        json_out_string(out, "severity", severity_names[rules[i].severity]);
        json_out_uint(out, "count", counts[i] - LISTED_FINDINGS);
        json_out_close(out);
    }
    json_out_close(out);
}

/* The findings are few, and so can wait in a buffer while a watcher streams to the page. */
static bool gather_findings(struct listener *listener, const char *path, findings_watcher *watcher,
                            struct buffer *members, struct error *error)
{
    struct json_out out = {.buffer = members, .depth = 1, .has_members = true};
    const struct expectation *expected = listener->terms ? &listener->terms->expected : NULL;
    listener->findings = &out;
    json_out_array(&out, "findings");
    const bool ok =
        findings_stream_watched(path, expected, take_finding, watcher, listener, NULL, error);
    json_out_close(&out);
    write_unlisted(&out, listener->counts);
    listener->findings = NULL;
    return ok;
}

static void move_members(struct page *page, struct buffer *members)
{
    buffer_append(&page->pending, members->data, members->size);
    page->pending.failed |= members->failed;
    buffer_finish(members);
}

static bool read_entries(struct listener *listener, const char *path, struct error *error)
{
    struct journal_reader reader;
    const bool opened = journal_reader_open(&reader, path, error);
    while (opened && journal_reader_next(&reader, error))
        take_entry(listener, &reader);
    const bool ok = opened && !reader.failed;
    journal_reader_close(&reader);
    return ok;
}

/* A fault is told by the pass that follows. */
static void write_origin(struct json_out *out, const char *path)
{
    struct journal_reader reader;
    struct error unheard;
    if (journal_reader_open(&reader, path, &unheard) && journal_reader_next(&reader, &unheard)) {
        const struct journal_entry *entry = &reader.entry;
        const json_t *display = json_object_get(entry->json, "display");
        json_out_string(out, "application", journal_entry_text(entry, "application"));
        json_out_string(out, "renderer", journal_entry_text(entry, "renderer"));
        json_out_string(out, "display", json_string_value(json_object_get(display, "name")));
    }
    journal_reader_close(&reader);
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
    write_origin(out, path);
    struct listener listener = {page};
    struct buffer findings = {0};
    samples_begin(&listener.samples, out, path);
    const bool ok = with_findings ? gather_findings(&listener, path, take_entry, &findings, &error)
                                  : read_entries(&listener, path, &error);
    samples_end(&listener.samples);
    move_members(page, &findings);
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
    struct buffer findings = {0};
    if (terms)
        (void)gather_findings(&(struct listener){page, terms}, pairing->roots[ACTUAL], NULL,
                              &findings, &told_by_check);
    move_members(page, &findings);
}
