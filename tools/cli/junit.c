#include "tools/cli/junit.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/file.h"
#include "tools/cli/markup.h"
#include "tools/cli/terminal.h"

/* Past NAME_LIMIT cases, names are not remembered, and each carries its case's number instead. */
enum { NAME_SLOTS = 1 << 17, NAME_LIMIT = 100000 };

struct junit_names {
    uint64_t hashes[NAME_SLOTS];
    uint32_t uses[NAME_SLOTS];
};

/* Counts a use of the name, and returns how many there have been. The hash is FNV-1a. */
static uint32_t use_name(struct junit_names *names, const struct buffer *name)
{
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    for (size_t i = 0; i < name->size; i++)
        hash = (hash ^ name->data[i]) * UINT64_C(0x100000001B3);
    size_t slot = (hash ^ hash >> 32) % NAME_SLOTS;
    while (names->uses[slot] > 0 && names->hashes[slot] != hash)
        slot = (slot + 1) % NAME_SLOTS;
    names->hashes[slot] = hash;
    return ++names->uses[slot];
}

/* Names are told apart as they are written, since XML has one stand-in for all it cannot hold. */
static void put_name(struct junit *junit, struct buffer *xml, const char *name)
{
    struct buffer text = {0};
    markup_append_text(&text, name);
    if (!junit->names)
        junit->names = calloc(1, sizeof *junit->names);
    if (junit->names && junit->tests < NAME_LIMIT)
        for (uint32_t uses; !text.failed && (uses = use_name(junit->names, &text)) > 1;)
            buffer_printf(&text, " (%" PRIu32 ")", uses);
    else
        buffer_printf(&text, " #%" PRIu64, junit->tests + 1);
    buffer_printf(xml, " name=\"%s\"", buffer_text(&text));
    xml->failed |= text.failed;
    buffer_finish(&text);
}

static void put_attribute(struct buffer *xml, const char *name, const char *value)
{
    buffer_printf(xml, " %s=\"", name);
    markup_append_text(xml, value);
    buffer_append_text(xml, "\"");
}

static void add_case(struct junit *junit, const char *name, const char *element,
                     const char *message, const char *details)
{
    struct buffer xml = {0};
    buffer_append_text(&xml, "    <testcase");
    put_attribute(&xml, "classname", junit->suite);
    put_name(junit, &xml, name);
    buffer_append_text(&xml, ">");
    if (message || details) {
        buffer_printf(&xml, "<%s", element);
        if (message)
            put_attribute(&xml, "message", message);
        buffer_append_text(&xml, ">");
        markup_append_text(&xml, details ? details : message);
        buffer_printf(&xml, "</%s>", element);
    }
    buffer_append_text(&xml, "</testcase>\n");
    junit->tests++;
    if (!junit->cases)
        junit->cases = tmpfile();
    junit->failed |= !junit->cases || !terminal_drain(junit->cases, &xml);
    buffer_finish(&xml);
}

void junit_add(struct junit *junit, const char *name, const char *failure, const char *details)
{
    add_case(junit, name, failure ? "failure" : "system-out", failure, details);
    junit->failures += failure != NULL;
}

void junit_skip(struct junit *junit, const char *name, const char *reason)
{
    add_case(junit, name, "skipped", reason, NULL);
}

/* Only the lines of the outer frame hold these, since text has its markup escaped. */
static void copy_suites(const char *path, FILE *file)
{
    FILE *report = fopen(path, "re");
    char *line = NULL;
    for (size_t size = 0; report && getline(&line, &size, report) > 0;)
        if (strncmp(line, "<?xml", 5) != 0 && !strstr(line, "<testsuites>") &&
            !strstr(line, "</testsuites>"))
            fputs(line, file);
    free(line);
    if (report)
        fclose(report);
}

static bool write_document(const struct junit *junit, FILE *file)
{
    struct buffer head = {0};
    buffer_append_text(&head,
                       "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite");
    put_attribute(&head, "name", junit->suite);
    buffer_printf(&head, " tests=\"%" PRIu64 "\" failures=\"%" PRIu64 "\" errors=\"0\">\n",
                  junit->tests, junit->failures);
    bool ok = terminal_drain(file, &head) && !junit->failed;
    buffer_finish(&head);
    if (ok && junit->cases) {
        char block[8192];
        ok = !ferror(junit->cases) && fseek(junit->cases, 0, SEEK_SET) == 0;
        for (size_t size; (size = fread(block, 1, sizeof block, junit->cases)) > 0;)
            fwrite(block, 1, size, file);
    }
    fputs("  </testsuite>\n", file);
    for (size_t i = 0; junit->other_reports && junit->other_reports[i]; i++)
        copy_suites(junit->other_reports[i], file);
    fputs("</testsuites>\n", file);
    return ok && !ferror(file);
}

bool junit_write(struct junit *junit, const char *path, struct error *error)
{
    if (!file_make_parent(path, error))
        return false;
    FILE *file = fopen(path, "we");
    const bool written = file && write_document(junit, file);
    return (file && fclose(file) == 0 && written) ||
           error_from_errno(error, "cannot write %s", path);
}

void junit_finish(struct junit *junit)
{
    if (junit->cases)
        fclose(junit->cases);
    junit->cases = NULL;
    free(junit->names);
    junit->names = NULL;
}

void junit_write_failure(const char *path, const char *suite, const char *name,
                         const struct error *cause)
{
    if (!path)
        return;
    struct junit junit = {.suite = suite};
    struct error unheard;
    junit_add(&junit, name, cause->text, NULL);
    (void)junit_write(&junit, path, &unheard);
    junit_finish(&junit);
}
