
#include "tools/check/command.h"

#include <inttypes.h>
#include <string.h>

#include "tools/check/findings.h"
#include "tools/cli/junit.h"
#include "tools/cli/terminal.h"

/* Of one rule, in the text for people. */
enum { SHOWN_LIMIT = 10 };

struct rule_tally {
    uint64_t count;
    char cause[256]; /* the last that was printed, like the fix */
    const char *fix;
};

struct check {
    const struct check_terms *terms;
    bool strict, as_json;
    const char *junit_path;
    struct rule_tally rules[RULE_COUNT];
    uint64_t counts[SEVERITY_COUNT], allowed_count;
    struct buffer text; /* the JSON that is not yet printed, or scratch */
    struct json_out json;
    struct junit junit;
    struct markdown *markdown;
};

static bool has_passed(const struct check *check)
{
    for (enum severity severity = 0; severity < SEVERITY_COUNT; severity++)
        if (check->counts[severity] > 0 && severity_fails(severity, check->strict))
            return false;
    return true;
}

static void print_finding(struct rule_tally *tally, const struct finding *finding)
{
    finding_print(finding, strcmp(tally->cause, finding->cause) != 0 || tally->fix != finding->fix);
    text_format(tally->cause, sizeof tally->cause, "%s", finding->cause);
    tally->fix = finding->fix;
}

static void take_finding(void *user, const struct finding *finding)
{
    struct check *check = user;
    struct rule_tally *tally = &check->rules[finding->rule - rules];
    if (check->terms->allowed[finding->rule - rules]) {
        check->allowed_count++;
        return;
    }
    tally->count++;
    check->counts[finding->severity]++;
    if (check->junit_path)
        finding_add_junit(&check->junit, finding, check->strict);
    if (tally->count <= SHOWN_LIMIT)
        finding_add_markdown(check->markdown, finding);
    if (check->as_json) {
        finding_write_json(&check->json, finding);
        terminal_drain(stdout, &check->text);
    } else if (tally->count <= SHOWN_LIMIT) {
        print_finding(tally, finding);
    }
}

static void describe_counts(struct buffer *text, const struct check *check,
                            const struct findings_totals *totals)
{
    for (enum severity severity = 0; severity < SEVERITY_COUNT; severity++)
        buffer_printf(text, "%s%" PRIu64 " %s%s", severity == 0 ? "" : ", ",
                      check->counts[severity], severity_names[severity],
                      terminal_plural(check->counts[severity]));
    if (check->allowed_count > 0)
        buffer_printf(text, ", %" PRIu64 " allowed", check->allowed_count);
    buffer_printf(text, " in %" PRIu64 " frame%s of %" PRIu64 " surface%s", totals->frames,
                  terminal_plural(totals->frames), totals->surfaces,
                  terminal_plural(totals->surfaces));
}

static void print_summary(const struct check *check, const struct verdict_step *step)
{
    for (enum rule_id id = 0; id < RULE_COUNT; id++)
        if (check->rules[id].count > SHOWN_LIMIT)
            terminal_line(stdout, "%" PRIu64 " more of %s; --json lists them all",
                          check->rules[id].count - SHOWN_LIMIT, rules[id].name);
    const bool passed = step->status == STATUS_PASSED;
    terminal_put(stdout, passed ? STYLE_GREEN : STYLE_RED, "%s", passed ? "passed" : "failed");
    terminal_line(stdout, ": %s", step->summary);
}

/* The verdict comes last, so that findings need not be kept. `fault` is NULL unless the check
 * broke off, in which case an object that has begun to appear is still completed. */
static bool end_json(struct check *check, const struct findings_totals *totals,
                     const struct error *fault)
{
    struct json_out *out = &check->json;
    if (fault && !out->has_members)
        return true;
    json_out_close(out);
    finding_write_counts(out, check->counts, check->allowed_count);
    json_out_uint(out, "surfaces", totals->surfaces);
    json_out_uint(out, "frames", totals->frames);
    if (fault)
        json_out_string(out, "error", fault->text);
    json_out_bool(out, "pass", !fault && has_passed(check));
    json_out_close(out);
    buffer_append_text(&check->text, "\n");
    return terminal_drain(stdout, &check->text);
}

/* A rule with no finding is a case that passed, so that CI sees when one starts to fail. */
static bool write_junit(struct check *check, const struct arguments *arguments, struct error *error)
{
    for (enum rule_id id = 0; id < RULE_FIRST_OF_AUDIT; id++) {
        const bool is_option = id >= RULE_EXPECT_COLOR_SPACE && id <= RULE_EXPECT_FRAMES;
        if (check->rules[id].count == 0 && !check->terms->allowed[id] &&
            (!is_option || arguments_has(arguments, rules[id].name)))
            junit_add(&check->junit, rules[id].name, NULL, NULL);
    }
    return junit_write(&check->junit, check->junit_path, error);
}

bool check_parse_allowed(const struct arguments *arguments, bool allowed[RULE_COUNT],
                         struct error *error)
{
    size_t cursor = 0;
    for (const char *value; (value = arguments_next(arguments, "allow", &cursor));) {
        struct span rest = span_of(value);
        for (bool more = true; more;) {
            struct span name;
            enum rule_id id;
            more = span_cut(&rest, ',', &name);
            if (!rule_from_name(name, &id, error))
                return error_context(error, "--allow");
            allowed[id] = true;
        }
    }
    return true;
}

bool check_terms_parse(const struct arguments *arguments, struct check_terms *terms,
                       struct error *error)
{
    *terms = (struct check_terms){0};
    return expectation_parse(arguments, &terms->expected, error) &&
           check_parse_allowed(arguments, terms->allowed, error);
}

void check_terms_finish(struct check_terms *terms)
{
    expectation_finish(&terms->expected);
}

static bool judge_capture(struct check *check, const struct arguments *arguments,
                          struct findings_totals *totals, struct error *error)
{
    if (check->as_json) {
        check->json = (struct json_out){.buffer = &check->text, .indented_levels = 2};
        json_out_object(&check->json, NULL);
        json_out_array(&check->json, "findings");
    }
    const bool ok = findings_stream(arguments->operands[0], &check->terms->expected, take_finding,
                                    check, totals, error) &&
                    (!check->junit_path || write_junit(check, arguments, error));
    return (!check->as_json || end_json(check, totals, ok ? NULL : error) ||
            error_no_memory(error)) &&
           ok;
}

static void fail(const struct arguments *arguments, const struct error *error,
                 struct verdict *verdict)
{
    verdict_fail(verdict, "check", error);
    junit_write_failure(arguments_value(arguments, "junit"), "hdrsink check", "check", error);
}

void check_perform(const struct arguments *arguments, const struct check_terms *terms,
                   struct markdown *markdown, struct verdict *verdict)
{
    struct check check = {
        .terms = terms,
        .strict = arguments_has(arguments, "strict"),
        .as_json = arguments_has(arguments, "json"),
        .junit_path = arguments_value(arguments, "junit"),
        .junit = {.suite = "hdrsink check"},
        .markdown = markdown,
    };
    struct findings_totals totals;
    struct error error;
    if (judge_capture(&check, arguments, &totals, &error)) {
        buffer_clear(&check.text);
        describe_counts(&check.text, &check, &totals);
        const struct verdict_step *step =
            verdict_set(verdict, "check", has_passed(&check) ? STATUS_PASSED : STATUS_FINDINGS,
                        buffer_text(&check.text));
        if (!check.as_json)
            print_summary(&check, step);
    } else {
        fail(arguments, &error, verdict);
    }
    junit_finish(&check.junit);
    buffer_finish(&check.text);
}

static int run(const struct arguments *arguments)
{
    struct verdict verdict = {0};
    struct check_terms terms = {0};
    struct markdown markdown;
    struct error error;
    if (markdown_open(&markdown, arguments, &error) && check_terms_parse(arguments, &terms, &error))
        check_perform(arguments, &terms, &markdown, &verdict);
    else
        fail(arguments, &error, &verdict);
    markdown_conclude(&markdown, "check", &verdict);
    check_terms_finish(&terms);
    return verdict_status(&verdict);
}

const struct command check_command = {
    .name = "check",
    .operands = "DIR",
    .summary = "Find the faults in an application's HDR path",
    .description =
        "Judges a capture, one surface folder or a journal. Each finding names its rule, its "
        "frames, the values seen, the likely cause and the fix. Errors fail the check. Warnings "
        "mark use that is legal but goes wrong on real desktops. Notes never fail.\n"
        "Each --expect option must hold in every frame that --frames chooses, and those frames "
        "must exist.",
    .options =
        (const struct option_spec[]){
            {"strict", NULL, "Fail on warnings too"},
            {"allow", "RULE", "Waive a rule; repeatable, or a list with commas"},
            {"expect-color-space", "NAME", "Expect this colour space, by label or Vulkan's name",
             .choices = (const char *const[]){"sRGB", "Display-P3", "HDR10", "HLG", "scRGB",
                                              "BT.2020-linear", "native", NULL}},
            {"expect-peak", "MIN-MAX", "Expect each frame's brightest pixel within these nits"},
            {"expect-local-dimming", "on|off", "Expect local dimming in this state",
             .choices = (const char *const[]){"on", "off", NULL}},
            {"expect-metadata", "FILE",
             "Expect this metadata: JSON with the journal's keys or DXGI's fields"},
            {"frames", "LIST", "The frames that expectations cover (default: all)"},
            {"json", NULL, "Print the result as JSON"},
            {"junit", "FILE", "Write a JUnit XML report"},
            MARKDOWN_OPTION,
            {0},
        },
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
