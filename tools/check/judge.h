/* What a rule sees of one frame, and the functions that judge it. */
#ifndef HDRSINK_TOOLS_CHECK_JUDGE_H
#define HDRSINK_TOOLS_CHECK_JUDGE_H

#include "core/color/measure.h"
#include "core/display/display.h"

/* HDR reference white (ITU-R BT.2408). */
#define JUDGE_SDR_WHITE 203.0

struct expectation;

struct judged_swapchain {
    uint64_t id;
    uint64_t created_before; /* a frame number */
    struct extent extent;
    bool format_known;
    struct surface_format format;
    bool is_described; /* as of the frame in hand */
    struct image_description description;
    bool offered;
    bool presented;
    bool shown_highlights; /* some frame so far was brighter than SDR white */
    /* Bit n: an older swapchain of the surface, in enum color_space n, presented with metadata. */
    uint32_t described_before;
};

struct judged_frame {
    uint64_t number;
    const struct judged_swapchain *swapchain;
    const struct display *display;   /* NULL if the journal does not describe it */
    const struct metadata *metadata; /* NULL for none */
    const struct measured *measured; /* NULL if it was not read back */
    bool local_dimming;
    double sdr_white;
    const char *missing_file;           /* or NULL */
    const struct expectation *expected; /* NULL if none covers this frame */
};

/* A judge gets it empty. Of a run, the evidence with the greatest weight is reported. */
struct evidence {
    struct buffer message;
    struct buffer cause; /* left empty for the rule's usual one */
    const char *fix;     /* static; left NULL for the rule's usual one */
    double weight;
};

/* True, with evidence, if the frame breaks the rule. */
typedef bool frame_judge(const struct judged_frame *frame, struct evidence *evidence);

/* judge_metadata.c: the values on their own. */
frame_judge judge_metadata_not_finite, judge_chromaticity_range, judge_primaries_order,
    judge_luminance_units, judge_luminance_order, judge_fall_above_cll, judge_cll_above_mastering;

/* judge_swapchain.c: what the swapchain's colour space calls for. */
frame_judge judge_metadata_missing, judge_metadata_lost, judge_metadata_unknown,
    judge_metadata_on_sdr, judge_format_not_offered, judge_file_missing;
/* What its pixels are in, which a description may override. NULL if the journal names none that we
 * know. */
const struct color_space_info *judge_color_space(const struct judged_swapchain *swapchain);
bool judge_is_in(const struct judged_swapchain *swapchain, enum color_space space);
bool judge_is_hdr(const struct judged_swapchain *swapchain);
void judge_describe_not_offered(struct buffer *text, const struct judged_swapchain *swapchain);

/* judge_pixels.c: measured light. */
frame_judge judge_pixels_above_cll, judge_pixels_above_fall, judge_pixels_not_finite,
    judge_sdr_in_hdr, judge_pixels_at_limit, judge_raised_black, judge_eight_bit_steps,
    judge_exceeds_display, judge_pixels_clipped;
/* Whether a measured frame of an HDR swapchain is brighter than SDR white anywhere. */
bool judge_has_highlights(const struct judged_frame *frame);

/* judge_expected.c: what the user stated. */
frame_judge judge_expected_color_space, judge_expected_peak, judge_expected_local_dimming,
    judge_expected_metadata, judge_expected_measured;

#endif
