/* Rules that hold each chosen frame to what the user stated. */
#include <inttypes.h>
#include <math.h>

#include "tools/check/expectation.h"
#include "tools/check/fields.h"
#include "tools/check/judge.h"

/* Levels pass through floats: sRGB white may be measured as 202.99998 nits. */
#define FLOAT_ERROR 1e-6

bool judge_expected_color_space(const struct judged_frame *frame, struct evidence *evidence)
{
    if (!frame->expected || !frame->expected->has_color_space)
        return false;
    const struct color_space_info *actual = judge_color_space(frame->swapchain);
    const struct color_space_info *wanted = &color_spaces[frame->expected->color_space];
    /* Pass-through stays that, whatever it is described as. */
    if (frame->swapchain->format_known &&
        frame->swapchain->format.color_space == SPACE_PASS_THROUGH &&
        frame->expected->color_space == SPACE_PASS_THROUGH)
        return false;
    if (actual != wanted)
        buffer_printf(&evidence->message, "the colour space is %s; expected %s",
                      actual ? actual->name : "unknown", wanted->name);
    return actual != wanted;
}

bool judge_expected_peak(const struct judged_frame *frame, struct evidence *evidence)
{
    const struct expectation *expected = frame->expected;
    if (!expected || !expected->has_peak)
        return false;
    const double peak = (double)frame->measured->max_nits;
    evidence->weight = fmax(expected->least_peak - peak, peak - expected->most_peak);
    if (isfinite(peak) && evidence->weight <= peak * FLOAT_ERROR)
        return false;
    buffer_printf(&evidence->message, "frame %" PRIu64 " peaks at %g nits; expected %g to %g",
                  frame->number, peak, expected->least_peak, expected->most_peak);
    return true;
}

bool judge_expected_local_dimming(const struct judged_frame *frame, struct evidence *evidence)
{
    if (!frame->expected || !frame->expected->has_local_dimming ||
        frame->local_dimming == frame->expected->local_dimming)
        return false;
    buffer_printf(&evidence->message, "local dimming is %s; expected %s",
                  frame->local_dimming ? "on" : "off", frame->local_dimming ? "off" : "on");
    if (frame->display && !frame->display->local_dimming)
        buffer_append_text(&evidence->cause, "The display has no local dimming.");
    return true;
}

/* To the precision of DXGI's integers, so that one file serves both kinds of back end. */
static bool agrees(double actual, double wanted, size_t field)
{
    if (!isfinite(actual) || !isfinite(wanted))
        return actual == wanted || (isnan(actual) && isnan(wanted));
    return fabs(actual - wanted) <= 0.5 / field_dxgi_units(field) + fabs(wanted) * FLOAT_ERROR;
}

bool judge_expected_metadata(const struct judged_frame *frame, struct evidence *evidence)
{
    const struct expectation *expected = frame->expected;
    if (!expected || expected->metadata_fields == 0)
        return false;
    if (!frame->metadata) {
        buffer_append_text(&evidence->message, "no metadata is set");
        return true;
    }
    for (size_t i = 0; i < FIELD_COUNT; i++) {
        const double wanted = field_value(&expected->metadata, i);
        if ((expected->metadata_fields >> i & 1) &&
            !agrees(field_value(frame->metadata, i), wanted, i)) {
            field_describe(&evidence->message, frame->metadata, i);
            buffer_printf(&evidence->message, " (expected %.7g)", wanted);
        }
    }
    return evidence->message.size > 0;
}

bool judge_expected_measured(const struct judged_frame *frame, struct evidence *evidence)
{
    if (!frame->expected || !frame->expected->has_peak || frame->measured)
        return false;
    buffer_append_text(&evidence->message, "--expect-peak covers frames that were not measured");
    return true;
}
