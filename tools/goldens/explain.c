#include "tools/goldens/explain.h"

#include <inttypes.h>
#include <string.h>

#include "tools/cli/describe.h"
#include "tools/difference/compared_fields.h"

const char *const frame_status_names[] = {"same", "differs", "missing", "new"};
const char *const side_names[] = {"golden", "actual"};

static bool both_decoded(const struct comparison *comparison)
{
    return comparison->files[GOLDEN].decoded && comparison->files[ACTUAL].decoded;
}

/* Plain 8-bit files often never had a tag, so those are suspected only if most pixels fail. */
static bool seems_stripped(const struct comparison *comparison, enum side side)
{
    const struct decoded_image *image = &comparison->files[side].image;
    const struct difference_summary *summary = &comparison->summary;
    return image->stripped ||
           (!image->tagged && (image->bits > 8 || summary->over > summary->compared / 2));
}

/* What to say if pixels fail because one side lost its colour tag; else NULL. */
static const char *lost_tag_note(const struct comparison *comparison)
{
#define NOTE(side)                                                                                 \
    "the " side " file has no cICP colour tag, but the other has one; an optimiser or a "          \
    "converter may have stripped it"
    static const char *const notes[] = {NOTE("golden"), NOTE("actual")};
#undef NOTE
    const struct decoded_image *golden = &comparison->files[GOLDEN].image;
    const struct decoded_image *actual = &comparison->files[ACTUAL].image;
    if (!comparison_pixels_fail(comparison) ||
        signal_meaning_equal(&golden->meaning, &actual->meaning))
        return NULL;
    if (seems_stripped(comparison, GOLDEN))
        return notes[GOLDEN];
    return seems_stripped(comparison, ACTUAL) ? notes[ACTUAL] : NULL;
}

static void explain_pixels(struct buffer *text, const struct comparison *comparison)
{
    const struct difference_summary *summary = &comparison->summary;
    const struct criteria *criteria = comparison->criteria;
    const uint64_t allowed = criteria_allowance(criteria, summary->compared);
    if (comparison_mean_fails(comparison))
        buffer_printf(text, "the mean Delta E is %.4g, and %g is allowed\n", (double)summary->mean,
                      (double)criteria->max_mean_delta_e);
    buffer_printf(text, "%" PRIu64 " of %" PRIu64 " pixels ", summary->over, summary->compared);
    if (criteria->exact)
        buffer_append_text(text, "not exactly equal");
    else if (criteria->perceptual)
        buffer_printf(text, "changed visibly, and %" PRIu64 " were forgiven", summary->forgiven);
    else
        buffer_printf(text, "over Delta E %g", (double)criteria->max_delta_e);
    if (allowed > 0 && !criteria->limits_only_mean)
        buffer_printf(text, " (%" PRIu64 " allowed)", allowed);
    if (summary->over > 0)
        buffer_printf(text, ", within X,Y,W,H %u,%u,%u,%u", summary->box.x, summary->box.y,
                      summary->box.width, summary->box.height);
    buffer_printf(text, "\nDelta E: largest %.3f, mean %.3g, 99th percentile %.3f\n",
                  (double)summary->max, (double)summary->mean, (double)summary->percentile_99);
    buffer_printf(text, "worst pixel at %u,%u:", summary->worst_x, summary->worst_y);
    for (size_t side = 0; side < SIDE_COUNT; side++) {
        const float *nits = summary->worst_nits[side];
        buffer_printf(text, " %s (%.5g, %.5g, %.5g)%s", side_names[side], (double)nits[0],
                      (double)nits[1], (double)nits[2], side == GOLDEN ? "," : " nits\n");
    }
}

static void explain_fields(struct buffer *text, const struct comparison *comparison)
{
    const struct decoded_image *golden = &comparison->files[GOLDEN].image;
    const struct decoded_image *actual = &comparison->files[ACTUAL].image;
    const uint32_t static_fields = (1U << COMPARED_LOCAL_DIMMING) - 1;
    uint32_t changed = comparison->changed_fields;
    if ((changed & static_fields) && golden->hdr.has_metadata != actual->hdr.has_metadata) {
        buffer_append_text(text, "metadata: golden ");
        describe_metadata(text, golden->hdr.has_metadata ? &golden->hdr.metadata : NULL);
        buffer_append_text(text, "; actual ");
        describe_metadata(text, actual->hdr.has_metadata ? &actual->hdr.metadata : NULL);
        buffer_append_text(text, "\n");
        changed &= ~static_fields;
    }
    for (enum compared_field field = 0; field < COMPARED_FIELD_COUNT; field++) {
        if (!(changed >> field & 1))
            continue;
        buffer_printf(text, "metadata %s: golden ", compared_field_names[field]);
        compared_field_describe(text, field, golden);
        buffer_append_text(text, ", actual ");
        compared_field_describe(text, field, actual);
        buffer_append_text(text, "\n");
    }
}

static void explain_difference(struct buffer *text, const struct comparison *comparison)
{
    const struct extent golden = comparison->files[GOLDEN].image.extent;
    const struct extent actual = comparison->files[ACTUAL].image.extent;
    const char *note = lost_tag_note(comparison);
    const bool pixels_fail = comparison_pixels_fail(comparison);
    if (comparison->change.kind != CHANGE_UNTOLD)
        buffer_printf(text, "%s\n", comparison->change.text);
    if (!extent_equal(golden, actual) && comparison->change.kind != CHANGE_SIZE)
        buffer_printf(text, "size: golden %ux%u, actual %ux%u\n", golden.width, golden.height,
                      actual.width, actual.height);
    if (note)
        buffer_printf(text, "%s\n", note);
    if (pixels_fail)
        explain_pixels(text, comparison);
    explain_fields(text, comparison);
    if (!pixels_fail && comparison->summary.max > 0)
        explain_pixels(text, comparison);
}

void explain_in_words(struct buffer *text, const struct comparison *comparison)
{
    if (comparison->fault)
        buffer_printf(text, "%s\n", comparison->fault);
    else if (comparison->status == FRAME_MISSING)
        buffer_append_text(text, "there is a golden, but no actual frame\n");
    else if (comparison->status == FRAME_NEW)
        buffer_append_text(text, "there is no golden for this frame\n");
    else if (comparison->status == FRAME_DIFFERS)
        explain_difference(text, comparison);
}

void explain_warnings(struct buffer *text, const struct comparison *comparison)
{
    for (size_t side = 0; !comparison->identical && side < SIDE_COUNT; side++) {
        const struct compared_file *file = &comparison->files[side];
        const struct decoded_image *image = &file->image;
        if (!file->decoded)
            continue;
        if (!image->tagged && *image->icc_profile)
            buffer_printf(text, "%s: read as sRGB; its ICC profile \"%s\" is not applied\n",
                          side_names[side], image->icc_profile);
        for (uint32_t i = 0; i < image->warning_count; i++)
            buffer_printf(text, "%s: %s\n", side_names[side], image->warnings[i]);
    }
}

static void write_warnings(struct json_out *out, const struct comparison *comparison)
{
    struct buffer lines = {0};
    explain_warnings(&lines, comparison);
    if (lines.size > 0) {
        struct span rest = span_of(buffer_text(&lines));
        json_out_array(out, "warnings");
        for (struct span line; span_cut(&rest, '\n', &line);) {
            char text[2 * IMAGE_TEXT_SIZE];
            text_format(text, sizeof text, "%.*s", SPAN_ARGS(line));
            json_out_string(out, NULL, text);
        }
        json_out_close(out);
    }
    buffer_finish(&lines);
}

static void write_places(struct json_out *out, const struct difference_summary *summary)
{
    if (summary->over > 0) {
        json_out_object(out, "bounding_box");
        json_out_uint(out, "x", summary->box.x);
        json_out_uint(out, "y", summary->box.y);
        json_out_uint(out, "width", summary->box.width);
        json_out_uint(out, "height", summary->box.height);
        json_out_close(out);
    }
    if (summary->max > 0) {
        json_out_object(out, "worst_pixel");
        json_out_uint(out, "x", summary->worst_x);
        json_out_uint(out, "y", summary->worst_y);
        for (size_t side = 0; side < SIDE_COUNT; side++) {
            json_out_array(out, side == GOLDEN ? "golden_nits" : "actual_nits");
            for (size_t c = 0; c < 3; c++)
                json_out_float(out, NULL, summary->worst_nits[side][c]);
            json_out_close(out);
        }
        json_out_close(out);
    }
}

static void write_measures(struct json_out *out, const struct comparison *comparison)
{
    const struct difference_summary *summary = &comparison->summary;
    if (!comparison->measured && !comparison->identical) {
        json_out_null(out, "max_delta_e");
        json_out_null(out, "pixels_over");
        return;
    }
    json_out_float(out, "max_delta_e", summary->max);
    json_out_uint(out, "pixels_over", summary->over);
    if (comparison->identical) {
        json_out_bool(out, "identical", true);
        return;
    }
    json_out_uint(out, "pixels_compared", summary->compared);
    if (comparison->criteria->perceptual)
        json_out_uint(out, "pixels_forgiven", summary->forgiven);
    json_out_float(out, "mean_delta_e", summary->mean);
    json_out_float(out, "p99_delta_e", summary->percentile_99);
    write_places(out, summary);
}

static void write_metadata(struct json_out *out, const struct comparison *comparison)
{
    if (comparison->identical || both_decoded(comparison))
        json_out_bool(out, "metadata_equal", comparison->changed_fields == 0);
    else
        json_out_null(out, "metadata_equal");
    if (comparison->changed_fields == 0)
        return;
    json_out_array(out, "metadata_changed");
    for (enum compared_field field = 0; field < COMPARED_FIELD_COUNT; field++)
        if (comparison->changed_fields >> field & 1)
            json_out_string(out, NULL, compared_field_names[field]);
    json_out_close(out);
}

static void write_file(struct json_out *out, const char *key, const struct compared_file *file)
{
    json_out_object(out, key);
    json_out_string(out, "path", file->path);
    if (file->decoded) {
        json_out_uint(out, "width", file->image.extent.width);
        json_out_uint(out, "height", file->image.extent.height);
        json_out_uint(out, "bits", file->image.bits);
        json_out_bool(out, "tagged", file->image.tagged);
    }
    json_out_close(out);
}

void explain_in_json(struct json_out *out, const struct comparison *comparison)
{
    const char *note = lost_tag_note(comparison);
    json_out_string(out, "name", comparison->pair->name);
    json_out_string(out, "status", frame_status_names[comparison->status]);
    write_measures(out, comparison);
    write_metadata(out, comparison);
    if (comparison->change.kind != CHANGE_UNTOLD) {
        json_out_string(out, "change", comparison->change.text);
        json_out_string(out, "change_kind", change_kind_names[comparison->change.kind]);
    }
    if (note)
        json_out_string(out, "note", note);
    write_warnings(out, comparison);
    if (comparison->fault)
        json_out_string(out, "error", comparison->fault);
    for (size_t side = 0; comparison->status != FRAME_SAME && side < SIDE_COUNT; side++)
        if (comparison->files[side].path)
            write_file(out, side_names[side], &comparison->files[side]);
}
