#include "tools/info/command.h"

#include <string.h>

#include "core/base/file.h"
#include "tools/cli/arguments.h"
#include "tools/cli/terminal.h"
#include "tools/info/info.h"

static bool is_capture(const char *path)
{
    const char *extension = strrchr(path, '.');
    return file_is_folder(path) || (extension && span_is(span_of(extension), ".jsonl"));
}

static bool describe(const char *path, const struct arguments *arguments, struct error *error)
{
    struct buffer text = {0};
    struct json_out json = {.buffer = &text, .indented_levels = 6};
    const struct info_request request = {
        .path = path,
        .with_dxgi = arguments_has(arguments, "dxgi"),
        .every_frame = arguments_has(arguments, "every-frame"),
        .json = arguments_has(arguments, "json") ? &json : NULL,
    };
    json_out_object(&json, NULL);
    json_out_string(&json, "path", path);
    bool ok = is_capture(path) ? info_capture(&request, error) : info_image(&request, error);
    json_out_close(&json);
    buffer_append_text(&text, "\n");
    if (ok && request.json)
        ok = terminal_drain(stdout, &text) || error_no_memory(error);
    buffer_finish(&text);
    return ok;
}

static int run(const struct arguments *arguments)
{
    int status = STATUS_PASSED;
    for (size_t i = 0; i < arguments->operand_count; i++) {
        struct error error;
        if (!describe(arguments->operands[i], arguments, &error))
            status = command_fail(&error);
        else if (i + 1 < arguments->operand_count && !arguments_has(arguments, "json"))
            putchar('\n');
        fflush(stdout);
    }
    return status;
}

const struct command info_command = {
    .name = "info",
    .operands = "PATH...",
    .summary = "Show what an image or a capture holds, declared beside measured",
    .description =
        "PATH is a PNG or AVIF image from any program, a capture, one surface folder or a journal. "
        "The declared HDR metadata stands beside the measured peak, average and gamut use.\n"
        "A capture is shown as segments: runs of frames with the same swapchain, metadata and "
        "local dimming. Their levels come from the journal, and their gamut use from the image "
        "with the highest average.",
    .options =
        (const struct option_spec[]){
            {"json", NULL, "Print a JSON object for each path"},
            {"dxgi", NULL, "Add the metadata as the fields of DXGI_HDR_METADATA_HDR10"},
            {"every-frame", NULL, "Measure a capture's gamut use in all of its images"},
            {0},
        },
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run,
};
