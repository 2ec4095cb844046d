/* Rules about what a frame's swapchain calls for. */
#include <inttypes.h>
#include <math.h>

#include "tools/check/judge.h"
#include "tools/cli/describe.h"

const struct color_space_info *judge_color_space(const struct judged_swapchain *swapchain)
{
    if (swapchain->is_described)
        return &color_spaces[image_description_space(&swapchain->description)];
    return swapchain->format_known ? &color_spaces[swapchain->format.color_space] : NULL;
}

bool judge_is_in(const struct judged_swapchain *swapchain, enum color_space space)
{
    return judge_color_space(swapchain) == &color_spaces[space];
}

bool judge_is_hdr(const struct judged_swapchain *swapchain)
{
    return swapchain->format_known &&
           (swapchain->is_described ? image_description_info(&swapchain->description).is_hdr
                                    : judge_color_space(swapchain)->is_hdr);
}

/* HLG is made to need none, and pass-through is described outside Vulkan. SDR applications use the
 * linear spaces too, so those count as HDR only once they are seen to be. */
static bool needs_metadata(const struct judged_swapchain *swapchain)
{
    const enum color_space space = swapchain->format.color_space;
    return judge_is_hdr(swapchain) && space != SPACE_HLG && space != SPACE_PASS_THROUGH &&
           !swapchain->is_described && (space == SPACE_HDR10 || swapchain->shown_highlights);
}

static bool had_metadata_before(const struct judged_swapchain *swapchain)
{
    if (needs_metadata(swapchain))
        return swapchain->described_before != 0;
    return judge_is_hdr(swapchain) && !swapchain->is_described &&
           (swapchain->described_before >> swapchain->format.color_space & 1);
}

bool judge_metadata_missing(const struct judged_frame *frame, struct evidence *evidence)
{
    const struct judged_swapchain *swapchain = frame->swapchain;
    if (frame->metadata || !needs_metadata(swapchain) || had_metadata_before(swapchain))
        return false;
    buffer_printf(&evidence->message, "%s frames were presented with no metadata",
                  judge_color_space(swapchain)->label);
    return true;
}

bool judge_metadata_lost(const struct judged_frame *frame, struct evidence *evidence)
{
    const struct judged_swapchain *swapchain = frame->swapchain;
    if (frame->metadata || !had_metadata_before(swapchain))
        return false;
    buffer_printf(&evidence->message,
                  "swapchain %" PRIu64 " (%s) has no metadata, though an earlier one had",
                  swapchain->id, judge_color_space(swapchain)->label);
    return true;
}

bool judge_metadata_unknown(const struct judged_frame *frame, struct evidence *evidence)
{
    if (!judge_is_hdr(frame->swapchain) || metadata_has_mastering(frame->metadata) ||
        metadata_has_light_levels(frame->metadata))
        return false;
    buffer_append_text(&evidence->message, "all twelve values of the metadata are 0");
    return true;
}

bool judge_metadata_on_sdr(const struct judged_frame *frame, struct evidence *evidence)
{
    const struct color_space_info *space = judge_color_space(frame->swapchain);
    const struct metadata *metadata = frame->metadata;
    /* Players describe SDR content too, or clear the metadata with zeros. */
    const float peak = fmaxf(metadata->max_luminance, fmaxf(metadata->max_cll, metadata->max_fall));
    if (!frame->swapchain->format_known || judge_is_hdr(frame->swapchain) ||
        !(round((double)peak) > fmax(frame->sdr_white, JUDGE_SDR_WHITE)))
        return false;
    buffer_printf(&evidence->message, "an SDR swapchain (%s) has HDR metadata: ", space->label);
    describe_metadata(&evidence->message, metadata);
    return true;
}

void judge_describe_not_offered(struct buffer *text, const struct judged_swapchain *swapchain)
{
    buffer_printf(text, "the display does not list the pair of swapchain %" PRIu64, swapchain->id);
    if (swapchain->format_known)
        buffer_printf(text, ", %s with %s", pixel_formats[swapchain->format.format].name,
                      color_spaces[swapchain->format.color_space].name);
}

bool judge_format_not_offered(const struct judged_frame *frame, struct evidence *evidence)
{
    if (!frame->swapchain->offered)
        judge_describe_not_offered(&evidence->message, frame->swapchain);
    return !frame->swapchain->offered;
}

bool judge_file_missing(const struct judged_frame *frame, struct evidence *evidence)
{
    if (frame->missing_file)
        buffer_printf(&evidence->message, "the journal lists %s, which is missing",
                      frame->missing_file);
    return frame->missing_file != NULL;
}
