#include "tools/audit/report.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/base/file.h"
#include "tools/audit/exhibit.h"
#include "tools/cli/markup.h"
#include "tools/report/page.h"

/* Made from report.css by the build. */
extern const char audit_css[];

static const char *const grade_classes[GRADE_COUNT] = {"passed", "unknown", "note", "warning",
                                                       "error"};

/* `text` is shown as text. `class_name` may be "". */
static void append_element(struct buffer *html, const char *tag, const char *class_name,
                           const char *text)
{
    buffer_printf(html, "<%s class=\"%s\">", tag, class_name);
    markup_append_text(html, text);
    buffer_printf(html, "</%s>", tag);
}

/* Empties `text` for the next use. */
static void append_gathered(struct buffer *html, const char *tag, struct buffer *text)
{
    append_element(html, tag, "", buffer_text(text));
    html->failed |= text->failed;
    buffer_finish(text);
}

static void append_head(struct buffer *html, const char *const *program, enum grade grade)
{
    struct buffer text = {0};
    buffer_printf(html,
                  "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n" PAGE_SIGNATURE
                  "\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                  "<title>hdrsink audit: %s</title>\n<style>\n%s</style>\n"
                  "<h1>hdrsink audit: <span class=\"%s\">%s</span></h1>\n<p>",
                  grade_names[grade], audit_css, grade_classes[grade], grade_names[grade]);
    for (const char *const *word = program; *word; word++) {
        markup_append_shell_word(&text, *word);
        buffer_append_text(&text, " ");
    }
    append_gathered(html, "code", &text);
    buffer_append_text(html, "</p>\n");
}

static void append_scores(struct buffer *html, const struct scorecard *card)
{
    buffer_append_text(html, "<section><h2>Scorecard</h2><table>\n");
    for (enum question question = 0; question < QUESTION_COUNT; question++) {
        const struct score *score = &card->scores[question];
        buffer_append_text(html, "<tr>");
        append_element(html, "th", "", questions[question].text);
        append_element(html, "th", grade_classes[score->grade], grade_names[score->grade]);
        append_element(html, "td", "", score->seen);
        buffer_append_text(html, "</tr>\n");
    }
    buffer_append_text(html, "</table></section>\n");
}

static bool append_exhibit(struct buffer *html, const struct audit_runs *runs,
                           const struct shot *shot, enum aspect aspect, struct error *error)
{
    struct judged_pair judged;
    const bool ok = judged_pair_init(&judged, runs, shot, error);
    if (ok)
        exhibit_append(html, &judged, shot, aspect);
    judged_pair_finish(&judged);
    return ok;
}

static bool append_finding(struct buffer *html, const struct audit_runs *runs,
                           const struct scorecard *card, const struct scored_finding *scored,
                           struct error *error)
{
    const struct finding *finding = &scored->finding;
    const char *severity = severity_names[finding->severity];
    struct buffer text = {0};
    buffer_printf(html, "<section><h2><span class=\"%s\">%s</span> %s</h2><table>\n", severity,
                  severity, finding->rule->name);
    for (size_t i = 0; i < card->finding_count; i++) {
        if (!scorecard_are_alike(scored, &card->findings[i]))
            continue;
        buffer_append_text(html, "<tr>");
        finding_describe_place(&text, &card->findings[i].finding);
        append_gathered(html, "th", &text);
        append_element(html, "td", "", card->findings[i].finding.message);
        buffer_append_text(html, "</tr>\n");
    }
    buffer_append_text(html, "<tr><th>Cause</th>");
    append_element(html, "td", "", finding->cause);
    buffer_append_text(html, "</tr>\n<tr><th>Fix</th>");
    append_element(html, "td", "", finding->fix);
    buffer_append_text(html, "</tr></table>\n");
    const enum aspect aspect = pictures_aspect_of((enum rule_id)(finding->rule - rules));
    const bool ok = !scored->shot || append_exhibit(html, runs, scored->shot, aspect, error);
    buffer_append_text(html, "</section>\n");
    return ok;
}

static bool append_findings(struct buffer *html, const struct audit_runs *runs,
                            const struct scorecard *card, bool of_notes, struct error *error)
{
    const struct scored_finding *kinds[SCORECARD_KIND_LIMIT];
    const size_t count = scorecard_kinds(card, kinds);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        if ((kinds[i]->finding.severity == SEVERITY_NOTE) == of_notes)
            ok = append_finding(html, runs, card, kinds[i], error);
    return ok;
}

/* One pair for each colour space that no finding has shown. */
static bool append_examples(struct buffer *html, const struct audit_runs *runs,
                            const struct scorecard *card, struct error *error)
{
    bool ok = true;
    for (enum run_id run = 0; ok && run < RUN_COUNT; run++) {
        const struct shot *shot = card->example[run];
        bool is_shown = !shot;
        for (size_t i = 0; !is_shown && i < card->finding_count; i++)
            is_shown = card->findings[i].shot == shot;
        if (is_shown)
            continue;
        buffer_printf(html, "<section><h2>Run %s, frame %" PRIu64 "</h2>\n", runs->of[run].name,
                      shot->frame);
        ok = append_exhibit(html, runs, shot, ASPECT_COUNT, error);
        buffer_append_text(html, "</section>\n");
    }
    return ok;
}

static void append_runs(struct buffer *html, const struct audit_runs *runs)
{
    struct buffer text = {0};
    buffer_append_text(html, "<section><h2>Runs</h2><table>\n");
    for (const struct audit_run *run = runs->of; run < runs->of + RUN_COUNT; run++) {
        if (!run->was_made)
            continue;
        buffer_printf(html, "<tr><th>%s</th>", run->name);
        audit_run_describe(run, &text);
        append_gathered(html, "td", &text);
        append_element(html, "td", "note", run->folder);
        buffer_append_text(html, "</tr>\n");
    }
    buffer_append_text(html, "</table></section>\n");
}

static bool save(const char *folder, struct buffer *html, struct error *error)
{
    char *path = path_join(folder, "index.html");
    buffer_append_text(html, "</html>\n");
    const bool ok = ((path && !html->failed) || error_no_memory(error)) &&
                    file_replace(path, html->data, html->size, error);
    free(path);
    return ok;
}

void audit_report_write_failure(const char *folder, const char *const *program,
                                const struct error *cause)
{
    struct buffer html = {0};
    struct error unheard;
    append_head(&html, program, GRADE_FAILED);
    append_element(&html, "section", "", cause->text);
    (void)(page_prepare(folder, &unheard) && save(folder, &html, &unheard));
    buffer_finish(&html);
}

bool audit_report_write(const char *folder, const struct audit_runs *runs,
                        const struct scorecard *card, struct error *error)
{
    struct buffer html = {0};
    append_head(&html, runs->arguments->operands, scorecard_grade(card));
    append_scores(&html, card);
    bool ok = append_findings(&html, runs, card, false, error) &&
              append_examples(&html, runs, card, error) &&
              append_findings(&html, runs, card, true, error);
    append_runs(&html, runs);
    ok = ok && save(folder, &html, error);
    buffer_finish(&html);
    return ok;
}
