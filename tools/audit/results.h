/* A scorecard for people, for programs, and for CI systems. */
#ifndef HDRSINK_TOOLS_AUDIT_RESULTS_H
#define HDRSINK_TOOLS_AUDIT_RESULTS_H

#include "tools/audit/scorecard.h"

/* The questions, and the first finding of each kind. Notes are only named. */
void results_print(const struct scorecard *card);
void results_add_markdown(const struct scorecard *card, struct markdown *markdown);
bool results_write_junit(const struct scorecard *card, const char *path, struct error *error);
/* Writes members of an open object. */
void results_write_json(const struct scorecard *card, const struct audit_runs *runs,
                        struct json_out *out);

#endif
