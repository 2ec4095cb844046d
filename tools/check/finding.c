#include "tools/check/finding.h"

#include <inttypes.h>

#include "tools/cli/terminal.h"

void finding_write_json(struct json_out *out, const struct finding *finding)
{
    json_out_object(out, NULL);
    json_out_string(out, "rule", finding->rule->name);
    json_out_string(out, "severity", severity_names[finding->severity]);
    if (finding->run)
        json_out_string(out, "run", finding->run);
    json_out_uint(out, "surface", finding->surface);
    json_out_uint(out, "first_frame", finding->first_frame);
    json_out_uint(out, "last_frame", finding->last_frame);
    json_out_uint(out, "frames", finding->frames);
    json_out_string(out, "message", finding->message);
    json_out_string(out, "cause", finding->cause);
    json_out_string(out, "fix", finding->fix);
    json_out_close(out);
}

void finding_write_counts(struct json_out *out, const uint64_t counts[SEVERITY_COUNT],
                          uint64_t allowed)
{
    static const char *const keys[SEVERITY_COUNT] = {"errors", "warnings", "notes"};
    for (enum severity severity = 0; severity < SEVERITY_COUNT; severity++)
        json_out_uint(out, keys[severity], counts[severity]);
    json_out_uint(out, "allowed", allowed);
}

void finding_describe_place(struct buffer *text, const struct finding *finding)
{
    const uint64_t more = finding->last_frame - finding->first_frame;
    if (finding->run)
        buffer_printf(text, "run %s, ", finding->run);
    buffer_printf(text, "surface %" PRIu32 ", ", finding->surface);
    if (finding->frames == 0 && more == 0)
        buffer_append_text(text, "before ");
    else if (finding->frames > 0 && finding->frames <= more)
        buffer_printf(text, "%" PRIu64 " of ", finding->frames);
    buffer_printf(text, "frame%s %" PRIu64, more > 0 ? "s" : "", finding->first_frame);
    if (more > 0)
        buffer_printf(text, "-%" PRIu64, finding->last_frame);
}

void finding_print(const struct finding *finding, bool explains)
{
    static const enum style styles[SEVERITY_COUNT] = {STYLE_RED, STYLE_YELLOW, STYLE_BLUE};
    struct buffer place = {0};
    finding_describe_place(&place, finding);
    terminal_put(stdout, styles[finding->severity], "%s", severity_names[finding->severity]);
    terminal_put(stdout, STYLE_BOLD, " %s", finding->rule->name);
    terminal_line(stdout, ": %s", buffer_text(&place));
    buffer_finish(&place);
    terminal_line(stdout, "  seen:  %s", finding->message);
    if (!explains)
        return;
    terminal_line(stdout, "  cause: %s", finding->cause);
    terminal_line(stdout, "  fix:   %s", finding->fix);
}

void finding_add_markdown(struct markdown *markdown, const struct finding *finding)
{
    static const char *const heads[] = {"Severity", "Rule", "Where", "Seen", "Fix", NULL};
    struct buffer place = {0};
    finding_describe_place(&place, finding);
    markdown_row(markdown, heads,
                 (const char *const[]){severity_names[finding->severity], finding->rule->name,
                                       buffer_text(&place), finding->message, finding->fix});
    buffer_finish(&place);
}

void finding_add_junit(struct junit *junit, const struct finding *finding, bool strict)
{
    struct buffer name = {0};
    struct buffer details = {0};
    buffer_printf(&name, "%s: ", finding->rule->name);
    finding_describe_place(&name, finding);
    buffer_printf(&details, "%s: %s\ncause: %s\nfix: %s", severity_names[finding->severity],
                  finding->message, finding->cause, finding->fix);
    junit_add(junit, buffer_text(&name),
              severity_fails(finding->severity, strict) ? finding->message : NULL,
              buffer_text(&details));
    junit->failed |= name.failed || details.failed;
    buffer_finish(&name);
    buffer_finish(&details);
}
