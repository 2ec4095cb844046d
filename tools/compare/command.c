#include "tools/compare/command.h"

#include <inttypes.h>

#include "tools/cli/terminal.h"
#include "tools/compare/renderers.h"
#include "tools/compare/results.h"
#include "tools/goldens/diff_picture.h"
#include "tools/goldens/pipeline.h"
#include "tools/report/page.h"

struct session {
    const struct arguments *arguments;
    const struct check_terms *terms; /* NULL unless it is a step of another command */
    struct criteria criteria;
    struct pairing pairing;
    struct update update;
    struct buffer notes;
    struct pipeline *pipeline;
    struct closing *closing;
    bool renderers_differ;
    bool has_counts; /* it came to the end, so that there is more to tell than an error */
    struct verdict verdict;
};

static void note_foreign(const struct pairing *pairing, struct buffer *notes)
{
    char name[512];
    if (pairing->foreign_count == 0)
        return;
    text_format(name, sizeof name, "%s", pairing->first_foreign);
    text_make_printable(name);
    buffer_printf(notes, "left alone: %" PRIu64 " golden%s of nested captures, such as %s\n",
                  pairing->foreign_count, terminal_plural(pairing->foreign_count), name);
}

static bool prepare(struct session *session, struct error *error)
{
    const struct arguments *arguments = session->arguments;
    const char *report_folder = arguments_value(arguments, "report");
    const char *diff_folder = arguments_value(arguments, "diff");
    if (!criteria_parse(arguments, &session->criteria, error) ||
        !pairing_init(&session->pairing, arguments->operands[0], arguments->operands[1], arguments,
                      error) ||
        (diff_folder && !diff_picture_check_folder(diff_folder, &session->pairing, error)) ||
        (pairing_is_for_update(arguments) &&
         !update_init(&session->update, &session->pairing, arguments_has(arguments, "dry-run"),
                      error)))
        return false;
    renderers_compare(&session->pairing, &session->notes);
    session->renderers_differ = session->notes.size > 0;
    note_foreign(&session->pairing, &session->notes);
    session->pipeline = pipeline_create(&session->pairing, &session->criteria, arguments, error);
    if (!session->pipeline || !report_folder)
        return session->pipeline != NULL;
    struct report *report =
        report_create(report_folder, &session->pairing, &session->criteria,
                      buffer_text(&session->notes), session->terms, arguments, error);
    if (report)
        pipeline_set_wisher(session->pipeline, report_wish, report);
    session->closing->report = report;
    return report != NULL;
}

static bool compare_all(struct session *session, struct results *results, struct error *error)
{
    struct report *report = session->closing->report;
    const char *diff_folder = arguments_value(session->arguments, "diff");
    const struct comparison *comparison;
    const struct buffer *pictures;
    bool ok = true;
    while (ok && (comparison = pipeline_next(session->pipeline, &pictures))) {
        struct update_step step = {0};
        ok = !results->updating || update_apply(&session->update, comparison, &step, error);
        results_add(results, comparison, &step);
        ok = ok && (!report || report_add(report, comparison, &step, pictures, error)) &&
             (!diff_folder || diff_picture_store(diff_folder, comparison, error));
        update_step_finish(&step);
    }
    return ok;
}

/* An output that cannot be written fails the comparison, and the other outputs must say so. */
static void compare_and_tell(struct session *session)
{
    const struct removed *removed = &session->update.removed;
    struct verdict *verdict = &session->verdict;
    struct closing *closing = session->closing;
    struct results results;
    struct error error;
    struct error later;
    results_begin(&results, session->arguments, buffer_text(&session->notes));
    results.suggests_perceptual = session->renderers_differ && !session->criteria.perceptual;
    const char *junit = results.junit_path;
    const bool compared = compare_all(session, &results, &error);
    bool ok = compared && (!junit || junit_write(&results.junit, junit, &error));
    results_judge(&results, removed, ok ? NULL : &error, verdict);
    if (compared && results.mendable > 0)
        closing_offer_update(closing, session->arguments);
    if (closing->report && !session->terms &&
        !closing_write_page(closing, verdict, ok ? &error : &later)) {
        ok = false;
        results_judge(&results, removed, &error, verdict);
    }
    if (!ok && junit) {
        junit_add(&results.junit, "compare", error.text, NULL);
        (void)junit_write(&results.junit, junit, &later);
    }
    session->has_counts = ok && (results.frames > 1 || results.faults == 0);
    results_end(&results, ok ? NULL : &error, &closing->markdown, verdict);
}

/* Leaves only the closing and the verdict. */
static void perform(struct session *session)
{
    struct error error;
    if ((session->terms ||
         markdown_open(&session->closing->markdown, session->arguments, &error)) &&
        prepare(session, &error)) {
        compare_and_tell(session);
    } else {
        verdict_fail(&session->verdict, "compare", &error);
        junit_write_failure(arguments_value(session->arguments, "junit"), "hdrsink compare",
                            "compare", &error);
    }
    pipeline_destroy(session->pipeline);
    update_finish(&session->update);
    buffer_finish(&session->notes);
    pairing_finish(&session->pairing);
    criteria_finish(&session->criteria);
}

void session_perform(const struct arguments *arguments, const struct check_terms *terms,
                     struct closing *closing, struct verdict *verdict)
{
    struct session session = {.arguments = arguments, .terms = terms, .closing = closing};
    perform(&session);
    const struct verdict_step *step = &session.verdict.steps[0];
    verdict_set(verdict, step->name, step->status, step->summary);
    verdict->goldens = session.verdict.goldens;
}

static int run(const struct arguments *arguments)
{
    const char *folder = arguments_value(arguments, "report");
    const bool had_page = folder && page_outdate(folder);
    struct closing closing = {0};
    struct session session = {.arguments = arguments, .closing = &closing};
    struct error unheard;
    perform(&session);
    if (had_page && !closing.report)
        (void)report_write_verdict(folder, arguments->operands[0], arguments->operands[1],
                                   &session.verdict, &unheard);
    closing_write_summary(&closing, "compare", &session.verdict);
    if (session.has_counts && !arguments_has(arguments, "json"))
        closing_print(&closing, &session.verdict);
    closing_finish(&closing);
    return verdict_status(&session.verdict);
}

static const struct option_spec options[] = {
    {"max-delta-e", "N",
     "A pixel is over the threshold beyond this Delta E ITP (default: 1, or 3 with --perceptual)"},
    {"max-pixels", "N|N%", "Pixels of a frame that may be over it (default: 0)"},
    {"max-mean-delta-e", "N",
     "Limit the mean Delta E of a frame; given alone, it is the only limit"},
    {"perceptual", NULL, "Pass what two renderers may differ by, and fail what a person would see"},
    {"exact", NULL, "Allow no difference, at the smaller of the two bit depths"},
    {"shift", "N", "Forgive an edge that moved by up to N pixels (default: 0)"},
    {"ignore", "X,Y,W,H", "Leave a rectangle out; may be repeated"},
    {"mask", "IMAGE", "Leave out the pixels that are not black in this image"},
    {"ignore-metadata", NULL, "Compare only the pixels"},
    {"frames", "LIST", "Only these frame numbers, such as 0,10-20,100-,0-600/60; or named"},
    {"only", "NAME", "Only the frame of this name, such as surface0/000012; may be repeated"},
    {"shard", "I/N", "Only the Ith of N equal shares of the frames, from 1"},
    {"update", NULL, "Make GOLDEN match: write what failed, and move missing frames aside"},
    {"dry-run", NULL, "List what --update would do, and leave GOLDEN as it is"},
    {"report", "DIR", "Write an HTML report into this folder"},
    {"pictures", "N|all", "Failures whose pixels the report carries (default: about 200 MB)"},
    {"diff", "DIR", "Write a PNG of golden, actual and heat map for each frame that differs"},
    {"verbose", NULL, "Tell of every frame, however long that is"},
    {"json", NULL, "Print the results as one JSON object"},
    {"junit", "FILE", "Also write JUnit XML, with a case for each frame"},
    MARKDOWN_OPTION,
    {"threads", "N", "Threads to work on (default: the CPUs that the process may use)"},
    {"simd", "auto|off", "Vector code where the CPU has it; the results stay the same"},
    {0},
};

const struct command compare_command = {
    .name = "compare",
    .operands = "GOLDEN ACTUAL",
    .summary = "Compare two images or two folders, in absolute light and in their HDR metadata",
    .description =
        "Compares pixels by Delta E ITP (BT.2124), where 1 is about one just-noticeable "
        "difference, so any two readable images compare: PNG with AVIF, SDR with PQ. Metadata and "
        "local dimming are compared field by field.\n"
        "Folders pair by relative path without the extension. A missing frame, a new frame and a "
        "different size fail, and having nothing to compare never passes.",
    .options = options,
    .min_operands = 2,
    .max_operands = 2,
    .run = run,
};
