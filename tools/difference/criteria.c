#include "tools/difference/criteria.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/log.h"
#include "tools/image/image.h"

/* Leaves `*limit` as it is without the option. */
static bool parse_delta_e(const struct arguments *arguments, const char *name, float *limit,
                          struct error *error)
{
    const char *text = arguments_value(arguments, name);
    double value = (double)*limit;
    if (text && (!span_to_double(span_of(text), &value) || value < 0 || value > 1e6))
        return error_set(error, "--%s %s: expected a number from 0, such as 2.5", name, text);
    *limit = (float)value;
    return true;
}

static bool parse_max_pixels(const char *text, struct criteria *criteria, struct error *error)
{
    struct span rest = span_of(text ? text : "0");
    struct span number;
    uint64_t count = 0;
    criteria->max_is_percentage = span_cut(&rest, '%', &number);
    if (!criteria->max_is_percentage && span_to_uint(number, 10, UINT64_C(1) << 53, &count)) {
        criteria->max_pixels = (double)count;
        return true;
    }
    return (criteria->max_is_percentage && span_is(rest, "") &&
            span_to_double(number, &criteria->max_pixels) && criteria->max_pixels >= 0 &&
            criteria->max_pixels <= 100) ||
           error_set(error, "--max-pixels %s: expected a count, or a percentage such as 0.5%%",
                     text);
}

static bool parse_shift(const char *text, struct criteria *criteria, struct error *error)
{
    uint64_t shift = 0;
    if (text && !span_to_uint(span_of(text), 10, SHIFT_LIMIT, &shift))
        return error_set(error, "--shift %s: expected 0 to %d pixels", text, SHIFT_LIMIT);
    criteria->shift = (uint32_t)shift;
    return true;
}

static bool parse_region(const char *text, struct region *region, struct error *error)
{
    struct span rest = span_of(text);
    uint32_t *const fields[] = {&region->x, &region->y, &region->width, &region->height};
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        struct span number;
        uint64_t value = 0;
        if (span_cut(&rest, ',', &number) != (i < 3) ||
            !span_to_uint(number, 10, INT32_MAX, &value) || (i >= 2 && value == 0))
            return error_set(error, "--ignore %s: expected X,Y,W,H in pixels, such as 0,0,200,40",
                             text);
        *fields[i] = (uint32_t)value;
    }
    return true;
}

static bool parse_regions(const struct arguments *arguments, struct criteria *criteria,
                          struct error *error)
{
    criteria->ignored = calloc(arguments->option_count + 1, sizeof *criteria->ignored);
    if (!criteria->ignored)
        return error_no_memory(error);
    size_t cursor = 0;
    for (const char *text; (text = arguments_next(arguments, "ignore", &cursor));)
        if (!parse_region(text, &criteria->ignored[criteria->ignored_count++], error))
            return false;
    return true;
}

static bool load_mask(struct criteria *criteria, struct error *error)
{
    struct decoded_image image = {0};
    bool ok = image_read(criteria->mask_path, &image, error) || error_context(error, "--mask");
    if (ok) {
        const size_t count = (size_t)image.extent.width * image.extent.height;
        for (uint32_t i = 0; i < image.warning_count; i++)
            log_line(LOG_WARN, "%s: %s", criteria->mask_path, image.warnings[i]);
        criteria->mask_extent = image.extent;
        criteria->mask = malloc(count);
        for (size_t i = 0; criteria->mask && i < count; i++)
            criteria->mask[i] =
                (image.samples[3 * i] | image.samples[3 * i + 1] | image.samples[3 * i + 2]) != 0;
        ok = criteria->mask || error_no_memory(error);
    }
    image_finish(&image);
    return ok;
}

/* The first option given that says how much a single pixel may differ, or NULL. */
static const char *pixel_tolerance(const struct arguments *arguments,
                                   const struct criteria *criteria)
{
    return arguments_has(arguments, "max-delta-e") ? "max-delta-e"
           : criteria->shift > 0                   ? "shift"
           : criteria->perceptual                  ? "perceptual"
                                                   : NULL;
}

bool criteria_parse(const struct arguments *arguments, struct criteria *criteria,
                    struct error *error)
{
    const bool perceptual = arguments_has(arguments, "perceptual");
    *criteria = (struct criteria){
        .max_delta_e = perceptual ? 3 : 1,
        .limits_mean = arguments_has(arguments, "max-mean-delta-e"),
        .exact = arguments_has(arguments, "exact"),
        .perceptual = perceptual,
        .ignore_metadata = arguments_has(arguments, "ignore-metadata"),
        .mask_path = arguments_value(arguments, "mask"),
    };
    if (!parse_delta_e(arguments, "max-delta-e", &criteria->max_delta_e, error) ||
        !parse_delta_e(arguments, "max-mean-delta-e", &criteria->max_mean_delta_e, error) ||
        !parse_max_pixels(arguments_value(arguments, "max-pixels"), criteria, error) ||
        !parse_shift(arguments_value(arguments, "shift"), criteria, error) ||
        !parse_regions(arguments, criteria, error))
        return false;
    const char *tolerance = pixel_tolerance(arguments, criteria);
    if (criteria->exact && (tolerance || criteria->limits_mean))
        return error_set(error, "--exact allows no difference, so it cannot go with --%s",
                         tolerance ? tolerance : "max-mean-delta-e");
    if (perceptual && criteria->shift > 0)
        return error_set(error,
                         "--perceptual forgives moved edges itself, so it cannot go with --shift");
    criteria->limits_only_mean =
        criteria->limits_mean && !tolerance && !arguments_has(arguments, "max-pixels");
    return !criteria->mask_path || load_mask(criteria, error);
}

void criteria_finish(struct criteria *criteria)
{
    free(criteria->ignored);
    free(criteria->mask);
    *criteria = (struct criteria){0};
}

uint64_t criteria_allowance(const struct criteria *criteria, uint64_t compared)
{
    if (criteria->limits_only_mean)
        return compared;
    if (!criteria->max_is_percentage)
        return (uint64_t)criteria->max_pixels;
    /* 0.57% of 10000 is 57, though the product of the doubles is a hair less. */
    return (uint64_t)(criteria->max_pixels * (double)compared / 100 + 1e-6);
}

bool criteria_suit(const struct criteria *criteria, struct extent extent, struct error *error)
{
    return !criteria->mask || extent_equal(criteria->mask_extent, extent) ||
           error_set(error, "the mask %s is %ux%u, but the frame is %ux%u", criteria->mask_path,
                     criteria->mask_extent.width, criteria->mask_extent.height, extent.width,
                     extent.height);
}

uint32_t criteria_left_out(const struct criteria *criteria, uint32_t y, uint32_t width,
                           uint8_t *left_out)
{
    if (!criteria->mask && criteria->ignored_count == 0)
        return 0;
    if (criteria->mask)
        memcpy(left_out, criteria->mask + (size_t)y * width, width);
    else
        memset(left_out, 0, width);
    for (size_t i = 0; i < criteria->ignored_count; i++) {
        const struct region *region = &criteria->ignored[i];
        if (y >= region->y && y - region->y < region->height && region->x < width)
            memset(left_out + region->x, 1,
                   region->width < width - region->x ? region->width : width - region->x);
    }
    uint32_t count = 0;
    for (uint32_t x = 0; x < width; x++)
        count += left_out[x];
    return count;
}
