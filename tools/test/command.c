/* `hdrsink test`: run, check and compare in one. */
#include "tools/test/command.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core/base/choice.h"
#include "core/base/file.h"
#include "tools/check/command.h"
#include "tools/cli/containment.h"
#include "tools/cli/junit.h"
#include "tools/cli/terminal.h"
#include "tools/compare/command.h"
#include "tools/difference/criteria.h"
#include "tools/process/environment.h"
#include "tools/report/page.h"
#include "tools/run/run.h"
#include "tools/test/repeat.h"

enum { STEP_CHECK, STEP_COMPARE, STEP_COUNT, ADDED_WORDS = 16 };

struct step {
    const struct command *command;
    const char **words;
    size_t word_count;
    struct arguments arguments;
    int junit; /* a file in memory, or 0 */
    char junit_path[32];
};

struct test {
    const struct arguments *given;
    const char *golden, *accept_with;
    bool as_json, updates;
    struct settings settings;
    struct buffer default_report;
    struct step steps[STEP_COUNT];
    struct check_terms terms;
    struct repeat repeat;
    struct closing closing;
    struct verdict verdict;
};

static bool is_one_of(const char *name, const char *const *names)
{
    while (*names && strcmp(*names, name) != 0)
        names++;
    return *names != NULL;
}

static void add_word(struct step *step, const char *word)
{
    step->words[step->word_count++] = word;
}

/* The step gets the given options that it knows, ahead of the words that were meant for it alone.
 * --frames stays the driver's, so that a golden frame which was not captured counts as missing. */
static bool parse_step(const struct test *test, struct step *step, struct error *error)
{
    static const char *const withheld[] = {"junit",   "markdown", "update",
                                           "dry-run", "frames",   NULL};
    const struct arguments *given = test->given;
    char own[32];
    text_format(own, sizeof own, "%s-word", step->command->name);
    size_t cursor = 0;
    for (const char *word; (word = arguments_next(given, own, &cursor));)
        add_word(step, word);
    if (step->junit > 0) {
        add_word(step, "--junit");
        add_word(step, step->junit_path);
    }
    add_word(step, "--");
    if (step->command == &compare_command)
        add_word(step, test->golden);
    add_word(step, test->settings.output);
    if (!arguments_parse(step->command, step->words, &step->arguments, error))
        return error_context(error, "%s", step->command->name);
    bool ok = true;
    for (size_t i = given->option_count; ok && i-- > 0;) {
        const char *name = given->options[i].spec->name;
        const struct option_spec *option = command_own_option(step->command, name);
        if (option && !is_one_of(name, withheld))
            ok = arguments_prepend(&step->arguments, option, given->options[i].value, error);
    }
    return ok;
}

static bool prepare_step(const struct test *test, struct step *step, struct error *error)
{
    step->words = calloc(test->given->option_count + ADDED_WORDS, sizeof *step->words);
    if (!step->words)
        return error_no_memory(error);
    if (arguments_has(test->given, "junit")) {
        step->junit = memfd_create("junit", MFD_CLOEXEC);
        text_format(step->junit_path, sizeof step->junit_path, "/proc/self/fd/%d", step->junit);
    }
    return step->junit >= 0 ? parse_step(test, step, error)
                            : error_from_errno(error, "cannot create a file in memory");
}

static bool add_default(struct step *step, const char *name, const char *value, struct error *error)
{
    return !value || arguments_prepend(&step->arguments, command_own_option(step->command, name),
                                       value, error);
}

/* The capture is overwritten, and must take no golden with it. */
static bool check_golden(const struct test *test, struct error *error)
{
    if (!test->updates && !file_exists(test->golden))
        return error_set(error, "there are no goldens in %s yet: run once with %s", test->golden,
                         test->accept_with ? test->accept_with : "HDRSINK_UPDATE=1");
    return !containment_holds(test->settings.output, test->golden) ||
           error_set(error,
                     "the goldens in %s lie in the output folder, which is overwritten: choose "
                     "another with -o",
                     test->golden);
}

/* A slip in an option is better found before the application has run. */
static bool check_values(struct test *test, struct error *error)
{
    struct criteria criteria = {0};
    const bool ok = check_terms_parse(&test->steps[STEP_CHECK].arguments, &test->terms, error) &&
                    criteria_parse(&test->steps[STEP_COMPARE].arguments, &criteria, error);
    criteria_finish(&criteria);
    return ok;
}

static bool read_update(struct test *test, struct error *error)
{
    static const char *const no[] = {"", "0", "off", "false", "no", NULL};
    static const char *const yes[] = {"1", "on", "true", "yes", NULL};
    const char *variable = getenv("HDRSINK_UPDATE");
    uint32_t index = 0;
    const bool is_asked = variable && !span_to_choice(span_of(variable), no, &index, error);
    if (is_asked && !span_to_choice(span_of(variable), yes, &index, error))
        return error_set(error, "HDRSINK_UPDATE is \"%s\": expected 0 or 1", variable);
    test->updates = is_asked || pairing_is_for_update(test->given);
    return true;
}

static void name_default_report(struct test *test)
{
    char *output = realpath(test->settings.output, NULL);
    buffer_printf(&test->default_report, "%s-report", output ? output : test->settings.output);
    free(output);
}

/* "" if a wrong call has left it unknown. */
static const char *report_folder(struct test *test)
{
    const char *folder = arguments_value(&test->steps[STEP_COMPARE].arguments, "report");
    if (!folder)
        folder = arguments_value(test->given, "report");
    return folder ? folder : buffer_text(&test->default_report);
}

static bool prepare(struct test *test, struct error *error)
{
    if (!markdown_open(&test->closing.markdown, test->given, error))
        return false;
    if (!test->golden)
        return error_set(error, "missing --golden DIR; see 'hdrsink test --help'");
    if (!environment_take_settings(test->given, &test->settings, error) ||
        !file_make_folders(test->settings.output, error))
        return false;
    name_default_report(test);

    struct step *check = &test->steps[STEP_CHECK];
    struct step *compare = &test->steps[STEP_COMPARE];
    if (!read_update(test, error) || !prepare_step(test, check, error) ||
        !prepare_step(test, compare, error))
        return false;
    const bool expects = arguments_has(&check->arguments, "expect-color-space") ||
                         arguments_has(&check->arguments, "expect-peak") ||
                         arguments_has(&check->arguments, "expect-local-dimming") ||
                         arguments_has(&check->arguments, "expect-metadata");
    return add_default(check, "frames",
                       expects && !test->settings.frames_named
                           ? arguments_value(test->given, "frames")
                           : NULL,
                       error) &&
           add_default(compare, "report", buffer_text(&test->default_report), error) &&
           check_golden(test, error) && check_values(test, error) &&
           repeat_init(&test->repeat, test->given, &test->settings, error);
}

/* With --json, standard output is kept for the one object. */
static struct run_result run_application(const struct arguments *given)
{
    const int kept = arguments_has(given, "json") ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3) : -1;
    if (kept >= 0)
        dup2(STDERR_FILENO, STDOUT_FILENO);
    struct run_result result = run_program(given, OUTPUT_OVERWRITE, given->operands);
    /* Many an application answers Ctrl-C by leaving with status 0, short of its frames. */
    if (result.status == STATUS_PASSED && result.interruption != 0) {
        log_line(LOG_ERROR, "the run was cut short by signal %d (%s)", result.interruption,
                 strsignal(result.interruption));
        result.status = STATUS_SIGNAL_BASE + result.interruption;
    }
    if (kept >= 0) {
        dup2(kept, STDOUT_FILENO);
        close(kept);
    }
    return result;
}

static void judge_run(struct test *test, const struct run_result *run)
{
    char summary[1024];
    const char *program = test->given->operands[0];
    if (run->interruption != 0 && run->status != STATUS_PASSED)
        text_format(summary, sizeof summary, "signal %d cut %s short", run->interruption, program);
    else if (run->status == STATUS_CAPTURE_FAILED)
        text_format(summary, sizeof summary, "the capture failed, or holds no frame");
    else
        text_format(summary, sizeof summary, "%s ended with status %d", program, run->status);
    verdict_set(&test->verdict, "run", run->status, run->cause.text[0] ? run->cause.text : summary)
        ->is_decisive = true;
}

static void run_step(struct test *test, const struct step *step)
{
    if (step->command == &check_command)
        check_perform(&step->arguments, &test->terms, &test->closing.markdown, &test->verdict);
    else
        session_perform(&step->arguments, &test->terms, &test->closing, &test->verdict);
    fflush(stdout);
}

/* A step that cannot start prints no JSON, so its output is held back until that is known. */
static void run_step_as_json(struct test *test, const struct step *step)
{
    printf("\"%s\": ", step->command->name);
    fflush(stdout);
    FILE *held = tmpfile();
    const int kept = dup(STDOUT_FILENO);
    size_t total = 0;
    if (held && kept >= 0 && dup2(fileno(held), STDOUT_FILENO) >= 0) {
        run_step(test, step);
        dup2(kept, STDOUT_FILENO);
        char block[8192];
        (void)fseek(held, 0, SEEK_SET);
        for (size_t size; (size = fread(block, 1, sizeof block, held)) > 0;)
            total += fwrite(block, 1, size, stdout);
    } else {
        struct error error;
        error_from_errno(&error, "cannot create a temporary file");
        verdict_fail(&test->verdict, step->command->name, &error);
    }
    fputs(total > 0 ? ", " : "null, ", stdout);
    if (kept >= 0)
        close(kept);
    if (held)
        fclose(held);
}

static void perform(struct test *test)
{
    struct step *compare = &test->steps[STEP_COMPARE];
    const struct run_result run =
        repeat_run(&test->repeat, run_application, test->given, &compare->arguments);
    const char *update = arguments_has(test->given, "dry-run") ? "dry-run" : "update";
    struct error error;
    judge_run(test, &run);
    /* What a failed run left is reported, but never becomes golden. */
    if (!add_default(compare, update, test->updates && run.status == STATUS_PASSED ? "" : NULL,
                     &error))
        verdict_fail(&test->verdict, "setup", &error);
    if (test->as_json)
        printf("{\"run\": %d, ", run.status);
    repeat_tell(&test->repeat, test->as_json, &test->verdict);
    const bool is_refused =
        !repeat_agrees(&test->repeat) && pairing_is_for_update(&compare->arguments);
    for (size_t i = 0; run.started && i < (is_refused ? STEP_COMPARE : STEP_COUNT); i++)
        (test->as_json ? run_step_as_json : run_step)(test, &test->steps[i]);
    if (test->updates && run.started && run.status != STATUS_PASSED)
        log_line(LOG_ERROR, "the run failed, so no goldens were written to %s", test->golden);
    else if (is_refused)
        log_line(LOG_ERROR, "the runs do not agree, so no goldens were written to %s",
                 test->golden);
}

static void refuse(struct test *test, const struct error *error)
{
    verdict_set(&test->verdict, "setup", command_fail(error), error->text)->is_decisive = true;
    if (test->as_json)
        fputs("{", stdout);
}

static void write_junit(struct test *test)
{
    const char *path = arguments_value(test->given, "junit");
    if (!path)
        return;
    const char *const others[] = {test->steps[STEP_CHECK].junit_path,
                                  test->steps[STEP_COMPARE].junit_path, NULL};
    struct junit junit = {.suite = "hdrsink test", .other_reports = others};
    struct error error;
    for (size_t i = 0; i < test->verdict.count; i++) {
        const struct verdict_step *step = &test->verdict.steps[i];
        /* What a step found is in its own suite. */
        if (step->is_decisive || step->status > STATUS_FINDINGS)
            junit_add(&junit, step->name, step->status != STATUS_PASSED ? step->summary : NULL,
                      NULL);
    }
    if (!junit_write(&junit, path, &error))
        verdict_fail(&test->verdict, "junit", &error);
    junit_finish(&junit);
}

static bool write_page(struct test *test, struct error *error)
{
    const char *output = test->settings.output;
    return test->closing.report
               ? closing_write_page(&test->closing, &test->verdict, error)
               : report_write_verdict(report_folder(test), test->golden ? test->golden : "",
                                      output ? output : "", &test->verdict, error);
}

/* The object was begun before the steps, which print their own members. */
static void end_json(const struct verdict *verdict)
{
    struct buffer text = {0};
    struct json_out out = {.buffer = &text};
    json_out_object(&out, NULL);
    buffer_clear(&text);
    verdict_write_json(verdict, &out);
    json_out_close(&out);
    buffer_append_text(&text, "\n");
    terminal_drain(stdout, &text);
    buffer_finish(&text);
}

/* Only the frames of a sound run may be accepted, whatever `check` found in them. */
static void settle_offer(struct test *test)
{
    struct closing *closing = &test->closing;
    for (size_t i = 0; i < test->verdict.count; i++) {
        const struct verdict_step *step = &test->verdict.steps[i];
        if (step->status != STATUS_PASSED &&
            !is_one_of(step->name, (const char *const[]){"check", "compare", NULL}))
            closing_withdraw_update(closing);
    }
    if (closing->accept.size > 0 && test->accept_with) {
        buffer_clear(&closing->accept);
        buffer_append_text(&closing->accept, test->accept_with);
    }
}

/* An output that cannot be written fails the test, and the other outputs must say so. */
static void conclude(struct test *test, bool wants_page)
{
    struct error error;
    settle_offer(test);
    write_junit(test);
    if (wants_page && !write_page(test, &error)) {
        verdict_fail(&test->verdict, "report", &error);
        write_junit(test);
    }
    closing_write_summary(&test->closing, "test", &test->verdict);
    if (test->as_json)
        end_json(&test->verdict);
    else if (verdict_find(&test->verdict, "run"))
        closing_print(&test->closing, &test->verdict);
}

static int run_test(const struct arguments *arguments)
{
    struct test test = {
        .given = arguments,
        .golden = arguments_value(arguments, "golden"),
        .accept_with = arguments_value(arguments, "accept-with"),
        .as_json = arguments_has(arguments, "json"),
        .steps = {[STEP_CHECK] = {&check_command}, [STEP_COMPARE] = {&compare_command}},
    };
    struct error error;
    const bool prepared = prepare(&test, &error);
    /* Even if this process is killed, the last run's page must not pass for this one's. */
    const bool had_page = page_outdate(report_folder(&test));
    if (prepared)
        perform(&test);
    else
        refuse(&test, &error);
    conclude(&test, prepared || had_page);
    closing_finish(&test.closing);
    repeat_finish(&test.repeat);
    for (size_t i = 0; i < STEP_COUNT; i++) {
        free((void *)test.steps[i].words);
        arguments_finish(&test.steps[i].arguments);
        if (test.steps[i].junit > 0)
            close(test.steps[i].junit);
    }
    check_terms_finish(&test.terms);
    settings_finish(&test.settings);
    buffer_finish(&test.default_report);
    return verdict_status(&test.verdict);
}

const struct command test_command = {
    .name = "test",
    .operands = "--golden DIR [--] APP [ARGUMENT...]",
    .summary = "Run an application, check its HDR path and compare it with goldens",
    .description =
        "Does 'run --overwrite', 'check' and 'compare --report', and takes the options of all "
        "three. With HDRSINK_UPDATE=1 or --update it writes the goldens, unless the run failed.\n"
        "The exit status is that of the run if that failed, and otherwise the worse of the other "
        "two.",
    .options =
        (const struct option_spec[]){
            {"golden", "DIR", "The golden frames; required"},
            RUN_OPTIONS_DESKTOP,
            RUN_OPTIONS_LIMITS,
            {"repeat", "N", "Run the application N times, and fail unless the runs agree"},
            {"report", "DIR", "Folder for the HTML report (default: the output's, plus -report)"},
            {"check-word", "WORD", "Pass a word to 'check' alone; repeatable"},
            {"compare-word", "WORD", "Pass a word to 'compare' alone; repeatable"},
            {"accept-with", "COMMAND", "Name this as the command that accepts a change"},
            {"json", NULL, "Print one JSON object with the results of all three"},
            {"junit", "FILE", "Write one JUnit XML report of all three"},
            {0},
        },
    .borrows = (const struct command *const[]){&check_command, &compare_command, NULL},
    .takes_settings = true,
    .min_operands = 1,
    .runs_program = true,
    .run = run_test,
};
