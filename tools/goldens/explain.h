/* A comparison in words and as JSON. */
#ifndef HDRSINK_TOOLS_GOLDENS_EXPLAIN_H
#define HDRSINK_TOOLS_GOLDENS_EXPLAIN_H

#include "tools/goldens/comparison.h"

extern const char *const frame_status_names[FRAME_STATUS_COUNT];
extern const char *const side_names[SIDE_COUNT];

/* Appends lines that say why it failed, the chief reason first; none if it passed. */
void explain_in_words(struct buffer *text, const struct comparison *comparison);
/* Appends a line for each thing in either file that was malformed or left unapplied. */
void explain_warnings(struct buffer *text, const struct comparison *comparison);
/* Writes the members of a frame of `compare --json` into an open object. */
void explain_in_json(struct json_out *out, const struct comparison *comparison);

#endif
