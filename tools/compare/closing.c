#include "tools/compare/closing.h"

#include <errno.h>
#include <string.h>

#include "tools/cli/markup.h"
#include "tools/cli/terminal.h"

/* The others decide which frames fail, and so which an update replaces. */
static bool only_tells(const char *option)
{
    static const char *const names[] = {"report",   "pictures", "json",    "junit",
                                        "markdown", "diff",     "verbose", "dry-run",
                                        "threads",  "simd",     "only"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcmp(names[i], option) == 0)
            return true;
    return false;
}

static void append_option(struct buffer *command, const struct given_option *option)
{
    buffer_printf(command, " --%s", option->spec->name);
    if (option->spec->value_name) {
        buffer_append_text(command, "=");
        markup_append_shell_word(command, option->value);
    }
}

void closing_offer_update(struct closing *closing, const struct arguments *arguments)
{
    struct buffer *command = &closing->accept;
    markup_append_shell_word(command, program_invocation_name);
    buffer_append_text(command, " compare");
    for (size_t i = 0; i < arguments->operand_count; i++) {
        buffer_append_text(command, arguments->operands[i][0] == '-' ? " ./" : " ");
        markup_append_shell_word(command, arguments->operands[i]);
    }
    buffer_append_text(command, " --update");
    for (size_t i = 0; i < arguments->option_count; i++)
        if (!only_tells(arguments->options[i].spec->name))
            append_option(command, &arguments->options[i]);
    /* The page adds its own choice of frames. */
    if (closing->report)
        report_set_accept(closing->report, buffer_text(command));
    for (size_t i = 0; i < arguments->option_count; i++)
        if (strcmp(arguments->options[i].spec->name, "only") == 0)
            append_option(command, &arguments->options[i]);
}

void closing_withdraw_update(struct closing *closing)
{
    buffer_clear(&closing->accept);
    if (closing->report)
        report_set_accept(closing->report, "");
}

bool closing_write_page(struct closing *closing, const struct verdict *verdict, struct error *error)
{
    closing->has_page = report_conclude(closing->report, verdict, error);
    return closing->has_page;
}

void closing_write_summary(struct closing *closing, const char *command, struct verdict *verdict)
{
    struct markdown *markdown = &closing->markdown;
    if (closing->has_page)
        markdown_paragraph(markdown, "The report is %s", report_path(closing->report));
    if (closing->accept.size > 0) {
        markdown_paragraph(markdown, "If the change is meant, accept it with:");
        markdown_code(markdown, buffer_text(&closing->accept));
    }
    markdown_conclude(markdown, command, verdict);
}

/* The steps that failed, and the comparison if none did or it has changed the goldens. */
static void print_verdict(const struct verdict *verdict)
{
    const bool passed = verdict_status(verdict) == STATUS_PASSED;
    const char *separator = "";
    terminal_put(stdout, passed ? STYLE_GREEN : STYLE_RED, "%-9s", verdict_word(verdict));
    for (size_t i = 0; i < verdict->count; i++) {
        const struct verdict_step *step = &verdict->steps[i];
        const bool is_told = step == verdict_find(verdict, "compare") &&
                             (passed || verdict->goldens != GOLDENS_UNCHANGED);
        if (step->status == STATUS_PASSED && !is_told)
            continue;
        if (!passed && verdict->count > 1)
            terminal_put(stdout, STYLE_PLAIN, "%s%s: ", separator, step->name);
        terminal_put(stdout, STYLE_PLAIN, "%s", step->summary);
        separator = "; ";
    }
    terminal_line(stdout, "%s", "");
}

void closing_print(struct closing *closing, const struct verdict *verdict)
{
    if (closing->has_page)
        report_announce(closing->report);
    if (closing->accept.size > 0)
        terminal_line(stdout, "%-9s%s", "accept", buffer_text(&closing->accept));
    print_verdict(verdict);
}

void closing_finish(struct closing *closing)
{
    report_destroy(closing->report);
    buffer_finish(&closing->accept);
    *closing = (struct closing){0};
}
