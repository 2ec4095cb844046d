#include "tools/compare/results.h"

#include <inttypes.h>
#include <string.h>

#include "core/base/log.h"
#include "tools/goldens/explain.h"

/* Without --verbose. */
enum { SHOWN_FAULTS = 3, SHOWN_NOTES = 2 };

static const struct account_label no_label = {""};
static const struct account_label warning_label = {"warning", STYLE_YELLOW};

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
        .account = {.is_verbose =
                        arguments_has(arguments, "verbose") && !arguments_has(arguments, "json")},
    };
    json_out_object(&results->out, NULL);
    json_out_array(&results->out, "frames");
}

static const char *action_word(const struct results *results, enum update_action action)
{
    static const char *const planned[UPDATE_ACTION_COUNT] = {"none", "add", "replace", "remove",
                                                             "keep"};
    return (results->dry_run ? planned : update_action_names)[action];
}

static void tell_frame(struct results *results, const struct comparison *comparison,
                       const struct update_step *step, const char *reasons)
{
    struct account *account = &results->account;
    const bool differs = comparison->status == FRAME_DIFFERS && !comparison->fault;
    if (step->action != UPDATE_NONE) {
        const struct account_label label = {action_word(results, step->action),
                                            step->reason ? STYLE_RED : STYLE_BLUE};
        if (step->journal)
            account_line(account, (struct account_label){results->dry_run ? "copy" : "copied"},
                         "%s", step->journal);
        account_line(account, label, "%s%s%s", step->path, step->reason ? ", " : "",
                     step->reason ? step->reason : "");
        account_group(account, label, comparison,
                      step->reason ? CHANGE_UNTOLD : comparison->change.kind,
                      span_of(step->reason ? step->reason : comparison->change.text));
    } else if (comparison->status != FRAME_SAME && !comparison->fault) {
        const struct account_label label = {frame_status_names[comparison->status], STYLE_RED};
        account_line(account, label, "%s", comparison->pair->name);
        /* The first change of the swapchain has a line of its own, above all groups. */
        const bool is_told = strcmp(comparison->change.text, results->swapchain.text) == 0;
        account_group(account, label, comparison, comparison->change.kind,
                      span_of(is_told ? "" : comparison->change.text));
    }
    if (differs) {
        account_lines(account, no_label, "", reasons);
        account_offer_worst(account, comparison, reasons);
    }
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
static void tell_warnings(struct account *account, const struct comparison *comparison,
                          const char *lines)
{
    struct span rest = span_of(lines);
    account_lines(account, warning_label, comparison->pair->name, lines);
    for (struct span line; span_cut(&rest, '\n', &line);)
        account_group(account, warning_label, comparison, CHANGE_UNTOLD, line);
}

static void tell_fault(struct results *results, const struct comparison *comparison)
{
    account_group(&results->account, (struct account_label){"error", STYLE_RED}, comparison,
                  CHANGE_UNTOLD, span_of("could not be compared"));
    if (results->faults++ >= SHOWN_FAULTS && !results->account.is_verbose)
        return;
    terminal_progress_clear();
    fflush(stdout);
    log_line(LOG_ERROR, "%s", comparison->fault);
}

static void note_changes(struct results *results, const struct comparison *comparison)
{
    const struct compared_file *files = comparison->files;
    lag_add(&results->lag, comparison);
    if (!results->swapchain_frame && files[GOLDEN].decoded && files[ACTUAL].decoded &&
        change_find_in_swapchain(&files[GOLDEN].image, &files[ACTUAL].image, &results->swapchain))
        results->swapchain_frame = comparison->pair->name;
    if (comparison->status != FRAME_DIFFERS || comparison->fault)
        return;
    if (results->by_status[FRAME_DIFFERS] == 0)
        results->common = comparison->change;
    else if (strcmp(results->common.text, comparison->change.text) != 0)
        results->common = (struct change){0};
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
    /* An unreadable golden, such as a Git LFS pointer, shows no change that one could accept. */
    if (results->updating)
        results->mendable += mended && results->dry_run;
    else
        results->mendable += fails && !comparison->fault && update_can_mend(comparison);
    if (comparison->status == FRAME_SAME)
        results->forgiven += comparison->summary.forgiven;
    note_changes(results, comparison);
    if (comparison->fault && fails)
        tell_fault(results, comparison);
    else
        results->by_status[comparison->status]++;
    if (results->as_json)
        write_frame(results, comparison, step);
    tell_frame(results, comparison, step, buffer_text(&reasons));
    const size_t reasons_size = reasons.size;
    explain_warnings(&reasons, comparison);
    if (!reasons.failed)
        tell_warnings(&results->account, comparison, buffer_text(&reasons) + reasons_size);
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
    if (results->forgiven > 0)
        buffer_printf(text, "; %" PRIu64 " pixel%s forgiven", results->forgiven,
                      terminal_plural(results->forgiven));
    buffer_finish(&counts);
}

/* What there is to say of all the frames together, or "". */
static const char *headline(const struct results *results)
{
    if (results->swapchain_frame)
        return results->swapchain.text;
    return results->lag.text[0] ? results->lag.text : results->common.text;
}

void results_judge(struct results *results, const struct removed *removed,
                   const struct error *stopped, struct verdict *verdict)
{
    struct buffer summary = {0};
    lag_conclude(&results->lag);
    if (stopped)
        buffer_append_text(&summary, stopped->text);
    else
        describe_counts(results, &summary);
    if (!stopped && !results->updating && headline(results)[0])
        buffer_printf(&summary, "; %s", headline(results));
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
    if (headline(results)[0])
        json_out_string(out, "change", headline(results));
    if (stopped)
        json_out_string(out, "error", stopped->text);
    if (results->dry_run)
        json_out_bool(out, "dry_run", true);
    verdict_write_json(verdict, out);
    json_out_close(out);
    buffer_append_text(&results->json, "\n");
    return terminal_drain(stdout, &results->json);
}

static void tell_aloud(const struct results *results, struct markdown *markdown, const char *label,
                       const char *text)
{
    markdown_paragraph(markdown, "Note: %s", text);
    if (results->as_json)
        return;
    terminal_put(stdout, STYLE_YELLOW, "%-9s", label);
    terminal_line(stdout, "%s", text);
}

static void tell_all(struct results *results, struct markdown *markdown)
{
    char text[2048];
    if (results->swapchain_frame) {
        text_format(text, sizeof text, "%s, first at %s", results->swapchain.text,
                    results->swapchain_frame);
        tell_aloud(results, markdown, "changed", text);
    }
    if (results->lag.text[0])
        tell_aloud(results, markdown, "changed", results->lag.text);
    if (!results->as_json)
        account_print(&results->account);
    account_write_markdown(&results->account, markdown);
    struct span rest = span_of(results->notes);
    struct span line;
    for (size_t i = 0;
         (i < SHOWN_NOTES || results->account.is_verbose) && span_cut(&rest, '\n', &line); i++) {
        text_format(text, sizeof text, "%.*s", (int)line.size, line.data);
        tell_aloud(results, markdown, "note", text);
    }
    if (results->suggests_perceptual && results->by_status[FRAME_DIFFERS] > 0 &&
        !headline(results)[0])
        tell_aloud(results, markdown, "note",
                   "--perceptual forgives what two renderers may differ by");
}

void results_end(struct results *results, const struct error *stopped, struct markdown *markdown,
                 struct verdict *verdict)
{
    struct error error;
    if (results->as_json && !end_json(results, stopped, verdict)) {
        error_no_memory(&error);
        verdict_fail(verdict, "compare", &error);
    }
    tell_all(results, markdown);
    account_finish(&results->account);
    junit_finish(&results->junit);
    buffer_finish(&results->json);
    fflush(stdout);
    if (results->faults > SHOWN_FAULTS && !results->account.is_verbose)
        log_line(LOG_ERROR, "and %" PRIu64 " more; --verbose lists them",
                 results->faults - SHOWN_FAULTS);
    if (stopped)
        log_line(LOG_ERROR, "%s", verdict_find(verdict, "compare")->summary);
}
