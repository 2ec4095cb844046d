/* What `run` says when the application has ended: the summaries, and what went wrong. */
#ifndef HDRSINK_TOOLS_RUN_OUTCOME_H
#define HDRSINK_TOOLS_RUN_OUTCOME_H

#include "tools/run/watch.h"

/* Prints the summaries, and returns whether no frame is lost and there is one. `fault` says why
 * not, unless it has been logged. */
bool outcome_report(const struct watch *watch, const char *program, struct error *fault);
/* Such as "it last presented 3.0 s ago, after 12 frames". Call it before the application is ended.
 */
void outcome_describe_last_sign(const struct watch *watch, struct buffer *text);

#endif
