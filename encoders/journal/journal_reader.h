/* Streams a journal in constant memory. Unknown events and keys are skipped, and so is a last line
 * that a dying process left torn. */
#ifndef HDRSINK_ENCODERS_JOURNAL_JOURNAL_READER_H
#define HDRSINK_ENCODERS_JOURNAL_JOURNAL_READER_H

#include "core/base/text_reader.h"
#include "encoders/journal/journal.h"

enum { JOURNAL_LINE_LIMIT = 1 << 20 };

/* Valid until the next call on its reader. */
struct journal_entry {
    enum journal_event event;
    const json_t *json; /* the whole line, for the keys that are not below */
    struct journal_place place;

    /* JOURNAL_SWAPCHAIN */
    struct extent extent;
    bool format_known; /* false for names from a later version */
    struct surface_format format;

    /* JOURNAL_FRAME */
    const char *file; /* a name within the journal's folder, or NULL */
    struct hdr_state hdr;
    bool has_measured;
    struct measured measured;
};

struct journal_reader {
    const char *path; /* borrowed */
    struct text_reader text;
    struct buffer line;
    json_t *json;
    struct journal_entry entry;
    bool failed;
};

/* Close the reader even if this fails. */
bool journal_reader_open(struct journal_reader *reader, const char *path, struct error *error);
void journal_reader_close(struct journal_reader *reader);
/* NULL at the end, and after a fault, which sets `reader->failed` and names the file and line. */
const struct journal_entry *journal_reader_next(struct journal_reader *reader, struct error *error);
/* The string under `key`, or "". */
const char *journal_entry_text(const struct journal_entry *entry, const char *key);

#endif
