/* What is told of the frames, within a screen. While every line fits, that is every line. Otherwise
 * like frames become one entry, and only the worst is told in full. */
#ifndef HDRSINK_TOOLS_COMPARE_ACCOUNT_H
#define HDRSINK_TOOLS_COMPARE_ACCOUNT_H

#include "tools/cli/markdown.h"
#include "tools/cli/terminal.h"
#include "tools/goldens/comparison.h"

enum { ACCOUNT_LINE_LIMIT = 16, ACCOUNT_GROUP_LIMIT = 32, ACCOUNT_RUN_LIMIT = 3 };

/* What a line starts with. The word is static. */
struct account_label {
    const char *word;
    enum style style;
};

struct account_group {
    struct account_label label;
    enum change_kind
        kind; /* unless it is CHANGE_UNTOLD, texts that differ are alike all the same */
    char text[2 * IMAGE_TEXT_SIZE]; /* of the worst frame */
    bool text_varies;
    float worst;
    struct account_run {
        const struct pair *first, *last;
    } runs[ACCOUNT_RUN_LIMIT];
    size_t run_count;
    uint64_t frames;
};

/* Start zeroed but for `is_verbose`, under which lines are printed as they come. */
struct account {
    bool is_verbose;
    struct account_line {
        struct account_label label;
        char *text;
    } lines[ACCOUNT_LINE_LIMIT];
    uint64_t line_count;
    struct account_group groups[ACCOUNT_GROUP_LIMIT];
    size_t group_count;
    const struct pair *worst_pair;
    float worst;
    struct buffer worst_reasons;
};

/* The whole account, a line or several at a time. */
void account_line(struct account *account, struct account_label label, const char *format, ...)
    PRINTF_LIKE(3, 4);
void account_lines(struct account *account, struct account_label label, const char *prefix,
                   const char *lines);
/* The short account. `text` is one line, or "". */
void account_group(struct account *account, struct account_label label,
                   const struct comparison *comparison, enum change_kind kind, struct span text);
void account_offer_worst(struct account *account, const struct comparison *comparison,
                         const char *reasons);

void account_print(struct account *account);
void account_write_markdown(struct account *account, struct markdown *markdown);
void account_finish(struct account *account);

#endif
