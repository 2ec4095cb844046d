/* `hdrsink check`, alone and as a step of another command. */
#ifndef HDRSINK_TOOLS_CHECK_COMMAND_H
#define HDRSINK_TOOLS_CHECK_COMMAND_H

#include "tools/check/expectation.h"
#include "tools/check/rules.h"
#include "tools/cli/markdown.h"

extern const struct command check_command;

/* What the options ask of a capture. */
struct check_terms {
    struct expectation expected;
    bool allowed[RULE_COUNT];
};

/* Marks the rules that the option "allow" names. */
bool check_parse_allowed(const struct arguments *arguments, bool allowed[RULE_COUNT],
                         struct error *error);
/* Finish `terms` even if this fails. */
bool check_terms_parse(const struct arguments *arguments, struct check_terms *terms,
                       struct error *error);
void check_terms_finish(struct check_terms *terms);

/* Prints what `check` prints, adds its findings to `markdown`, and sets the step "check". */
void check_perform(const struct arguments *arguments, const struct check_terms *terms,
                   struct markdown *markdown, struct verdict *verdict);

#endif
