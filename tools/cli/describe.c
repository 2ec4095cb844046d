#include "tools/cli/describe.h"

static void describe_point(struct buffer *text, const char *label, struct chromaticity point)
{
    buffer_printf(text, "%s (%.5g, %.5g)", label, (double)point.x, (double)point.y);
}

void describe_primaries(struct buffer *text, const struct primaries *primaries)
{
    const char *name = color_primaries_name(primaries);
    if (name) {
        buffer_append_text(text, name);
    } else if (!metadata_has_mastering(&(struct metadata){.primaries = *primaries})) {
        buffer_append_text(text, "unknown primaries");
    } else {
        describe_point(text, "R", primaries->red);
        describe_point(text, " G", primaries->green);
        describe_point(text, " B", primaries->blue);
        describe_point(text, " W", primaries->white);
    }
}

static void describe_nits(struct buffer *text, const char *label, float nits)
{
    if (nits == 0)
        buffer_printf(text, "%sunknown", label);
    else
        buffer_printf(text, "%s%.*g", label, nits >= 1e6F ? 9 : 6, (double)nits);
}

void describe_metadata(struct buffer *text, const struct metadata *metadata)
{
    if (!metadata) {
        buffer_append_text(text, "none");
        return;
    }
    describe_primaries(text, &metadata->primaries);
    buffer_printf(text, ", %g", (double)metadata->min_luminance);
    describe_nits(text, " to ", metadata->max_luminance);
    describe_nits(text, " nits, MaxCLL ", metadata->max_cll);
    describe_nits(text, ", MaxFALL ", metadata->max_fall);
}

void describe_image_description(struct buffer *text, const struct image_description *description)
{
    const enum color_space space = image_description_space(description);
    if (space != SPACE_PASS_THROUGH) {
        buffer_append_text(text, color_spaces[space].label);
        return;
    }
    buffer_printf(text, "%s with ", image_description_transfer_name(description));
    describe_primaries(text, &description->primaries);
    if (description->nits > 0)
        buffer_printf(text, ", 1.0 at %g nits", (double)description->nits);
}
