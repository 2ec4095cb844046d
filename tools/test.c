/* `hdrsink test`: run, check and compare in one. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core/file.h"
#include "tools/check/expectation.h"
#include "tools/commands.h"
#include "tools/compare/criteria.h"
#include "tools/junit.h"
#include "tools/run/environment.h"
#include "tools/run/run.h"
#include "tools/terminal.h"

enum { STEP_CHECK, STEP_COMPARE, STEP_COUNT, ADDED_WORDS = 16 };

struct step {
    const struct command *command;
    const char **words;
    size_t word_count;
    struct arguments arguments;
    int junit; /* a file in memory, or 0 */
    char junit_path[32];
    int status;
};

struct test {
    const struct arguments *given;
    const char *golden;
    bool as_json, updates;
    struct settings settings;
    struct buffer report;
    struct step steps[STEP_COUNT];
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
    static const char *const withheld[] = {"junit", "update", "frames", NULL};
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

/* The real path of `path`, or of the nearest folder above it that exists. */
static char *resolve_nearest(const char *path)
{
    char *resolved = realpath(path, NULL);
    char *above = strdup(path);
    while (!resolved && above && strcmp(above, ".") != 0 && strcmp(above, "/") != 0) {
        char *parent = path_parent(above);
        free(above);
        above = parent;
        resolved = above ? realpath(above, NULL) : NULL;
    }
    free(above);
    return resolved;
}

/* The capture is overwritten, and must take no golden with it. */
static bool check_golden(const struct test *test, struct error *error)
{
    if (!test->updates && !file_exists(test->golden))
        return error_set(error, "there are no goldens in %s yet: run once with HDRSINK_UPDATE=1",
                         test->golden);
    char *golden = resolve_nearest(test->golden);
    char *output = realpath(test->settings.output, NULL);
    const size_t length = output ? strlen(output) : 0;
    const bool is_within = golden && output && strncmp(golden, output, length) == 0 &&
                           (golden[length] == '\0' || golden[length] == '/');
    free(golden);
    free(output);
    return !is_within || error_set(error,
                                   "the goldens in %s lie in the output folder, which is "
                                   "overwritten: choose another with -o",
                                   test->golden);
}

/* A slip in an option is better found before the application has run. */
static bool check_values(const struct test *test, struct error *error)
{
    struct expectation expectation = {0};
    struct criteria criteria = {0};
    const bool ok = expectation_parse(&test->steps[STEP_CHECK].arguments, &expectation, error) &&
                    criteria_parse(&test->steps[STEP_COMPARE].arguments, &criteria, error);
    expectation_finish(&expectation);
    criteria_finish(&criteria);
    return ok;
}

static bool prepare(struct test *test, struct error *error)
{
    static const char *const no[] = {"", "0", "off", "false", "no", NULL};
    static const char *const yes[] = {"1", "on", "true", "yes", NULL};
    const char *variable = getenv("HDRSINK_UPDATE");
    uint32_t index = 0;
    const bool is_asked = variable && !span_to_choice(span_of(variable), no, &index, error);
    if (is_asked && !span_to_choice(span_of(variable), yes, &index, error))
        return error_set(error, "HDRSINK_UPDATE is \"%s\": expected 0 or 1", variable);
    test->updates = is_asked || arguments_has(test->given, "update");
    if (!test->golden)
        return error_set(error, "missing --golden DIR; see 'hdrsink test --help'");
    if (!environment_take_settings(test->given, &test->settings, error) ||
        !file_make_folders(test->settings.output, error))
        return false;
    char *output = realpath(test->settings.output, NULL);
    buffer_printf(&test->report, "%s-report", output ? output : test->settings.output);
    free(output);

    struct step *check = &test->steps[STEP_CHECK];
    struct step *compare = &test->steps[STEP_COMPARE];
    if (!prepare_step(test, check, error) || !prepare_step(test, compare, error))
        return false;
    const bool expects = arguments_has(&check->arguments, "expect-color-space") ||
                         arguments_has(&check->arguments, "expect-peak") ||
                         arguments_has(&check->arguments, "expect-local-dimming") ||
                         arguments_has(&check->arguments, "expect-metadata");
    return add_default(check, "frames", expects ? arguments_value(test->given, "frames") : NULL,
                       error) &&
           add_default(compare, "report", buffer_text(&test->report), error) &&
           check_golden(test, error) && check_values(test, error);
}

/* With --json, standard output is kept for the one object. */
static struct run_result run_application(const struct test *test)
{
    const int kept = test->as_json ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3) : -1;
    if (kept >= 0)
        dup2(STDERR_FILENO, STDOUT_FILENO);
    struct run_result result = run_program(test->given, OUTPUT_OVERWRITE, test->given->operands);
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

/* A step that cannot start prints no JSON, so its output is held back until that is known. */
static void run_step_as_json(struct step *step)
{
    printf("\"%s\": ", step->command->name);
    fflush(stdout);
    FILE *held = tmpfile();
    const int kept = dup(STDOUT_FILENO);
    size_t total = 0;
    step->status = STATUS_BAD_CALL;
    if (held && kept >= 0 && dup2(fileno(held), STDOUT_FILENO) >= 0) {
        step->status = step->command->run(&step->arguments);
        fflush(stdout);
        dup2(kept, STDOUT_FILENO);
        char block[8192];
        (void)fseek(held, 0, SEEK_SET);
        for (size_t size; (size = fread(block, 1, sizeof block, held)) > 0;)
            total += fwrite(block, 1, size, stdout);
    }
    fputs(total > 0 ? ", " : "null, ", stdout);
    if (kept >= 0)
        close(kept);
    if (held)
        fclose(held);
}

static bool write_junit(const struct test *test, int run_status, struct error *error)
{
    const char *path = arguments_value(test->given, "junit");
    if (!path)
        return true;
    char failure[64];
    text_format(failure, sizeof failure, "hdrsink run ended with status %d", run_status);
    const char *const others[] = {test->steps[STEP_CHECK].junit_path,
                                  test->steps[STEP_COMPARE].junit_path, NULL};
    struct junit junit = {.suite = "hdrsink test", .other_reports = others};
    junit_add(&junit, "run", run_status != 0 ? failure : NULL, NULL);
    for (size_t i = 0; i < STEP_COUNT; i++)
        if (test->steps[i].status == STATUS_BAD_CALL)
            junit_add(&junit, test->steps[i].command->name, "it could not do its work", NULL);
    const bool ok = junit_write(&junit, path, error);
    junit_finish(&junit);
    return ok;
}

static int perform(struct test *test, struct error *error)
{
    const struct run_result run = run_application(test);
    /* What a failed run left is reported, but never becomes golden. */
    if (!add_default(&test->steps[STEP_COMPARE], "update",
                     test->updates && run.status == STATUS_PASSED ? "" : NULL, error))
        return command_fail(error);
    int status = run.status;
    if (test->as_json)
        printf("{\"run\": %d, ", run.status);
    for (size_t i = 0; run.started && i < STEP_COUNT; i++) {
        struct step *step = &test->steps[i];
        if (test->as_json)
            run_step_as_json(step);
        else
            step->status = step->command->run(&step->arguments);
        fflush(stdout);
        status = run.status == STATUS_PASSED && step->status > status ? step->status : status;
    }
    if (test->updates && run.started && run.status != STATUS_PASSED)
        log_line(LOG_ERROR, "the run failed, so no goldens were written to %s", test->golden);
    if (!write_junit(test, run.status, error))
        status = command_fail(error);
    if (test->as_json)
        printf("\"pass\": %s}\n", status == STATUS_PASSED ? "true" : "false");
    else if (status != STATUS_PASSED && run.started)
        terminal_line(stdout, "test failed: run %d, check %d, compare %d", run.status,
                      test->steps[STEP_CHECK].status, test->steps[STEP_COMPARE].status);
    return status;
}

static int run_test(const struct arguments *arguments)
{
    struct test test = {
        .given = arguments,
        .golden = arguments_value(arguments, "golden"),
        .as_json = arguments_has(arguments, "json"),
        .steps = {[STEP_CHECK] = {&check_command}, [STEP_COMPARE] = {&compare_command}},
    };
    struct error error;
    const int status = prepare(&test, &error) ? perform(&test, &error) : command_fail(&error);
    for (size_t i = 0; i < STEP_COUNT; i++) {
        free((void *)test.steps[i].words);
        arguments_finish(&test.steps[i].arguments);
        if (test.steps[i].junit > 0)
            close(test.steps[i].junit);
    }
    settings_finish(&test.settings);
    buffer_finish(&test.report);
    return status;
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
            RUN_OPTION_XVFB,
            {"report", "DIR", "Folder for the HTML report (default: the output's, plus -report)"},
            {"check-word", "WORD", "Pass a word to 'check' alone; repeatable"},
            {"compare-word", "WORD", "Pass a word to 'compare' alone; repeatable"},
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
