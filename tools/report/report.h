/* The HTML report of a comparison, or of a capture alone, written as the frames come. */
#ifndef HDRSINK_TOOLS_REPORT_REPORT_H
#define HDRSINK_TOOLS_REPORT_REPORT_H

#include "tools/check/command.h"
#include "tools/goldens/pipeline.h"
#include "tools/goldens/update.h"

struct report;

/* Reads the option "pictures". `notes` are lines about the whole run. With `terms`, the findings
 * are those of that check. `folder` outlives the report, and `pairing` its last frame. NULL on
 * failure. */
struct report *report_create(const char *folder, const struct pairing *pairing,
                             const struct criteria *criteria, const char *notes,
                             const struct check_terms *terms, const struct arguments *arguments,
                             struct error *error);
void report_destroy(struct report *report);

/* The pipeline_wisher whose context is a report. */
pipeline_wisher report_wish;
/* Takes every comparison, in order, with its product from the pipeline. */
bool report_add(struct report *report, const struct comparison *comparison,
                const struct update_step *step, const struct buffer *product, struct error *error);
/* Makes the page appear. `verdict` is NULL for a capture alone. */
bool report_conclude(struct report *report, const struct verdict *verdict, struct error *error);
/* A whole page with no frame, for a command that never came to compare. */
bool report_write_verdict(const char *folder, const char *golden, const char *actual,
                          const struct verdict *verdict, struct error *error);
/* The shell command to which the page adds the frames that are ticked; "" for none. */
void report_set_accept(struct report *report, const char *command);
const char *report_path(const struct report *report);
/* Prints where the page is. */
void report_announce(const struct report *report);

#endif
