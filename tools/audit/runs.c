#include "tools/audit/runs.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core/base/file.h"
#include "tools/cli/terminal.h"
#include "tools/process/child.h"
#include "tools/process/environment.h"
#include "tools/run/command.h"
#include "tools/run/run.h"

enum { USUAL_STEP = 4, USUAL_FRAMES = USUAL_STEP * (CHANGE_COUNT + 1), ADDED_WORDS = 16 };

const char *const change_names[CHANGE_COUNT] = {"HDR was switched off", "HDR was switched on",
                                                "a move to another monitor", "a resize",
                                                "the swapchain went out of date"};

static const struct {
    const char *name, *display;
    enum color_space only; /* of the HDR colour spaces; SPACE_SRGB for all */
} plans[RUN_COUNT] = {
    [RUN_SDR] = {"sdr", "sdr"},
    [RUN_HDR1000] = {"hdr1000", "hdr1000"},
    [RUN_HDR400] = {"hdr400", "hdr400"},
    [RUN_HDR10] = {"hdr10", "hdr1000", SPACE_HDR10},
    [RUN_SCRGB] = {"scrgb", "hdr1000", SPACE_SCRGB},
    [RUN_CHANGES] = {"changes", "hdr1000"},
};

static bool set_default(const char *variable, const char *value, struct error *error)
{
    const char *given = getenv(variable);
    return (given && given[0]) || environment_set(variable, value, error);
}

/* The runs inherit the settings through the environment. */
static bool take_settings(struct audit_runs *runs, struct error *error)
{
    static const char *const own[][3] = {
        {"display", "HDRSINK_DISPLAY", ""},      {"format", "HDRSINK_FORMAT", "png"},
        {"encoding", "HDRSINK_ENCODING", "pq"},  {"settle", "HDRSINK_SETTLE", ""},
        {"count-by", "HDRSINK_COUNT_BY", "run"},
    };
    for (size_t i = 0; i < COUNT_OF(own); i++) {
        const char *given = arguments_value(runs->arguments, own[i][0]);
        if (given && !span_is(span_of(given), own[i][2]))
            return error_set(error, "the audit chooses --%s itself: leave it out", own[i][0]);
        if (!environment_set(own[i][1], own[i][2], error))
            return false;
    }
    return set_default("HDRSINK_OUTPUT", "hdrsink-audit", error) &&
           set_default("HDRSINK_CLOCK", "60", error) &&
           set_default("HDRSINK_START", "content", error) &&
           set_default("HDRSINK_EFFORT", "fast", error) &&
           environment_take_settings(runs->arguments, &runs->settings, error);
}

/* The user's scenario, such as a key that starts the game, comes before the frames that count. */
static bool choose_frames(struct audit_runs *runs, struct error *error)
{
    const struct settings *settings = &runs->settings;
    const struct scenario *scenario = &settings->scenario;
    const uint64_t prelude = scenario->count > 0 ? scenario->events[scenario->count - 1].after : 0;
    uint64_t end = (prelude < UINT32_MAX ? prelude : 0) + USUAL_FRAMES;
    for (size_t i = 0; i < settings->frames.count; i++) {
        const struct frame_range *range = &settings->frames.ranges[i];
        const uint64_t wanted =
            range->last < UINT32_MAX ? range->last + 1 : range->first + USUAL_FRAMES;
        end = wanted > end ? wanted : end;
    }
    runs->end = settings->stop_after > 0 ? settings->stop_after : end;
    runs->first = runs->end > USUAL_FRAMES ? runs->end - USUAL_FRAMES : 0;
    char text[24];
    text_format(text, sizeof text, "%" PRIu64 "-", runs->first);
    if (!set_default("HDRSINK_FRAMES", text, error))
        return false;
    text_format(text, sizeof text, "%" PRIu64, runs->end);
    return environment_set("HDRSINK_STOP_AFTER", text, error);
}

bool audit_runs_init(struct audit_runs *runs, const struct arguments *arguments,
                     struct error *error)
{
    *runs = (struct audit_runs){.arguments = arguments};
    if (!take_settings(runs, error) || !choose_frames(runs, error) ||
        child_look_up(arguments->operands[0], error) != 0 ||
        !output_make(runs->settings.output, error))
        return false;
    for (enum run_id id = 0; id < RUN_COUNT; id++) {
        struct audit_run *run = &runs->of[id];
        run->name = plans[id].name;
        run->folder = path_join(runs->settings.output, run->name);
        run->log = run->folder ? path_join(run->folder, "hdrsink-audit.log") : NULL;
        if (!run->log)
            return error_no_memory(error);
        if (!output_prepare(run->folder, OUTPUT_OVERWRITE, error))
            return false;
        unlink(run->log);
    }
    return true;
}

void audit_runs_finish(struct audit_runs *runs)
{
    for (enum run_id id = 0; id < RUN_COUNT; id++) {
        free(runs->of[id].folder);
        free(runs->of[id].log);
        audit_capture_finish(&runs->of[id].capture);
    }
    settings_finish(&runs->settings);
}

/* sRGB stays, as on every real display. */
static bool write_profile(enum run_id id, const char *path, struct error *error)
{
    struct display display;
    struct buffer text = {0};
    if (!display_load(span_of(plans[id].display), NULL, &display, error))
        return false;
    display.format_count = 0;
    display_offer(&display, SPACE_SRGB);
    display_offer(&display, plans[id].only);
    display_write_json(&(struct json_out){.buffer = &text, .indented_levels = 2}, NULL, &display);
    const bool ok =
        text.failed ? error_no_memory(error) : file_replace(path, text.data, text.size, error);
    buffer_finish(&text);
    return ok;
}

/* The window grows: one that declines to shrink below its least size would draw beyond its images.
 */
static void add_changes(const struct audit_runs *runs, struct buffer *scenario)
{
    const struct extent extent = runs->of[RUN_HDR1000].capture.shots[0].extent;
    char resize[40];
    text_format(resize, sizeof resize, "resize=%" PRIu32 "x%" PRIu32,
                extent.width + extent.width / 8 + 1, extent.height + extent.height / 8 + 1);
    const char *const events[CHANGE_COUNT] = {"display=sdr", "display=hdr1000", "display=oled",
                                              resize, "out-of-date"};
    buffer_append_text(scenario, "--scenario=");
    if (runs->settings.scenario.count > 0)
        buffer_printf(scenario, "%s,", getenv("HDRSINK_SCENARIO"));
    for (enum change change = 0; change < CHANGE_COUNT; change++)
        buffer_printf(scenario, "%s%" PRIu64 ":%s", change > 0 ? "," : "",
                      audit_runs_before(runs, change), events[change]);
}

/* `words` has room for them. */
static void add_users_words(const struct arguments *arguments, enum run_id id, const char **words)
{
    for (size_t i = 0; i < arguments->option_count; i++) {
        const struct given_option *given = &arguments->options[i];
        char *word = NULL;
        if (command_own_option(&run_command, given->spec->name) &&
            asprintf(&word, "--%s%s%s", given->spec->name, given->spec->value_name ? "=" : "",
                     given->value) >= 0)
            *words++ = word;
    }
    *words++ = "--";
    for (size_t i = 0; i < arguments->operand_count; i++)
        *words++ = arguments->operands[i];
    size_t cursor = 0;
    while ((*words = arguments_next(arguments, id == RUN_SDR ? "sdr-arg" : "hdr-arg", &cursor)))
        words++;
}

/* In the child, which keeps what a run does to its process from the next one. */
static _Noreturn void become_run(const struct audit_runs *runs, enum run_id id, const char *display,
                                 int log, struct run_result *result)
{
    const struct arguments *arguments = runs->arguments;
    const struct audit_run *run = &runs->of[id];
    const char **words = (const char **)calloc(
        arguments->option_count + arguments->operand_count + ADDED_WORDS, sizeof *words);
    const int nothing = file_open_at(AT_FDCWD, "/dev/null", O_RDONLY);
    if (!words || dup2(nothing, STDIN_FILENO) < 0 || dup2(log, STDOUT_FILENO) < 0 ||
        dup2(log, STDERR_FILENO) < 0)
        _exit(STATUS_BAD_CALL);
    const char *const usual[] = {"--output", run->folder,    "--display",
                                 display,    "--timeout=60", "--idle=5"};
    size_t count = COUNT_OF(usual);
    memcpy((void *)words, (const void *)usual, sizeof usual);
    if (run->starts_at_first) {
        words[count++] = "--start=first";
        words[count++] = "--frames=all";
    }
    struct buffer scenario = {0};
    if (id == RUN_CHANGES) {
        add_changes(runs, &scenario);
        words[count++] = buffer_text(&scenario);
    }
    add_users_words(arguments, id, &words[count]);
    struct arguments parsed;
    if (arguments_parse(&run_command, words, &parsed, &result->cause))
        *result = run_program(&parsed, OUTPUT_OVERWRITE, parsed.operands);
    fflush(NULL);
    _exit(result->status);
}

/* The application's last line, and the first error of `hdrsink run`. */
static void read_last_words(struct audit_run *run)
{
    static const char mark[] = "hdrsink: error: ";
    char own[sizeof run->last_words / 2] = "";
    char ours[sizeof own] = "";
    FILE *log = fopen(run->log, "re");
    bool begins = true;
    for (char piece[sizeof own]; log && fgets(piece, sizeof piece, log);) {
        const bool is_line = begins && piece[0] != ' ' && piece[0] != '\n';
        begins = strchr(piece, '\n') != NULL;
        piece[strcspn(piece, "\r\n")] = '\0';
        if (is_line && strncmp(piece, mark, strlen("hdrsink: ")) != 0)
            text_format(own, sizeof own, "%s", piece);
        else if (is_line && !ours[0] && strncmp(piece, mark, strlen(mark)) == 0)
            text_format(ours, sizeof ours, "%s", piece + strlen(mark));
    }
    text_format(run->last_words, sizeof run->last_words, "%s%s%s", ours,
                own[0] ? "; its last line: " : "", own);
    if (log)
        fclose(log);
}

static bool launch(struct audit_runs *runs, enum run_id id, const char *display,
                   struct error *error)
{
    struct audit_run *run = &runs->of[id];
    const int log = file_open_at(AT_FDCWD, run->log, O_WRONLY | O_CREAT | O_APPEND);
    if (log < 0)
        return error_from_errno(error, "cannot write %s", run->log);
    struct run_result *result =
        mmap(NULL, sizeof *result, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (result == MAP_FAILED) {
        close(log);
        return error_no_memory(error);
    }
    *result = (struct run_result){.status = STATUS_BAD_CALL, .cause = {"a run did not start"}};
    fflush(NULL);
    child_hold_signals();
    const pid_t child = child_fork();
    if (child == 0)
        become_run(runs, id, display, log, result);
    bool ok = child > 0 || error_from_errno(error, "cannot start a run");
    const struct child_end end = ok ? child_wait(child, NULL) : (struct child_end){0};
    child_release_signals();
    close(log);
    runs->interruption = end.interruption;
    run->was_made = true;
    run->status = result->status;
    ok = ok && (result->started || end.interruption || error_set(error, "%s", result->cause.text));
    munmap(result, sizeof *result);
    if (run->status != STATUS_PASSED)
        read_last_words(run);
    audit_capture_finish(&run->capture);
    return ok && audit_capture_read(&run->capture, run->folder, error);
}

void audit_run_describe(const struct audit_run *run, struct buffer *text)
{
    const struct audit_capture *capture = &run->capture;
    buffer_printf(text, "%" PRIu64 " frame%s", capture->frames, terminal_plural(capture->frames));
    for (size_t i = 0, told = 0; i < capture->shot_count && told < CHANGE_COUNT; i++)
        if (i == 0 || capture->shots[i].space != capture->shots[i - 1].space)
            buffer_printf(text, "%s %s", told++ == 0 ? " in" : ", then", capture->shots[i].space);
    if (run->starts_at_first)
        buffer_append_text(text, ", from the first, for want of content");
    if (run->status != STATUS_PASSED)
        buffer_printf(text, ", status %d", run->status);
}

static bool make(struct audit_runs *runs, enum run_id id, struct error *error)
{
    struct audit_run *run = &runs->of[id];
    char *profile = path_join(run->folder, "hdrsink-audit-display.json");
    const bool is_narrowed = plans[id].only != SPACE_SRGB;
    const char *display = is_narrowed ? profile : plans[id].display;
    run->starts_at_first = id > 0 && runs->of[id - 1].starts_at_first;
    terminal_progress("hdrsink: run %s", run->name);
    bool ok = (profile || error_no_memory(error)) && output_make(run->folder, error) &&
              (!is_narrowed || write_profile(id, profile, error)) &&
              launch(runs, id, display, error);
    /* Frames before the first content are not measured, so nothing tells yet if they are black. */
    if (ok && !runs->interruption && !run->starts_at_first && run->capture.frames == 0 &&
        run->capture.has_skipped) {
        run->starts_at_first = true;
        ok = launch(runs, id, display, error);
    }
    terminal_progress_clear();
    free(profile);
    return ok;
}

/* Why this run and those after it could show nothing new, or NULL. */
static const char *reason_to_stop(struct audit_runs *runs, enum run_id id)
{
    const struct audit_run *main_run = &runs->of[RUN_HDR1000];
    const uint64_t frames = main_run->capture.frames;
    if (id <= RUN_HDR1000)
        return NULL;
    if (main_run->capture.shot_count == 0)
        return frames > 0 ? "it ended before the frames that were to be judged" : "it drew nothing";
    if (!audit_capture_brightest_hdr(&main_run->capture))
        return "it never chose HDR";
    runs->step = frames > runs->first ? (frames - runs->first) / (CHANGE_COUNT + 1) : 0;
    runs->step = runs->step < USUAL_STEP ? runs->step : USUAL_STEP;
    return id == RUN_CHANGES && runs->step == 0 ? "it draws too few frames to try them" : NULL;
}

bool audit_runs_make(struct audit_runs *runs, struct error *error)
{
    struct buffer text = {0};
    bool ok = true;
    for (enum run_id id = 0; ok && id < RUN_COUNT && !runs->interruption; id++) {
        struct audit_run *run = &runs->of[id];
        runs->why_fewer = reason_to_stop(runs, id);
        if (runs->why_fewer)
            break;
        ok = make(runs, id, error);
        buffer_clear(&text);
        audit_run_describe(run, &text);
        if (ok && runs->settings.log > LOG_ERROR)
            terminal_line(stderr, "hdrsink: run %-8s %s", run->name, buffer_text(&text));
    }
    buffer_finish(&text);
    return ok;
}
