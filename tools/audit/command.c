#include "tools/audit/command.h"

#include <string.h>

#include "tools/audit/conduct.h"
#include "tools/audit/pictures.h"
#include "tools/audit/report.h"
#include "tools/audit/results.h"
#include "tools/check/command.h"
#include "tools/cli/terminal.h"
#include "tools/report/page.h"
#include "tools/run/run.h"

struct audit {
    const struct arguments *arguments;
    const char *report, *junit;
    bool allowed[RULE_COUNT];
    struct audit_runs runs;
    struct scorecard card;
    bool is_judged;
    struct markdown markdown;
    struct verdict verdict;
};

static bool judge(struct audit *audit, struct error *error)
{
    const struct arguments *arguments = audit->arguments;
    return markdown_open(&audit->markdown, arguments, error) &&
           check_parse_allowed(arguments, audit->allowed, error) &&
           (!audit->report || page_prepare(audit->report, error)) &&
           audit_runs_init(&audit->runs, arguments, error) &&
           audit_runs_make(&audit->runs, error) &&
           (!audit->runs.interruption ||
            error_set(error, "the audit was cut short by signal %d (%s)", audit->runs.interruption,
                      strsignal(audit->runs.interruption))) &&
           pictures_judge(&audit->runs, &audit->card, error) &&
           conduct_judge(&audit->runs, &audit->card, error);
}

static void perform(struct audit *audit)
{
    struct error error;
    audit->is_judged = judge(audit, &error);
    if (!audit->is_judged) {
        verdict_fail(&audit->verdict, "audit", &error);
        if (audit->runs.interruption)
            verdict_set(&audit->verdict, "audit", STATUS_SIGNAL_BASE + audit->runs.interruption,
                        error.text);
        else if (audit->report)
            audit_report_write_failure(audit->report, audit->arguments->operands, &error);
        junit_write_failure(audit->junit, "hdrsink audit", "audit", &error);
        return;
    }
    struct buffer summary = {0};
    scorecard_summarise(&audit->card, &summary);
    verdict_set(&audit->verdict, "audit",
                scorecard_grade(&audit->card) == GRADE_PASSED ? STATUS_PASSED : STATUS_FINDINGS,
                buffer_text(&summary));
    buffer_finish(&summary);
    results_add_markdown(&audit->card, &audit->markdown);
    if (audit->report && !audit_report_write(audit->report, &audit->runs, &audit->card, &error)) {
        verdict_fail(&audit->verdict, "report", &error);
        junit_write_failure(audit->junit, "hdrsink audit", "report", &error);
    } else if (audit->junit && !results_write_junit(&audit->card, audit->junit, &error)) {
        verdict_fail(&audit->verdict, "junit", &error);
    }
}

static void print_json(const struct audit *audit)
{
    struct buffer text = {0};
    struct json_out out = {.buffer = &text, .indented_levels = 2};
    json_out_object(&out, NULL);
    if (audit->is_judged)
        results_write_json(&audit->card, &audit->runs, &out);
    verdict_write_json(&audit->verdict, &out);
    json_out_close(&out);
    buffer_append_text(&text, "\n");
    terminal_drain(stdout, &text);
    buffer_finish(&text);
}

static void print_text(const struct audit *audit)
{
    const bool is_whole = verdict_status(&audit->verdict) <= STATUS_FINDINGS;
    const enum grade grade = is_whole ? scorecard_grade(&audit->card) : GRADE_FAILED;
    results_print(&audit->card);
    terminal_line(stdout, "%-10s%s", "captures", audit->runs.settings.output);
    if (audit->report && !verdict_find(&audit->verdict, "report"))
        terminal_line(stdout, "%-10s%s/index.html", "report", audit->report);
    terminal_put(stdout, grade == GRADE_PASSED ? STYLE_GREEN : STYLE_RED, "%s", grade_names[grade]);
    terminal_line(stdout, ": %s", audit->verdict.steps[audit->verdict.count - 1].summary);
}

static int run_audit(const struct arguments *arguments)
{
    struct audit audit = {
        .arguments = arguments,
        .report = arguments_value(arguments, "report"),
        .junit = arguments_value(arguments, "junit"),
        .card = {.allowed = audit.allowed, .strict = arguments_has(arguments, "strict")},
    };
    perform(&audit);
    markdown_conclude(&audit.markdown, "audit", &audit.verdict);
    if (arguments_has(arguments, "json"))
        print_json(&audit);
    else if (audit.is_judged)
        print_text(&audit);
    scorecard_finish(&audit.card);
    audit_runs_finish(&audit.runs);
    return verdict_status(&audit.verdict);
}

const struct command audit_command = {
    .name = "audit",
    .operands = "[--] APP [ARGUMENT...]",
    .summary = "Tell whether an application's HDR picture is right, with no golden",
    .description =
        "Runs APP on an SDR display, on several HDR ones and through changes of display, and "
        "judges its HDR pictures by its own SDR picture of the same frame. It applies the rules of "
        "'check' to each run, and prints a scorecard.\n"
        "Each run lasts 24 frames from the first content, with --clock 60, --timeout 60 and --idle "
        "5 unless you give others. With --stop-after N, the 24 before N are judged. The captures "
        "go to hdrsink-audit, or to -o.\n"
        "The exit status is 0 for a pass, 1 for a failure or a picture that could not be judged, "
        "and 2 for a wrong call.",
    .options =
        (const struct option_spec[]){
            RUN_OPTIONS_DESKTOP,
            RUN_OPTIONS_LIMITS,
            {"hdr-arg", "WORD", "Give APP a further argument in the HDR runs; repeatable"},
            {"sdr-arg", "WORD", "Give APP a further argument in the SDR run; repeatable"},
            {"strict", NULL, "Fail on warnings too"},
            {"allow", "RULE", "Waive a rule; repeatable, or a list with commas"},
            {"report", "DIR", "Write an HTML report with the pictures"},
            {"json", NULL, "Print the result as JSON"},
            {"junit", "FILE", "Write a JUnit XML report"},
            MARKDOWN_OPTION,
            {0},
        },
    .takes_settings = true,
    .min_operands = 1,
    .runs_program = true,
    .run = run_audit,
};
