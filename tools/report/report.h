/* The HTML report of a comparison, or of a capture alone, written as the frames come. */
#ifndef HDRSINK_TOOLS_REPORT_REPORT_H
#define HDRSINK_TOOLS_REPORT_REPORT_H

#include "tools/compare/pipeline.h"
#include "tools/compare/update.h"

struct report;

/* Reads the option "pictures". `notes` are lines about the whole run. `folder` and `pairing`
 * outlive the report. NULL on failure. */
struct report *report_create(const char *folder, const struct pairing *pairing,
                             const struct criteria *criteria, const char *notes,
                             const struct arguments *arguments, struct error *error);
void report_destroy(struct report *report);

/* The pipeline_wisher whose context is a report. */
pipeline_wisher report_wish;
/* Takes every comparison, in order, with its product from the pipeline. */
bool report_add(struct report *report, const struct comparison *comparison,
                const struct update_step *step, const struct buffer *product, struct error *error);
bool report_complete(struct report *report, struct error *error);
/* Prints where the page is. */
void report_announce(const struct report *report);

#endif
