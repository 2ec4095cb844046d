#include "tools/junit.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/file.h"
#include "tools/markup.h"
#include "tools/terminal.h"

static void put_attribute(struct buffer *xml, const char *name, const char *value)
{
    buffer_printf(xml, " %s=\"", name);
    markup_append_text(xml, value);
    buffer_append_text(xml, "\"");
}

void junit_add(struct junit *junit, const char *name, const char *failure, const char *details)
{
    const char *element = failure ? "failure" : "system-out";
    struct buffer xml = {0};
    buffer_append_text(&xml, "    <testcase");
    put_attribute(&xml, "classname", junit->suite);
    put_attribute(&xml, "name", name);
    buffer_append_text(&xml, ">");
    if (failure || details) {
        buffer_printf(&xml, "<%s", element);
        if (failure)
            put_attribute(&xml, "message", failure);
        buffer_append_text(&xml, ">");
        markup_append_text(&xml, details ? details : failure);
        buffer_printf(&xml, "</%s>", element);
    }
    buffer_append_text(&xml, "</testcase>\n");
    junit->tests++;
    junit->failures += failure != NULL;
    if (!junit->cases)
        junit->cases = tmpfile();
    junit->failed |= !junit->cases || !terminal_drain(junit->cases, &xml);
    buffer_finish(&xml);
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
    char *folder = path_parent(path);
    const bool has_folder = folder ? file_make_folders(folder, error) : error_no_memory(error);
    free(folder);
    if (!has_folder)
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
}
