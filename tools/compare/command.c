#include "tools/commands.h"
#include "tools/compare/pipeline.h"
#include "tools/compare/renderers.h"
#include "tools/compare/results.h"
#include "tools/report/report.h"

struct session {
    struct criteria criteria;
    struct pairing pairing;
    struct buffer notes;
    struct pipeline *pipeline;
    struct report *report; /* NULL without --report */
};

static bool prepare(struct session *session, const struct arguments *arguments, struct error *error)
{
    const char *report_folder = arguments_value(arguments, "report");
    if (!criteria_parse(arguments, &session->criteria, error) ||
        !pairing_init(&session->pairing, arguments->operands[0], arguments->operands[1], arguments,
                      error))
        return false;
    renderers_compare(&session->pairing, &session->notes);
    session->pipeline = pipeline_create(&session->pairing, &session->criteria, arguments, error);
    if (!session->pipeline || !report_folder)
        return session->pipeline != NULL;
    session->report = report_create(report_folder, &session->pairing, &session->criteria,
                                    buffer_text(&session->notes), arguments, error);
    if (session->report)
        pipeline_set_wisher(session->pipeline, report_wish, session->report);
    return session->report != NULL;
}

static bool compare_all(struct session *session, struct results *results, struct error *error)
{
    struct report *report = session->report;
    struct update update;
    update_init(&update, &session->pairing);
    const struct comparison *comparison;
    const struct buffer *pictures;
    bool ok = true;
    while (ok && (comparison = pipeline_next(session->pipeline, &pictures))) {
        struct update_step step = {0};
        ok = !results->updating || update_apply(&update, comparison, &step, error);
        results_add(results, comparison, &step);
        ok = ok && (!report || report_add(report, comparison, &step, pictures, error));
        update_step_finish(&step);
    }
    return ok && (!report || report_complete(report, error));
}

static int run(const struct arguments *arguments)
{
    struct session session = {0};
    struct error error;
    int status;
    if (prepare(&session, arguments, &error)) {
        struct results results;
        results_begin(&results, arguments, buffer_text(&session.notes));
        const bool completed = compare_all(&session, &results, &error);
        if (completed && session.report && !results.as_json)
            report_announce(session.report);
        status = results_end(&results, completed ? NULL : &error);
    } else {
        status = command_fail(&error);
    }
    pipeline_destroy(session.pipeline);
    report_destroy(session.report);
    buffer_finish(&session.notes);
    pairing_finish(&session.pairing);
    criteria_finish(&session.criteria);
    return status;
}

static const struct option_spec options[] = {
    {"max-delta-e", "N", "A pixel is over the threshold beyond this Delta E ITP (default: 1)"},
    {"max-pixels", "N|N%", "Pixels of a frame that may be over it (default: 0)"},
    {"exact", NULL, "Allow no difference, at the smaller of the two bit depths"},
    {"shift", "N", "Forgive an edge that moved by up to N pixels (default: 0)"},
    {"ignore", "X,Y,W,H", "Leave a rectangle out; may be repeated"},
    {"mask", "IMAGE", "Leave out the pixels that are not black in this image"},
    {"ignore-metadata", NULL, "Compare only the pixels"},
    {"frames", "LIST", "Only these frame numbers, such as 0,10-20,100-,0-600/60"},
    {"shard", "I/N", "Only the Ith of N equal shares of the frames, from 1"},
    {"update", NULL, "Make GOLDEN match: write what failed, and remove missing frames"},
    {"report", "DIR", "Write an HTML report into this folder"},
    {"pictures", "N|all", "Failures whose pixels the report carries (default: about 200 MB)"},
    {"json", NULL, "Print the results as one JSON object"},
    {"junit", "FILE", "Also write JUnit XML, with a case for each frame"},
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
