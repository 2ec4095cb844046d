/* Judges a capture by its journals, in constant memory. */
#ifndef HDRSINK_TOOLS_CHECK_FINDINGS_H
#define HDRSINK_TOOLS_CHECK_FINDINGS_H

#include "encoders/journal/journal_reader.h"
#include "tools/check/finding.h"

struct findings_totals {
    uint64_t surfaces, frames;
};

/* Calls back for each finding: surface by surface, and within one as each run ends. `path` is what
 * capture_list_read takes. `expected` is NULL for no expectations, and `totals` may be NULL. Fails
 * on unreadable input, perhaps after some findings; a folder with no capture is a finding. */
bool findings_stream(const char *path, const struct expectation *expected,
                     findings_callback *callback, void *user, struct findings_totals *totals,
                     struct error *error);

/* The same, for a caller that would otherwise parse the journals again: `watcher`, unless it is
 * NULL, sees each entry first. */
typedef void findings_watcher(void *user, const struct journal_reader *reader);
bool findings_stream_watched(const char *path, const struct expectation *expected,
                             findings_callback *callback, findings_watcher *watcher, void *user,
                             struct findings_totals *totals, struct error *error);

#endif
