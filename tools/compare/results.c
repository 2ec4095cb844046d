#include "tools/compare/results.h"

#include <inttypes.h>
#include <string.h>

#include "core/base/log.h"
#include "tools/cli/terminal.h"
#include "tools/goldens/explain.h"

#define LABEL "%-9s"

void results_begin(struct results *results, const struct arguments *arguments, const char *notes)
{
    *results = (struct results){
        .as_json = arguments_has(arguments, "json"),
        .updating = pairing_is_for_update(arguments),
        .dry_run = arguments_has(arguments, "dry-run"),
        .junit_path = arguments_value(arguments, "junit"),
        .notes = notes,
        .out = {.buffer = &results->json, .indented_levels = 2},
        .junit = {.suite = "hdrsink compare"},
    };
    json_out_object(&results->out, NULL);
    json_out_array(&results->out, "frames");
}

static void print_lines(const char *label, const char *lines)
{
    struct span rest = span_of(lines);
    for (struct span line; span_cut(&rest, '\n', &line);) {
        terminal_put(stdout, STYLE_YELLOW, LABEL, label);
        terminal_line(stdout, "%.*s", (int)line.size, line.data);
    }
}

static const char *action_word(const struct results *results, enum update_action action)
{
    static const char *const planned[UPDATE_ACTION_COUNT] = {"none", "add", "replace", "remove",
                                                             "keep"};
    return (results->dry_run ? planned : update_action_names)[action];
}

static void print_frame(const struct results *results, const struct comparison *comparison,
                        const struct update_step *step, const char *reasons)
{
    if (step->action != UPDATE_NONE) {
        if (step->journal)
            terminal_line(stdout, LABEL "%s", results->dry_run ? "copy" : "copied", step->journal);
        terminal_put(stdout, step->reason ? STYLE_RED : STYLE_BLUE, LABEL,
                     action_word(results, step->action));
        terminal_line(stdout, "%s%s%s", step->path, step->reason ? ", " : "",
                      step->reason ? step->reason : "");
    } else if (comparison->status != FRAME_SAME && !comparison->fault) {
        terminal_put(stdout, STYLE_RED, LABEL, frame_status_names[comparison->status]);
        terminal_line(stdout, "%s", comparison->pair->name);
    }
    if (comparison->status == FRAME_DIFFERS && !comparison->fault)
        print_lines("", reasons);
}

static void write_frame(struct results *results, const struct comparison *comparison,
                        const struct update_step *step)
{
    json_out_object(&results->out, NULL);
    explain_in_json(&results->out, comparison);
    if (step->action != UPDATE_NONE)
        json_out_string(&results->out, "update", update_action_names[step->action]);
    json_out_close(&results->out);
    terminal_progress_clear();
    terminal_drain(stdout, &results->json);
}

static void add_case(struct results *results, const struct comparison *comparison, bool fails,
                     struct buffer *reasons)
{
    char message[512];
    const char *text = buffer_text(reasons);
    text_format(message, sizeof message, "%s: %.*s", frame_status_names[comparison->status],
                (int)strcspn(text, "\n"), text);
    if (fails)
        buffer_append_text(reasons, results->notes);
    junit_add(&results->junit, comparison->pair->name, fails ? message : NULL,
              reasons->size > 0 ? buffer_text(reasons) : NULL);
}

/* Unlike the reasons, these are told of a frame that passes too. */
static void print_warnings(const struct comparison *comparison, const char *lines)
{
    struct span rest = span_of(lines);
    for (struct span line; span_cut(&rest, '\n', &line);) {
        terminal_put(stdout, STYLE_YELLOW, LABEL, "warning");
        terminal_line(stdout, "%s, %.*s", comparison->pair->name, SPAN_ARGS(line));
    }
}

void results_add(struct results *results, const struct comparison *comparison,
                 const struct update_step *step)
{
    const bool mended = step->action != UPDATE_NONE && step->action != UPDATE_KEPT;
    const bool fails = comparison->status != FRAME_SAME && !mended;
    struct buffer reasons = {0};
    explain_in_words(&reasons, comparison);
    results->frames++;
    results->by_action[step->action]++;
    results->failures += fails;
    if (comparison->fault && fails) {
        results->faults++;
        terminal_progress_clear();
        fflush(stdout);
        log_line(LOG_ERROR, "%s", comparison->fault);
    } else {
        results->by_status[comparison->status]++;
    }
    if (results->as_json)
        write_frame(results, comparison, step);
    else
        print_frame(results, comparison, step, buffer_text(&reasons));
    const size_t reasons_size = reasons.size;
    explain_warnings(&reasons, comparison);
    if (!results->as_json && !reasons.failed)
        print_warnings(comparison, buffer_text(&reasons) + reasons_size);
    if (results->junit_path)
        add_case(results, comparison, fails, &reasons);
    buffer_finish(&reasons);
}

static void append_count(struct buffer *text, uint64_t count, const char *prefix, const char *label)
{
    if (count > 0)
        buffer_printf(text, "%s%" PRIu64 " %s%s", text->size > 0 ? ", " : "", count, prefix, label);
}

static void describe_counts(const struct results *results, struct buffer *text)
{
    struct buffer counts = {0};
    const uint64_t differing = results->by_status[FRAME_DIFFERS];
    append_count(&counts, results->by_status[FRAME_SAME], "", "same");
    if (results->updating) {
        for (enum update_action action = UPDATE_ADDED; action < UPDATE_ACTION_COUNT; action++)
            append_count(&counts, results->by_action[action], results->dry_run ? "to " : "",
                         action_word(results, action));
    } else {
        append_count(&counts, differing, "", differing == 1 ? "differs" : "differ");
        append_count(&counts, results->by_status[FRAME_MISSING], "", "missing");
        append_count(&counts, results->by_status[FRAME_NEW], "", "new");
    }
    append_count(&counts, results->faults, "", "could not be compared");
    buffer_printf(text, "%" PRIu64 " frame%s: %s", results->frames,
                  terminal_plural(results->frames), buffer_text(&counts));
    buffer_finish(&counts);
}

void results_judge(const struct results *results, const struct removed *removed,
                   const struct error *stopped, struct verdict *verdict)
{
    struct buffer summary = {0};
    if (stopped)
        buffer_append_text(&summary, stopped->text);
    else
        describe_counts(results, &summary);
    if (removed->count > 0)
        buffer_printf(&summary, "; %" PRIu64 " file%s %smoved to %s", removed->count,
                      terminal_plural(removed->count), results->dry_run ? "would be " : "",
                      removed->folder);
    if (results->by_action[UPDATE_NONE] < results->frames)
        verdict->goldens = results->dry_run ? GOLDENS_DRY_RUN : GOLDENS_UPDATED;
    verdict_set(verdict, "compare",
                stopped || results->faults > 0 ? STATUS_BAD_CALL
                : results->failures > 0        ? STATUS_FINDINGS
                                               : STATUS_PASSED,
                buffer_text(&summary));
    buffer_finish(&summary);
}

static bool end_json(struct results *results, const struct error *stopped,
                     const struct verdict *verdict)
{
    struct json_out *out = &results->out;
    struct buffer note = {0};
    struct span rest = span_of(results->notes);
    json_out_close(out);
    json_out_array(out, "notes");
    for (struct span line; span_cut(&rest, '\n', &line); buffer_clear(&note)) {
        buffer_append(&note, line.data, line.size);
        json_out_string(out, NULL, buffer_text(&note));
    }
    buffer_finish(&note);
    json_out_close(out);
    if (stopped)
        json_out_string(out, "error", stopped->text);
    if (results->dry_run)
        json_out_bool(out, "dry_run", true);
    verdict_write_json(verdict, out);
    json_out_close(out);
    buffer_append_text(&results->json, "\n");
    return terminal_drain(stdout, &results->json);
}

void results_end(struct results *results, const struct error *stopped, struct verdict *verdict)
{
    const char *summary = verdict_find(verdict, "compare")->summary;
    struct error error;
    if (results->as_json && !end_json(results, stopped, verdict)) {
        error_no_memory(&error);
        verdict_fail(verdict, "compare", &error);
    }
    if (!results->as_json && !stopped && (results->frames > 1 || results->faults == 0)) {
        print_lines("note", results->notes);
        terminal_put(stdout, verdict_status(verdict) == STATUS_PASSED ? STYLE_GREEN : STYLE_RED,
                     LABEL, verdict_word(verdict));
        terminal_line(stdout, "%s", summary);
    }
    junit_finish(&results->junit);
    buffer_finish(&results->json);
    fflush(stdout);
    if (stopped)
        log_line(LOG_ERROR, "%s", summary);
}
