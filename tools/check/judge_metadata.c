/* Rules about the metadata's values. One that is 0 is unknown, and one that is not finite is left
 * to its own rule. */
#include <math.h>

#include "tools/check/fields.h"
#include "tools/check/judge.h"
#include "tools/cli/describe.h"

#define DXGI_LUMINANCE_UNITS 10000.0
/* Cinema's white: no mastering display or content peaks below it. */
#define DIMMEST_PEAK_NITS 48.0

static bool is_known(float value)
{
    return isfinite(value) && value > 0;
}

bool judge_metadata_not_finite(const struct judged_frame *frame, struct evidence *evidence)
{
    for (size_t i = 0; i < FIELD_COUNT; i++) {
        const double value = field_value(frame->metadata, i);
        if (!isfinite(value) || value < 0)
            field_describe(&evidence->message, frame->metadata, i);
    }
    return evidence->message.size > 0;
}

bool judge_chromaticity_range(const struct judged_frame *frame, struct evidence *evidence)
{
    bool fits_dxgi = true;
    double example = 0;
    for (size_t i = 0; i < FIELD_MAX_LUMINANCE; i++) {
        const double value = field_value(frame->metadata, i);
        if (!isfinite(value) || (value >= 0 && value <= 1))
            continue;
        field_describe(&evidence->message, frame->metadata, i);
        fits_dxgi = fits_dxgi && value > 0 && value <= field_dxgi_units(i);
        example = fmax(example, value);
    }
    if (evidence->message.size == 0)
        return false;
    buffer_append_text(&evidence->message, ": outside 0 to 1");
    /* Percentages and thousandths stay below this, and real primaries in DXGI's unit do not. */
    if (fits_dxgi && example > 1024) {
        buffer_append_text(&evidence->message, ", as if in DXGI's unit (x 50000)");
        buffer_printf(&evidence->cause,
                      "The values of DXGI_HDR_METADATA_HDR10 were not divided by 50000: %g "
                      "stands for %g.",
                      example, example / field_dxgi_units(0));
    }
    return true;
}

static bool is_usable(struct chromaticity point)
{
    return point.x >= 0 && point.x <= 1 && point.y >= 0 && point.y <= 1 &&
           (point.x > 0 || point.y > 0);
}

static struct chromaticity mirrored(struct chromaticity point)
{
    return (struct chromaticity){point.y, point.x};
}

static const char *disorder_of(const struct primaries *p)
{
    const struct primaries transposed = {mirrored(p->red), mirrored(p->green), mirrored(p->blue),
                                         mirrored(p->white)};
    const struct {
        struct primaries repaired;
        const char *cause;
    } slips[] = {
        {{p->blue, p->red, p->green},
         "They are in the order green, blue, red, as HEVC and SMPTE ST 2086 data list them."},
        {{p->green, p->blue, p->red}, "They are in the order blue, red, green."},
        {{p->green, p->red, p->blue}, "Red and green are swapped."},
        {{p->blue, p->green, p->red}, "Red and blue are swapped."},
        {{p->red, p->blue, p->green}, "Green and blue are swapped."},
    };
    if (color_primaries_name(&transposed))
        return "Each x and y are swapped.";
    for (size_t i = 0; i < COUNT_OF(slips); i++)
        if (color_primaries_in_order(&slips[i].repaired))
            return slips[i].cause;
    return "";
}

bool judge_primaries_order(const struct judged_frame *frame, struct evidence *evidence)
{
    const struct primaries *primaries = &frame->metadata->primaries;
    if (!is_usable(primaries->red) || !is_usable(primaries->green) || !is_usable(primaries->blue))
        return false;
    if (!color_primaries_in_order(primaries)) {
        buffer_append_text(&evidence->message, "the primaries are not red, green and blue: ");
        buffer_append_text(&evidence->cause, disorder_of(primaries));
    } else if (is_usable(primaries->white) && !color_primaries_surround_white(primaries)) {
        buffer_append_text(&evidence->message, "white is outside the primaries' triangle: ");
    } else {
        return false;
    }
    describe_primaries(&evidence->message, primaries);
    return true;
}

static bool is_range_reversed(const struct metadata *metadata)
{
    return is_known(metadata->max_luminance) && is_known(metadata->min_luminance) &&
           metadata->min_luminance >= metadata->max_luminance;
}

bool judge_luminance_units(const struct judged_frame *frame, struct evidence *evidence)
{
    for (size_t i = FIELD_MAX_LUMINANCE; i < FIELD_COUNT; i++) {
        const double value = field_value(frame->metadata, i);
        const bool is_minimum = i == FIELD_MIN_LUMINANCE;
        if (!isfinite(value) || value <= COLOR_PQ_PEAK_NITS ||
            (is_minimum && is_range_reversed(frame->metadata)))
            continue;
        field_describe(&evidence->message, frame->metadata, i);
        const double nits = value / DXGI_LUMINANCE_UNITS;
        if (nits > COLOR_PQ_PEAK_NITS || (!is_minimum && nits < DIMMEST_PEAK_NITS))
            continue;
        buffer_printf(&evidence->message, " (%g nits x 10000, as in DXGI)", nits);
        if (evidence->cause.size == 0)
            buffer_printf(&evidence->cause,
                          "The 2018 documentation of DXGI_HDR_METADATA_HDR10 counts in units of "
                          "1/10000 nit, and the value was not divided: %s should be %g.",
                          fields[i].name, nits);
    }
    if (evidence->message.size == 0)
        return false;
    buffer_append_text(&evidence->message, ": above 10000 nits");
    return true;
}

bool judge_luminance_order(const struct judged_frame *frame, struct evidence *evidence)
{
    if (!is_range_reversed(frame->metadata))
        return false;
    const double least = (double)frame->metadata->min_luminance;
    const double most = (double)frame->metadata->max_luminance;
    buffer_printf(&evidence->message, "minLuminance %.7g is not below maxLuminance %.7g", least,
                  most);
    if (least > most && most < DIMMEST_PEAK_NITS && least >= DIMMEST_PEAK_NITS)
        buffer_append_text(&evidence->cause, "The two are swapped.");
    else if (least > most && least / DXGI_LUMINANCE_UNITS < most)
        buffer_printf(&evidence->cause,
                      "The minimum is in DXGI's unit of 1/10000 nit, and stands for %g nits.",
                      least / DXGI_LUMINANCE_UNITS);
    return true;
}

bool judge_fall_above_cll(const struct judged_frame *frame, struct evidence *evidence)
{
    const struct metadata *metadata = frame->metadata;
    if (!is_known(metadata->max_cll) || !is_known(metadata->max_fall) ||
        metadata->max_fall <= metadata->max_cll)
        return false;
    buffer_printf(&evidence->message, "MaxFALL %.7g is above MaxCLL %.7g, as if they were swapped",
                  (double)metadata->max_fall, (double)metadata->max_cll);
    return true;
}

bool judge_cll_above_mastering(const struct judged_frame *frame, struct evidence *evidence)
{
    const struct metadata *metadata = frame->metadata;
    /* Where the peak is unknown, it is at least the average. */
    const size_t field = metadata->max_cll == 0 ? FIELD_MAX_FALL : FIELD_MAX_CLL;
    const double level = field_value(metadata, field);
    /* Wayland carries both in whole nits. */
    if (!is_known(metadata->max_luminance) || !(level <= COLOR_PQ_PEAK_NITS) ||
        round(level) <= round((double)metadata->max_luminance))
        return false;
    buffer_printf(&evidence->message, "%s %g is above the mastering display's maxLuminance %g",
                  fields[field].name, level, (double)metadata->max_luminance);
    return true;
}
