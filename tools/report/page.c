#include "tools/report/page.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/file.h"

/* Made from page/ by the build. */
extern const char report_html[], report_css[], report_js[];

static const char style_mark[] = "/* style */";
static const char data_mark[] = "/* data */";
static const char script_mark[] = "/* script */";

static bool may_replace(const char *path, struct error *error)
{
    char head[512] = {0};
    FILE *file = fopen(path, "re");
    if (!file)
        return !file_exists(path) || error_from_errno(error, "%s", path);
    const size_t size = fread(head, 1, sizeof head - 1, file);
    fclose(file);
    return size == 0 || strstr(head, PAGE_SIGNATURE) ||
           error_set(error, "%s is not a report and stays as it is; choose another folder", path);
}

bool page_outdate(const char *folder)
{
    struct error unheard;
    char *path = folder[0] ? path_join(folder, "index.html") : NULL;
    const bool is_there = path && file_exists(path) && may_replace(path, &unheard);
    if (is_there)
        edition_outdate_all(folder);
    free(path);
    return is_there;
}

bool page_prepare(const char *folder, struct error *error)
{
    if (!folder[0])
        return error_set(error, "an empty argument names no folder for the report");
    char *path = path_join(folder, "index.html");
    const bool ok = (path || error_no_memory(error)) && file_make_folders(folder, error) &&
                    may_replace(path, error);
    free(path);
    return ok;
}

/* Copies the template from `from` up to `mark`, and returns what follows that. */
static const char *copy_until(struct page *page, const char *from, const char *mark)
{
    const char *end = strstr(from, mark);
    buffer_append(&page->pending, from, (size_t)(end - from));
    return end + strlen(mark);
}

bool page_open(struct page *page, const char *folder, struct error *error)
{
    *page = (struct page){
        .out = {.buffer = &page->pending},
        .path = path_join(folder, "index.html"),
        .temporary = path_join(folder, ".hdrsink-index.part"),
    };
    if (!page->path || !page->temporary)
        return error_no_memory(error);
    if (!page_prepare(folder, error) || !edition_open(&page->edition, folder, error))
        return false;
    page->file = fopen(page->temporary, "we");
    if (!page->file)
        return error_from_errno(error, "cannot write %s", page->path);
    const char *rest = copy_until(page, report_html, style_mark);
    buffer_append_text(&page->pending, report_css);
    copy_until(page, rest, data_mark);
    return true;
}

void page_flush(struct page *page)
{
    if (page->pending.size > 0)
        fwrite(page->pending.data, 1, page->pending.size, page->file);
    page->pending.size = 0;
}

bool page_complete(struct page *page, struct error *error)
{
    const char *rest =
        copy_until(page, strstr(report_html, data_mark) + strlen(data_mark), script_mark);
    buffer_append_text(&page->pending, report_js);
    buffer_append_text(&page->pending, rest);
    page_flush(page);
    if (page->pending.failed)
        return error_no_memory(error);
    if (fflush(page->file) != 0 || ferror(page->file) || rename(page->temporary, page->path) != 0)
        return error_from_errno(error, "cannot write %s", page->path);
    edition_publish(&page->edition);
    return true;
}

void page_finish(struct page *page)
{
    if (page->file) {
        fclose(page->file);
        unlink(page->temporary);
    }
    edition_finish(&page->edition);
    free(page->path);
    free(page->temporary);
    buffer_finish(&page->pending);
    *page = (struct page){0};
}
