#include "tools/report/command.h"

#include "core/base/log.h"
#include "tools/cli/terminal.h"
#include "tools/report/report.h"

static const char default_folder[] = "hdrsink-report";

static bool check_holds_capture(const struct pairing *pairing, const struct arguments *arguments,
                                struct error *error)
{
    const struct listing *listing = &pairing->listings[ACTUAL];
    if (pairing->count == 0 && listing->frames.count > 0)
        return error_set(error, "--frames %s picks none of the frames",
                         arguments_value(arguments, "frames"));
    return pairing->count > 0 || listing->journals.count > 0 ||
           error_set(error, "%s holds no frame and no journal", pairing->roots[ACTUAL]);
}

/* An unreadable frame is told, and the page is written all the same. */
static int write_report(struct report *report, struct pipeline *pipeline)
{
    struct error error;
    int status = STATUS_PASSED;
    const struct buffer *product;
    for (const struct comparison *frame; (frame = pipeline_next(pipeline, &product));) {
        if (frame->fault) {
            terminal_progress_clear();
            log_line(LOG_ERROR, "%s", frame->fault);
            status = STATUS_BAD_CALL;
        }
        if (!report_add(report, frame, &(struct update_step){0}, product, &error))
            return command_fail(&error);
    }
    if (!report_conclude(report, NULL, &error))
        return command_fail(&error);
    report_announce(report);
    return status;
}

static int run(const struct arguments *arguments)
{
    const char *folder = arguments_value(arguments, "output");
    const struct criteria criteria = {0};
    struct pairing pairing;
    struct error error;
    struct pipeline *pipeline = NULL;
    struct report *report = NULL;
    if (pairing_init(&pairing, NULL, arguments->operands[0], arguments, &error) &&
        check_holds_capture(&pairing, arguments, &error))
        pipeline = pipeline_create(&pairing, &criteria, arguments, &error);
    if (pipeline)
        report = report_create(folder ? folder : default_folder, &pairing, &criteria, "", NULL,
                               arguments, &error);
    if (report)
        pipeline_set_wisher(pipeline, report_wish, report);
    const int status = report ? write_report(report, pipeline) : command_fail(&error);
    pipeline_destroy(pipeline);
    report_destroy(report);
    pairing_finish(&pairing);
    return status;
}

static const struct option_spec options[] = {
    {"output", "DIR", "The folder for the report (default: hdrsink-report)", 'o'},
    {"frames", "LIST", "List only these frame numbers, such as 0,10-20,100-,0-600/60"},
    {"pictures", "N|all", "Frames whose pixels it carries (default: up to 100, or about 200 MB)"},
    {0},
};

const struct command report_command = {
    .name = "report",
    .operands = "CAPTURE",
    .summary = "Write an HTML page of a capture: its frames, light levels and findings",
    .description =
        "Writes index.html, which opens from disk with no network. It shows the frames with an "
        "exposure control and in false colour, charts measured nits against the declared MaxCLL "
        "and MaxFALL, and lists the findings of 'hdrsink check'. CAPTURE may also be any folder "
        "of images, or one image.",
    .options = options,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
