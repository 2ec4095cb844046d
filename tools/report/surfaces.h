/* What the journals of the actual side tell a report: light levels, metadata and findings. */
#ifndef HDRSINK_TOOLS_REPORT_SURFACES_H
#define HDRSINK_TOOLS_REPORT_SURFACES_H

#include "tools/check/command.h"
#include "tools/goldens/pairing.h"
#include "tools/report/page.h"

/* Writes the array "surfaces". A journal that cannot be read to its end is a warning, and is told
 * on the page. With `terms`, the findings are the whole capture's, in an array "findings". */
void surfaces_write(struct page *page, const struct pairing *pairing,
                    const struct check_terms *terms);

#endif
