#include "tools/audit/results.h"

#include "tools/cli/terminal.h"

/* That many findings are told in full, so that the scorecard stays in sight. */
enum { EXPLAINED_LIMIT = 3 };

void results_print(const struct scorecard *card)
{
    static const enum style styles[GRADE_COUNT] = {STYLE_GREEN, STYLE_BLUE, STYLE_DIM, STYLE_YELLOW,
                                                   STYLE_RED};
    for (enum question question = 0; question < QUESTION_COUNT; question++) {
        const struct score *score = &card->scores[question];
        terminal_put(stdout, STYLE_PLAIN, "%-25s", questions[question].text);
        terminal_put(stdout, styles[score->grade], "%-16s", grade_names[score->grade]);
        terminal_line(stdout, "%s", score->seen);
    }
    const struct scored_finding *chosen[SCORECARD_KIND_LIMIT];
    const size_t count = scorecard_kinds(card, chosen);
    struct buffer rest = {0};
    for (size_t i = 0; i < count; i++) {
        const struct finding *finding = &chosen[i]->finding;
        if (i < EXPLAINED_LIMIT && finding->severity != SEVERITY_NOTE) {
            terminal_line(stdout, "%s", "");
            finding_print(finding, true);
        } else {
            buffer_printf(&rest, "%s%s %s", rest.size > 0 ? ", " : "",
                          severity_names[finding->severity], finding->rule->name);
        }
    }
    terminal_line(stdout, "%s", "");
    if (rest.size > 0)
        terminal_line(stdout, "%-10s%s; --json and --report have them all", "also",
                      buffer_text(&rest));
    buffer_finish(&rest);
}

void results_add_markdown(const struct scorecard *card, struct markdown *markdown)
{
    static const char *const heads[] = {"Question", "Answer", "Seen", NULL};
    for (enum question question = 0; question < QUESTION_COUNT; question++) {
        const struct score *score = &card->scores[question];
        markdown_row(markdown, heads,
                     (const char *const[]){questions[question].text, grade_names[score->grade],
                                           score->seen});
    }
    const struct scored_finding *chosen[SCORECARD_KIND_LIMIT];
    const size_t count = scorecard_kinds(card, chosen);
    for (size_t i = 0; i < count; i++)
        finding_add_markdown(markdown, &chosen[i]->finding);
}

bool results_write_junit(const struct scorecard *card, const char *path, struct error *error)
{
    struct junit junit = {.suite = "hdrsink audit"};
    for (enum question question = 0; question < QUESTION_COUNT; question++) {
        const struct score *score = &card->scores[question];
        char answer[sizeof score->seen + 32];
        text_format(answer, sizeof answer, "%s: %s", grade_names[score->grade], score->seen);
        const bool fails = score->grade == GRADE_FAILED || (question == QUESTION_TRANSFER &&
                                                            scorecard_grade(card) == GRADE_UNKNOWN);
        if (!fails && score->grade == GRADE_UNKNOWN)
            junit_skip(&junit, questions[question].name, answer);
        else
            junit_add(&junit, questions[question].name, fails ? answer : NULL, answer);
    }
    for (size_t i = 0; i < card->finding_count; i++)
        finding_add_junit(&junit, &card->findings[i].finding, card->strict);
    const bool ok = junit_write(&junit, path, error);
    junit_finish(&junit);
    return ok;
}

static void write_runs(const struct audit_runs *runs, struct json_out *out)
{
    json_out_array(out, "runs");
    for (const struct audit_run *run = runs->of; run < runs->of + RUN_COUNT; run++) {
        const struct audit_capture *capture = &run->capture;
        if (!run->was_made)
            continue;
        json_out_object(out, NULL);
        json_out_string(out, "name", run->name);
        json_out_string(out, "folder", run->folder);
        json_out_uint(out, "status", (uint64_t)run->status);
        json_out_uint(out, "frames", capture->frames);
        json_out_string(out, "color_space",
                        capture->shots ? capture->shots[capture->shot_count - 1].space : NULL);
        json_out_close(out);
    }
    json_out_close(out);
}

void results_write_json(const struct scorecard *card, const struct audit_runs *runs,
                        struct json_out *out)
{
    write_runs(runs, out);
    json_out_array(out, "questions");
    for (enum question question = 0; question < QUESTION_COUNT; question++) {
        const struct score *score = &card->scores[question];
        json_out_object(out, NULL);
        json_out_string(out, "name", questions[question].name);
        json_out_string(out, "answer", grade_names[score->grade]);
        json_out_string(out, "seen", score->seen);
        json_out_close(out);
    }
    json_out_close(out);
    json_out_array(out, "findings");
    for (size_t i = 0; i < card->finding_count; i++)
        finding_write_json(out, &card->findings[i].finding);
    json_out_close(out);
    finding_write_counts(out, card->counts, card->allowed_count);
    json_out_string(out, "answer", grade_names[scorecard_grade(card)]);
}
