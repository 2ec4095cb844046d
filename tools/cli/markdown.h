/* A command's summary in GitHub Flavored Markdown, for a CI job's page or a merge request. All text
 * that is given is shown as it is: it makes no markup, link or mention. */
#ifndef HDRSINK_TOOLS_CLI_MARKDOWN_H
#define HDRSINK_TOOLS_CLI_MARKDOWN_H

#include <stdio.h>

#include "tools/cli/arguments.h"
#include "tools/cli/verdict.h"

#define MARKDOWN_OPTION                                                                            \
    {                                                                                              \
        "markdown", "FILE", "Write a summary for a CI page or a merge request"                     \
    }

/* Rows beyond either limit are only counted. GitHub takes comments of 65536 characters. */
enum { MARKDOWN_ROW_LIMIT = 50, MARKDOWN_SIZE_LIMIT = 40000 };

/* While it is zeroed, as it stays without the option, every call does nothing. */
struct markdown {
    const char *path; /* borrowed */
    FILE *file;
    struct buffer body;
    const char *const *heads; /* of the table that rows go to */
    uint64_t rows, rows_left_out;
};

/* Reads the option "markdown", and empties that file, so that no earlier summary outlasts the
 * command. The one that GITHUB_STEP_SUMMARY names is added to. Creates its folder if need be. */
bool markdown_open(struct markdown *markdown, const struct arguments *arguments,
                   struct error *error);

void markdown_paragraph(struct markdown *markdown, const char *format, ...) PRINTF_LIKE(2, 3);
/* Lines in a box of their own, such as a command to copy. */
void markdown_code(struct markdown *markdown, const char *lines);
/* `heads` is a static, NULL-terminated list, and `cells` has a text for each. A table starts with
 * the first row of these heads, and ends with anything else. Cells may hold several lines. */
void markdown_row(struct markdown *markdown, const char *const *heads, const char *const *cells);

/* Writes a heading such as "hdrsink check: FAILED", each step's summary and then all of the above,
 * and releases everything. A failure to write is logged, and fails the verdict. */
void markdown_conclude(struct markdown *markdown, const char *command, struct verdict *verdict);

#endif
