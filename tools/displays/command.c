#include "tools/displays/command.h"

#include "core/base/file.h"
#include "core/display/display.h"
#include "core/display/edid_writer.h"
#include "tools/cli/arguments.h"
#include "tools/cli/describe.h"
#include "tools/cli/terminal.h"

static void print_range(const char *label, const struct display_range *range)
{
    terminal_line(stdout, "  %-15s%g max, %g full-frame, %g min nits", label, (double)range->max,
                  (double)range->full_frame, (double)range->min);
}

static void print_list(const char *label, struct buffer *text)
{
    terminal_line(stdout, "  %-15s%s", label, buffer_text(text));
    buffer_clear(text);
}

/* Neighbours of one size share a line. */
static void print_modes(const struct display *display, struct buffer *text)
{
    const char *label = "modes";
    for (uint32_t i = 0; i < display->mode_count; i++) {
        const struct display_mode *mode = &display->modes[i];
        if (text->size == 0)
            buffer_printf(text, "%ux%u at ", mode->extent.width, mode->extent.height);
        buffer_printf(text, "%.7g", mode->millihertz / 1000.0);
        if (i + 1 < display->mode_count && extent_equal(mode[1].extent, mode->extent)) {
            buffer_append_text(text, ", ");
        } else {
            buffer_append_text(text, " Hz");
            print_list(label, text);
            label = "";
        }
    }
}

static void print_display(const struct display *display)
{
    struct buffer text = {0};
    terminal_put(stdout, STYLE_BOLD, "%s", display->name);
    putchar('\n');
    describe_primaries(&text, &display->primaries);
    print_list("primaries", &text);
    print_range("luminance", &display->range);
    terminal_line(stdout, "  %-15s%s", "local dimming", display->local_dimming ? "yes" : "no");
    if (display->local_dimming)
        print_range("with it off", &display->undimmed);
    uint32_t seen = 0;
    for (uint32_t i = 0; i < display->format_count; i++) {
        const enum color_space space = display->formats[i].color_space;
        if (!(seen >> space & 1))
            buffer_printf(&text, "%s%s", seen ? ", " : "", color_spaces[space].label);
        seen |= 1U << space;
    }
    print_list("colour spaces", &text);
    print_modes(display, &text);
    buffer_finish(&text);
}

static bool save_edid(const struct display *display, const char *path, struct error *error)
{
    struct buffer edid = {0};
    edid_write(&edid, display);
    const bool ok =
        edid.failed ? error_no_memory(error) : file_replace(path, edid.data, edid.size, error);
    buffer_finish(&edid);
    return ok;
}

static int run(const struct arguments *arguments)
{
    const bool as_json = arguments_has(arguments, "json");
    const char *edid = arguments_value(arguments, "edid");
    const bool all = arguments->operand_count == 0;
    const char *const *names = all ? display_builtin_names : arguments->operands;
    struct buffer json = {0};
    struct json_out out = {.buffer = &json, .indented_levels = all ? 4 : 2};
    struct error error;
    if (all && edid) {
        error_set(&error, "--edid needs one display: give its name or its file");
        return command_fail(&error);
    }
    if (all) {
        json_out_object(&out, NULL);
        json_out_array(&out, "displays");
    }
    for (size_t i = 0; names[i]; i++) {
        struct display display;
        if (!display_load(span_of(names[i]), NULL, &display, &error)) {
            buffer_finish(&json);
            if (!file_exists(names[i]))
                error_context(&error, "display \"%s\"", names[i]);
            return command_fail(&error);
        }
        if (edid && !save_edid(&display, edid, &error))
            return command_fail(&error);
        display_write_json(&out, NULL, &display);
        if (!as_json)
            print_display(&display);
    }
    while (out.depth > 0)
        json_out_close(&out);
    buffer_append_text(&json, "\n");
    const bool ok = !as_json || terminal_drain(stdout, &json) || error_no_memory(&error);
    buffer_finish(&json);
    return ok ? STATUS_PASSED : command_fail(&error);
}

const struct command displays_command = {
    .name = "displays",
    .operands = "[NAME|FILE]",
    .summary = "List the built-in displays, or show one profile or EDID",
    .description = "Shows the built-in virtual displays, or the one that --display NAME or "
                   "--display FILE would give.",
    .options = (const struct option_spec[]){{"json", NULL, "Print a JSON profile to start from"},
                                            {"edid", "FILE",
                                             "Also write it as an EDID, the one that --xvfb shows"},
                                            {0}},
    .max_operands = 1,
    .run = run,
};
