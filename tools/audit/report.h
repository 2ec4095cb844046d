/* An audit's index.html: one file, with no script. */
#ifndef HDRSINK_TOOLS_AUDIT_REPORT_H
#define HDRSINK_TOOLS_AUDIT_REPORT_H

#include "tools/audit/scorecard.h"

/* page_prepare has accepted `folder`. The page appears whole or not at all. */
bool audit_report_write(const char *folder, const struct audit_runs *runs,
                        const struct scorecard *card, struct error *error);
/* A page that says only why there is no scorecard, if it can be written. */
void audit_report_write_failure(const char *folder, const char *const *program,
                                const struct error *cause);

#endif
