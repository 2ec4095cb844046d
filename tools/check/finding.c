#include "tools/check/finding.h"

#include <inttypes.h>

void finding_write_json(struct json_out *out, const struct finding *finding)
{
    json_out_object(out, NULL);
    json_out_string(out, "rule", finding->rule->name);
    json_out_string(out, "severity", severity_names[finding->rule->severity]);
    json_out_uint(out, "surface", finding->surface);
    json_out_uint(out, "first_frame", finding->first_frame);
    json_out_uint(out, "last_frame", finding->last_frame);
    json_out_uint(out, "frames", finding->frames);
    json_out_string(out, "message", finding->message);
    json_out_string(out, "cause", finding->cause);
    json_out_string(out, "fix", finding->rule->fix);
    json_out_close(out);
}

void finding_describe_frames(struct buffer *text, const struct finding *finding)
{
    const uint64_t more = finding->last_frame - finding->first_frame;
    if (finding->frames == 0 && more == 0)
        buffer_append_text(text, "before ");
    else if (finding->frames > 0 && finding->frames <= more)
        buffer_printf(text, "%" PRIu64 " of ", finding->frames);
    buffer_printf(text, "frame%s %" PRIu64, more > 0 ? "s" : "", finding->first_frame);
    if (more > 0)
        buffer_printf(text, "-%" PRIu64, finding->last_frame);
}
