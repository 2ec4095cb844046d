/* Rules about measured light. */
#include <inttypes.h>
#include <math.h>

#include "tools/check/judge.h"
#include "tools/cli/terminal.h"

/* Half a step of rounding to the nearest code, and one more: Vulkan lets a conversion pick either
 * neighbour, and applications dither. */
#define ROUNDING_STEPS 1.5
/* HDR10 carries light levels in whole nits, so applications round what they declare. */
#define DECLARED_ROUNDING_NITS 0.5
#define LARGEST_HALF 65504.0
#define SDR_IN_HDR_SHARE 0.25
#define GROSS_EXCESS 2.0 /* times the declared level */
/* The top two codes of 10-bit PQ. */
#define AT_LIMIT_NITS 9900.0F
enum { LIMITED_BLACK_CODE = 64, LEAST_BLACK_SAMPLES = 12, LEAST_EIGHT_BIT_CODES = 16 };

static bool is_display_relative(const struct judged_swapchain *swapchain)
{
    return swapchain->format.color_space == SPACE_NATIVE &&
           !pixel_formats[swapchain->format.format].is_float;
}

/* False if the swapchain is SDR, whose nits are only our own choice, or if we cannot tell. */
static bool find_meaning(const struct judged_frame *frame, struct signal_meaning *meaning)
{
    if (!judge_is_hdr(frame->swapchain) ||
        (is_display_relative(frame->swapchain) && !frame->display))
        return false;
    *meaning = frame->swapchain->is_described
                   ? display_described_meaning(&frame->swapchain->description, frame->sdr_white)
                   : display_meaning(frame->display, frame->swapchain->format, frame->local_dimming,
                                     frame->sdr_white);
    return true;
}

static double grey_nits(const struct signal_meaning *meaning, double signal)
{
    const double light = color_to_linear(meaning->transfer, signal);
    const double gain =
        meaning->transfer == TRANSFER_HLG ? color_hlg_gain((double[]){light, light, light}) : 1;
    return light * gain * meaning->nits;
}

static double grey_signal(const struct signal_meaning *meaning, double nits)
{
    double low = 0;
    double high = 1;
    while (high < LARGEST_HALF && grey_nits(meaning, high) < nits)
        high *= 2;
    for (int i = 0; i < 24; i++) {
        const double middle = (low + high) / 2;
        *(grey_nits(meaning, middle) < nits ? &low : &high) = middle;
    }
    return high;
}

/* Levels are measured in BT.2020 with no white adaptation, where a white that is not D65 has a
 * channel above 1. */
static double level_of_white(const struct signal_meaning *meaning)
{
    struct color_matrix matrix;
    double white[3] = {1, 1, 1};
    if (color_matrix_between(&meaning->primaries, &color_bt2020, &matrix))
        color_matrix_apply(&matrix, white, white);
    return fmax(white[0], fmax(white[1], white[2]));
}

/* Whether `measured` is more than `nits` can become by being stored in the frame's format. */
static bool is_above(const struct judged_frame *frame, float measured, double nits)
{
    struct signal_meaning meaning;
    if (!(nits > 0) || !((double)measured > nits) || !find_meaning(frame, &meaning))
        return false;
    const struct pixel_format_info *format = &pixel_formats[frame->swapchain->format.format];
    const double signal = grey_signal(&meaning, nits + DECLARED_ROUNDING_NITS);
    const double step =
        format->is_float ? ldexp(1, ilogb(signal) - 10) : pixel_format_signal(format, 1);
    return (double)measured >
           grey_nits(&meaning, signal + ROUNDING_STEPS * step) * level_of_white(&meaning);
}

/* An infinite pixel is measured as 10000 nits, and has a rule of its own. */
static bool has_true_levels(const struct measured *measured)
{
    return measured->not_finite == 0 || (double)measured->max_nits < COLOR_PQ_PEAK_NITS;
}

static bool is_above_declared(const struct judged_frame *frame, float measured, float declared)
{
    double nits = (double)declared;
    /* HLG is measured as on a display of 1000 nits, and is darker on a dimmer mastering display. */
    const double mastering = (double)frame->metadata->max_luminance;
    if (judge_is_in(frame->swapchain, SPACE_HLG) && mastering > 0)
        nits *= fmax(1, color_spaces[SPACE_HLG].nits / mastering);
    return has_true_levels(frame->measured) && is_above(frame, measured, nits);
}

bool judge_has_highlights(const struct judged_frame *frame)
{
    return is_above(frame, frame->measured->max_nits, frame->sdr_white);
}

/* The part of an HDR10 frame that is near the top of PQ; 0 in other colour spaces. */
static double share_near_peak(const struct judged_frame *frame)
{
    const struct judged_swapchain *swapchain = frame->swapchain;
    const double pixels = (double)swapchain->extent.width * swapchain->extent.height;
    if (!judge_is_in(swapchain, SPACE_HDR10) || pixels == 0)
        return 0;
    return ((double)frame->measured->near_peak - (double)frame->measured->not_finite) / pixels;
}

/* Declaring such light would only hide the fault. */
static void blame_unencoded_values(const struct judged_frame *frame, struct evidence *evidence)
{
    if (evidence->weight > GROSS_EXCESS)
        evidence->fix = "Limit the output. So large an excess may come of a wrong encoding, which "
                        "'hdrsink audit' names.";
    if (share_near_peak(frame) <= 0)
        return;
    buffer_append_text(&evidence->cause,
                       "Values near 1.0 reach the swapchain unencoded, as an overlay's or SDR's "
                       "white does: in PQ, 1.0 is 10000 nits.");
    evidence->fix = "Scale that white to about 203 nits and encode it as PQ. Leave the metadata.";
}

bool judge_pixels_above_cll(const struct judged_frame *frame, struct evidence *evidence)
{
    const float peak = frame->measured->max_nits;
    if (!frame->metadata || !is_above_declared(frame, peak, frame->metadata->max_cll))
        return false;
    evidence->weight = (double)(peak / frame->metadata->max_cll);
    buffer_printf(&evidence->message, "frame %" PRIu64 " peaks at %.1f nits, but MaxCLL is %g",
                  frame->number, (double)peak, (double)frame->metadata->max_cll);
    blame_unencoded_values(frame, evidence);
    return true;
}

bool judge_pixels_above_fall(const struct judged_frame *frame, struct evidence *evidence)
{
    const float average = frame->measured->average_nits;
    if (!frame->metadata || !is_above_declared(frame, average, frame->metadata->max_fall))
        return false;
    evidence->weight = (double)(average / frame->metadata->max_fall);
    buffer_printf(&evidence->message, "frame %" PRIu64 " averages %.1f nits, but MaxFALL is %g",
                  frame->number, (double)average, (double)frame->metadata->max_fall);
    blame_unencoded_values(frame, evidence);
    return true;
}

static bool count_pixels(const struct judged_frame *frame, uint64_t count, const char *fault,
                         struct evidence *evidence)
{
    evidence->weight = (double)count;
    if (count > 0)
        buffer_printf(&evidence->message, "frame %" PRIu64 " has %" PRIu64 " pixel%s %s",
                      frame->number, count, terminal_plural(count), fault);
    return count > 0;
}

bool judge_pixels_not_finite(const struct judged_frame *frame, struct evidence *evidence)
{
    return count_pixels(frame, frame->measured->not_finite, "with a NaN or an infinity", evidence);
}

bool judge_pixels_clipped(const struct judged_frame *frame, struct evidence *evidence)
{
    return count_pixels(frame, frame->measured->clipped, "outside BT.2020 or the signal's range",
                        evidence);
}

bool judge_sdr_in_hdr(const struct judged_frame *frame, struct evidence *evidence)
{
    const double share = share_near_peak(frame);
    if (share < SDR_IN_HDR_SHARE)
        return false;
    evidence->weight = share;
    buffer_printf(&evidence->message, "%.0f%% of frame %" PRIu64 " is above %d nits", share * 100,
                  frame->number, NEAR_PEAK_NITS);
    return true;
}

bool judge_pixels_at_limit(const struct judged_frame *frame, struct evidence *evidence)
{
    const double share = share_near_peak(frame);
    return share > 0 && share < SDR_IN_HDR_SHARE && frame->measured->max_nits > AT_LIMIT_NITS &&
           has_true_levels(frame->measured) &&
           count_pixels(frame, frame->measured->near_peak, "at or near 10000 nits", evidence);
}

bool judge_raised_black(const struct judged_frame *frame, struct evidence *evidence)
{
    const struct code_survey *codes = &frame->measured->codes;
    /* A tone mapper puts black where its metadata says. */
    const double least = frame->metadata ? (double)frame->metadata->min_luminance : 0;
    if (codes->lowest != LIMITED_BLACK_CODE || codes->at_lowest < LEAST_BLACK_SAMPLES ||
        1023 * color_pq_encode(least / COLOR_PQ_PEAK_NITS) > LIMITED_BLACK_CODE - 2)
        return false;
    buffer_printf(&evidence->message, "the darkest code of frame %" PRIu64 " is %d (0.1 nits)",
                  frame->number, LIMITED_BLACK_CODE);
    return true;
}

bool judge_eight_bit_steps(const struct judged_frame *frame, struct evidence *evidence)
{
    const struct code_survey *codes = &frame->measured->codes;
    if (codes->distinct < LEAST_EIGHT_BIT_CODES || codes->finer > 0)
        return false;
    evidence->weight = (double)codes->distinct;
    buffer_printf(&evidence->message,
                  "all %" PRIu64 " codes that were seen in frame %" PRIu64 " are 8-bit ones",
                  codes->distinct, frame->number);
    return true;
}

bool judge_exceeds_display(const struct judged_frame *frame, struct evidence *evidence)
{
    /* A display scales HLG to its own range. */
    if (!frame->display || judge_is_in(frame->swapchain, SPACE_HLG) ||
        !has_true_levels(frame->measured))
        return false;
    const struct display_range *range = display_range_at(frame->display, frame->local_dimming);
    const bool by_peak = is_above(frame, frame->measured->max_nits, (double)range->max);
    const float nits = by_peak ? frame->measured->max_nits : frame->measured->average_nits;
    const float limit = by_peak ? range->max : range->full_frame;
    if (!by_peak && !is_above(frame, nits, (double)limit))
        return false;
    evidence->weight = (double)(nits / limit);
    buffer_printf(&evidence->message, "frame %" PRIu64 " %s %.1f nits, but %s reaches %g%s%s",
                  frame->number, by_peak ? "peaks at" : "averages", (double)nits,
                  frame->display->name[0] ? frame->display->name : "the display", (double)limit,
                  by_peak ? "" : " over a full frame",
                  range == &frame->display->undimmed ? " with local dimming off" : "");
    return true;
}
