#include "tools/goldens/comparison.h"

#include <stdlib.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "tools/difference/compared_fields.h"
#include "tools/difference/measuring.h"
#include "tools/difference/whole_file.h"

static void fail_for_memory(struct comparison *comparison)
{
    error_no_memory(&comparison->error);
    error_context(&comparison->error, "%s", comparison->pair->name);
    comparison->fault = comparison->error.text;
}

void comparison_init(struct comparison *comparison, const struct pairing *pairing,
                     const struct pair *pair, const struct criteria *criteria)
{
    *comparison = (struct comparison){
        .pair = pair,
        .criteria = criteria,
        .is_in_sequence = pairing->roots[GOLDEN] && pairing->count > 1,
        .status = FRAME_DIFFERS,
    };
    for (enum side side = GOLDEN; side < SIDE_COUNT; side++) {
        struct compared_file *file = &comparison->files[side];
        if (!pair->extensions[side]) {
            comparison->status = side == GOLDEN ? FRAME_NEW : FRAME_MISSING;
            continue;
        }
        file->path = pairing_path(pairing, side, pair->name, pair->extensions[side]);
        if (!file->path)
            fail_for_memory(comparison);
    }
}

void comparison_read(struct comparison *comparison, enum side side)
{
    struct compared_file *file = &comparison->files[side];
    if (!file->path)
        return;
    file->failed = !image_read_bytes(file->path, &file->bytes, &file->error);
    if (!file->failed && comparison->is_in_sequence)
        file->print.bytes = XXH3_64bits(file->bytes.data, file->bytes.size);
}

bool comparison_needs_decoding(struct comparison *comparison)
{
    const struct buffer *golden = &comparison->files[GOLDEN].bytes;
    const struct buffer *actual = &comparison->files[ACTUAL].bytes;
    comparison->identical = golden->size == actual->size && whole_file_is_image(golden) &&
                            memcmp(golden->data, actual->data, golden->size) == 0;
    return !comparison->identical;
}

void comparison_decode(struct comparison *comparison, enum side side)
{
    struct compared_file *file = &comparison->files[side];
    if (!file->path || file->failed || (comparison->identical && side == GOLDEN))
        return;
    file->decoded = image_decode(file->bytes.data, file->bytes.size, &file->image, &file->error) ||
                    error_context(&file->error, "%s", file->path);
    file->failed = !file->decoded;
    const struct extent extent = file->image.extent;
    if (file->decoded && comparison->is_in_sequence)
        file->print.samples =
            XXH3_64bits(file->image.samples, 3 * sizeof(uint16_t) * extent.width * extent.height);
}

bool comparison_begin(struct comparison *comparison, struct tables *tables)
{
    const struct compared_file *golden = &comparison->files[GOLDEN];
    const struct compared_file *actual = &comparison->files[ACTUAL];
    if (!golden->decoded || !actual->decoded)
        return false;
    if (!comparison->criteria->ignore_metadata)
        comparison->changed_fields = compared_fields_changed(&golden->image, &actual->image);
    if (!extent_equal(golden->image.extent, actual->image.extent))
        return false;
    if (!criteria_suit(comparison->criteria, actual->image.extent, &comparison->error)) {
        error_context(&comparison->error, "%s", actual->path);
        comparison->fault = comparison->error.text;
        return false;
    }
    comparison->measured = difference_init(&comparison->difference, comparison->criteria, tables,
                                           &golden->image, &actual->image);
    if (!comparison->measured)
        fail_for_memory(comparison);
    return comparison->measured;
}

bool comparison_mean_fails(const struct comparison *comparison)
{
    const struct criteria *criteria = comparison->criteria;
    return criteria->limits_mean && comparison->summary.mean > criteria->max_mean_delta_e;
}

bool comparison_pixels_fail(const struct comparison *comparison)
{
    const struct difference_summary *summary = &comparison->summary;
    return summary->over > criteria_allowance(comparison->criteria, summary->compared) ||
           comparison_mean_fails(comparison);
}

static void find_change(struct comparison *comparison)
{
    const struct decoded_image *golden = &comparison->files[GOLDEN].image;
    const struct decoded_image *actual = &comparison->files[ACTUAL].image;
    struct change *change = &comparison->change;
    if (change_find_in_swapchain(golden, actual, change))
        return;
    if (!comparison->measured)
        change_set(change, CHANGE_SIZE, "the size changed from %ux%u to %ux%u",
                   golden->extent.width, golden->extent.height, actual->extent.width,
                   actual->extent.height);
    else if (comparison_pixels_fail(comparison))
        change_find_in_pixels(&comparison->difference, &comparison->summary, change);
    else
        change_set(change, CHANGE_METADATA, "only the metadata differs");
}

void comparison_judge(struct comparison *comparison)
{
    /* These verdicts need no decoding, and stay the same if it was done for another reason. */
    const bool settled = comparison->identical || comparison->status == FRAME_MISSING;
    for (size_t side = 0; !settled && side < SIDE_COUNT; side++)
        if (comparison->files[side].failed)
            comparison->fault = comparison->files[side].error.text;
    if (comparison->measured &&
        !measuring_summarise(&comparison->difference, &comparison->summary)) {
        comparison->measured = false;
        fail_for_memory(comparison);
    }
    if (comparison->measured && comparison->summary.compared == 0) {
        error_set(&comparison->error,
                  "%s: nothing to compare: --ignore and --mask leave out every pixel",
                  comparison->files[ACTUAL].path);
        comparison->fault = comparison->error.text;
    }
    const bool alike = comparison->measured && comparison->changed_fields == 0 &&
                       !comparison_pixels_fail(comparison);
    if (!comparison->fault && (comparison->identical || alike))
        comparison->status = FRAME_SAME;
    if (!comparison->fault && comparison->status == FRAME_DIFFERS)
        find_change(comparison);
}

void comparison_measure_levels(struct comparison *comparison)
{
    const struct compared_file *actual = &comparison->files[ACTUAL];
    comparison->has_levels =
        actual->decoded && image_measure(&actual->image, &comparison->levels, NULL);
}

void comparison_release_pixels(struct comparison *comparison)
{
    difference_finish(&comparison->difference);
    for (size_t side = 0; side < SIDE_COUNT; side++) {
        free(comparison->files[side].image.samples);
        comparison->files[side].image.samples = NULL;
    }
}

void comparison_finish(struct comparison *comparison)
{
    difference_finish(&comparison->difference);
    buffer_finish(&comparison->diff_picture);
    for (size_t side = 0; side < SIDE_COUNT; side++) {
        struct compared_file *file = &comparison->files[side];
        free(file->path);
        buffer_finish(&file->bytes);
        image_finish(&file->image);
    }
    *comparison = (struct comparison){0};
}
