#include "tools/test/repeat.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/file.h"
#include "core/base/text.h"
#include "tools/cli/containment.h"
#include "tools/cli/terminal.h"

enum { REPEAT_LIMIT = 1000 };

bool repeat_init(struct repeat *repeat, const struct arguments *given,
                 const struct settings *settings, struct error *error)
{
    const char *text = arguments_value(given, "repeat");
    uint64_t count = 1;
    if (text && (!span_to_uint(span_of(text), 10, REPEAT_LIMIT, &count) || count == 0))
        return error_set(error, "--repeat %s: expected a number of runs from 1 to %d", text,
                         REPEAT_LIMIT);
    *repeat = (struct repeat){.wanted = (uint32_t)count, .settings = settings};
    if (count == 1)
        return true;
    char *output = realpath(settings->output, NULL);
    if (asprintf(&repeat->folder, "%s-repeat", output ? output : settings->output) < 0)
        repeat->folder = NULL;
    free(output);
    repeat->spare = repeat->folder ? path_join(repeat->folder, "later") : NULL;
    if (!repeat->spare)
        return error_no_memory(error);
    /* An update may be about to create both. */
    const bool is_new = !file_exists(repeat->folder);
    if (!file_make_folders(repeat->folder, error))
        return false;
    const bool holds_goldens = containment_holds(repeat->folder, arguments_value(given, "golden"));
    if (is_new)
        rmdir(repeat->folder);
    return !holds_goldens ||
           error_set(error,
                     "the goldens lie in %s, which --repeat overwrites: choose another "
                     "output folder with -o",
                     repeat->folder);
}

void repeat_finish(struct repeat *repeat)
{
    variation_finish(&repeat->variation);
    free(repeat->folder);
    free(repeat->spare);
}

/* The folder stays if it holds anything but a capture. */
static void discard(const char *folder)
{
    struct error error;
    if (output_prepare(folder, OUTPUT_OVERWRITE, &error))
        rmdir(folder);
    else
        log_line(LOG_WARN, "%s", error.text);
}

static struct run_result run_into(const char *folder, repeat_runner *run,
                                  const struct arguments *given)
{
    static const struct option_spec output = {"output"};
    struct arguments arguments = *given;
    struct run_result result = {STATUS_BAD_CALL, .started = true};
    arguments.options = calloc(given->option_count + 1, sizeof *arguments.options);
    if (!arguments.options) {
        error_no_memory(&result.cause);
        return result;
    }
    memcpy(arguments.options, given->options, given->option_count * sizeof *given->options);
    arguments.options[arguments.option_count++] = (struct given_option){&output, folder};
    result = run(&arguments);
    result.started = true;
    free(arguments.options);
    return result;
}

struct run_result repeat_run(struct repeat *repeat, repeat_runner *run,
                             const struct arguments *given, const struct arguments *compared)
{
    struct variation *variation = &repeat->variation;
    if (!repeat->folder)
        return run(given);
    discard(repeat->spare);
    discard(repeat->folder);
    struct run_result result = run(given);
    for (repeat->made = 1;
         repeat->made < repeat->wanted && result.status == STATUS_PASSED && !repeat->has_fault;) {
        const char *folder = variation->runs_differing > 0 ? repeat->spare : repeat->folder;
        result = run_into(folder, run, given);
        if (result.status != STATUS_PASSED) {
            log_line(LOG_ERROR, "that was run %" PRIu32 " of %" PRIu32 "; what it left is in %s",
                     repeat->made + 1, repeat->wanted, folder);
            break;
        }
        repeat->made++;
        repeat->has_fault =
            !variation_add(variation, repeat->settings->output, folder, compared, &repeat->fault);
        if (folder == repeat->spare || repeat_agrees(repeat))
            discard(folder);
    }
    return result;
}

bool repeat_agrees(const struct repeat *repeat)
{
    return !repeat->has_fault && repeat->variation.runs_differing == 0;
}

static void describe(const struct repeat *repeat, struct buffer *text)
{
    const struct variation *variation = &repeat->variation;
    if (variation->runs_differing == 0) {
        buffer_printf(text, "%" PRIu32 " runs agree", repeat->made);
        return;
    }
    buffer_printf(text, "%" PRIu32 " of %" PRIu32 " runs differ%s from the first, in %zu frame%s: ",
                  variation->runs_differing, repeat->made,
                  variation->runs_differing == 1 ? "s" : "", variation->frame_count,
                  terminal_plural(variation->frame_count));
    variation_describe_frames(variation, text);
}

static void print_details(const struct repeat *repeat, const struct advice *advice)
{
    const struct variation *variation = &repeat->variation;
    if (variation->of_pixels) {
        terminal_put(stdout, STYLE_PLAIN, "  pixels vary by up to Delta E %.1f",
                     (double)variation->max_delta_e);
        for (size_t i = 0; i < variation->regions.count; i++) {
            const struct region region = variation->regions.list[i];
            terminal_put(stdout, STYLE_PLAIN, "%s%" PRIu32 "x%" PRIu32 " at %" PRIu32 ",%" PRIu32,
                         i > 0 ? " and " : ", within ", region.width, region.height, region.x,
                         region.y);
        }
        terminal_line(stdout, "%s", "");
    }
    for (size_t i = 0; i < advice->count; i++) {
        const struct advice_item *item = &advice->items[i];
        if (item->options[0])
            terminal_line(stdout, "  try %s: %s", item->options, item->reason);
        else
            terminal_line(stdout, "  %s", item->reason);
    }
    if (variation->runs_differing > 0)
        terminal_line(stdout, "  a run that differs is kept in %s", repeat->folder);
}

static void write_name(void *out, const char *name)
{
    json_out_string(out, NULL, name);
}

static void print_json(const struct repeat *repeat, const struct advice *advice)
{
    const struct variation *variation = &repeat->variation;
    struct buffer text = {0};
    struct json_out out = {.buffer = &text};
    buffer_append_text(&text, "\"repeat\": ");
    json_out_object(&out, NULL);
    json_out_uint(&out, "runs", repeat->made);
    json_out_uint(&out, "differing", variation->runs_differing);
    json_out_array(&out, "frames");
    variation_each_frame(variation, write_name, &out);
    json_out_close(&out);
    json_out_array(&out, "regions");
    for (size_t i = 0; i < variation->regions.count; i++) {
        const struct region region = variation->regions.list[i];
        json_out_object(&out, NULL);
        json_out_uint(&out, "x", region.x);
        json_out_uint(&out, "y", region.y);
        json_out_uint(&out, "width", region.width);
        json_out_uint(&out, "height", region.height);
        json_out_close(&out);
    }
    json_out_close(&out);
    json_out_array(&out, "advice");
    for (size_t i = 0; i < advice->count; i++) {
        json_out_object(&out, NULL);
        json_out_string(&out, "options", advice->items[i].options);
        json_out_string(&out, "reason", advice->items[i].reason);
        json_out_close(&out);
    }
    json_out_close(&out);
    json_out_close(&out);
    buffer_append_text(&text, ", ");
    terminal_drain(stdout, &text);
    buffer_finish(&text);
}

void repeat_tell(const struct repeat *repeat, bool as_json, struct verdict *verdict)
{
    if (repeat->has_fault)
        verdict_fail(verdict, "repeat", &repeat->fault);
    if (repeat->made < 2 || repeat->has_fault)
        return;
    const struct advice advice = advice_for(&repeat->variation, repeat->settings);
    struct buffer summary = {0};
    describe(repeat, &summary);
    if (as_json) {
        print_json(repeat, &advice);
    } else {
        terminal_line(stdout, "repeat: %s", buffer_text(&summary));
        print_details(repeat, &advice);
    }
    for (size_t i = 0; i < advice.count && advice.items[i].options[0]; i++)
        buffer_printf(&summary, "%s%s", i > 0 ? ", or " : "; try ", advice.items[i].options);
    verdict_set(verdict, "repeat", repeat_agrees(repeat) ? STATUS_PASSED : STATUS_FINDINGS,
                buffer_text(&summary))
        ->is_decisive = true;
    buffer_finish(&summary);
}
