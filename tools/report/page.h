/* A report's index.html: the template in page/, with its style, script and data put in. The data
 * is streamed, and the file appears whole or not at all. */
#ifndef HDRSINK_TOOLS_REPORT_PAGE_H
#define HDRSINK_TOOLS_REPORT_PAGE_H

#include <stdio.h>

#include "core/base/json_out.h"
#include "tools/report/edition.h"

#define PAGE_SIGNATURE "<meta name=\"generator\" content=\"hdrsink\">"

/* Zeroed until opened. It may not be moved. */
struct page {
    struct json_out out; /* for the one object that page/types.d.ts describes */
    struct edition edition;
    char *path, *temporary;
    FILE *file;
    struct buffer pending;
};

/* Has an earlier page say that it is out of date. Returns whether there is one. */
bool page_outdate(const char *folder);
/* Creates the folder, but refuses an index.html that does not begin with PAGE_SIGNATURE. */
bool page_prepare(const char *folder, struct error *error);
/* Does that too. An earlier page stays whole until page_complete. Finish the page even if this
 * fails. */
bool page_open(struct page *page, const char *folder, struct error *error);
/* Moves what `out` has gathered to the file. A failure shows in page_complete. */
void page_flush(struct page *page);
bool page_complete(struct page *page, struct error *error);
void page_finish(struct page *page);

#endif
