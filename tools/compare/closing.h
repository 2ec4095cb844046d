/* What `compare` and `test` end with: the report's path, the command that accepts the change, and
 * the verdict, on the terminal and in Markdown. */
#ifndef HDRSINK_TOOLS_COMPARE_CLOSING_H
#define HDRSINK_TOOLS_COMPARE_CLOSING_H

#include "tools/cli/markdown.h"
#include "tools/report/report.h"

/* Start zeroed. */
struct closing {
    struct markdown markdown;
    struct report *report; /* the comparison's, if it came so far */
    bool has_page;         /* that report has been concluded */
    struct buffer accept;  /* a shell command; empty if an update would mend nothing */
};

/* Makes `accept` the update that goes with the arguments of a comparison, and tells the report. */
void closing_offer_update(struct closing *closing, const struct arguments *arguments);
/* For a comparison of frames that must not become golden. */
void closing_withdraw_update(struct closing *closing);
bool closing_write_page(struct closing *closing, const struct verdict *verdict,
                        struct error *error);
/* Concludes the Markdown summary, which may fail the verdict. */
void closing_write_summary(struct closing *closing, const char *command, struct verdict *verdict);
void closing_print(struct closing *closing, const struct verdict *verdict);
void closing_finish(struct closing *closing);

#endif
