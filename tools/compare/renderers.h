/* Whether the two sides were drawn by different renderers, as the first lines of their journals
 * tell. Journals are optional, so one that cannot be read tells nothing. */
#ifndef HDRSINK_TOOLS_COMPARE_RENDERERS_H
#define HDRSINK_TOOLS_COMPARE_RENDERERS_H

#include "tools/goldens/pairing.h"

/* Appends a line for each distinct pair of different renderers, up to a few. */
void renderers_compare(const struct pairing *pairing, struct buffer *notes);

#endif
