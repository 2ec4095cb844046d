#include "tools/report/surfaces.h"

#include <stdlib.h>

#include "core/base/log.h"
#include "tools/check/findings.h"
#include "tools/report/samples.h"

/* Of each rule in one list. More would only swell the page. */
enum { LISTED_FINDINGS = 500 };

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
    struct samples samples;
    const bool opened = journal_reader_open(&reader, path, error);
    const struct journal_entry *entry = opened ? journal_reader_next(&reader, error) : NULL;
    if (entry)
        write_origin(&page->out, entry);
    samples_begin(&samples, &page->out, path);
    for (; entry; entry = journal_reader_next(&reader, error)) {
        samples_add(&samples, &reader);
        page_flush(page);
    }
    samples_end(&samples);
    const bool ok = opened && !reader.failed;
    journal_reader_close(&reader);
    return ok;
}

struct listener {
    struct page *page;
    const struct check_terms *terms; /* or NULL */
    uint64_t counts[RULE_COUNT];
};

static void write_finding(void *user, const struct finding *finding)
{
    struct listener *listener = user;
    const size_t rule = (size_t)(finding->rule - rules);
    if ((listener->terms && listener->terms->allowed[rule]) ||
        ++listener->counts[rule] > LISTED_FINDINGS)
        return;
    finding_write_json(&listener->page->out, finding);
    page_flush(listener->page);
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

static bool write_findings(struct page *page, const char *path, const struct check_terms *terms,
                           struct error *error)
{
    struct listener listener = {page, terms};
    json_out_array(&page->out, "findings");
    const bool ok = findings_stream(path, terms ? &terms->expected : NULL, write_finding, &listener,
                                    NULL, error);
    json_out_close(&page->out);
    write_unlisted(&page->out, listener.counts);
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
