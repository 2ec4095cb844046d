#include "core/color/measure.h"

#include "core/color/color.h"

void tally_merge(struct tally *total, const struct tally *part)
{
    tally_merge_times(total, part, 1);
}

void tally_merge_times(struct tally *total, const struct tally *part, uint64_t times)
{
    total->level_sum += times * part->level_sum;
    if (part->level_max > total->level_max)
        total->level_max = part->level_max;
    total->not_finite += times * part->not_finite;
    total->clipped += times * part->clipped;
    total->near_peak += times * part->near_peak;
}

struct measured tally_result(const struct tally *tally, uint64_t pixels)
{
    const double nits_per_level = COLOR_PQ_PEAK_NITS / LEVEL_PEAK;
    return (struct measured){
        .max_nits = (float)(tally->level_max * nits_per_level),
        .average_nits = (float)((double)tally->level_sum / (double)pixels * nits_per_level),
        .not_finite = tally->not_finite,
        .clipped = tally->clipped,
        .near_peak = tally->near_peak,
    };
}

void measured_write_json(struct json_out *out, const struct measured *measured)
{
    json_out_float(out, "max_nits", measured->max_nits);
    json_out_float(out, "average_nits", measured->average_nits);
    json_out_uint(out, "not_finite", measured->not_finite);
    json_out_uint(out, "clipped", measured->clipped);
    json_out_uint(out, "near_peak", measured->near_peak);
}

bool measured_read_json(const json_t *object, struct measured *measured)
{
    *measured = (struct measured){0};
    json_in_uint(json_object_get(object, "not_finite"), &measured->not_finite);
    json_in_uint(json_object_get(object, "clipped"), &measured->clipped);
    json_in_uint(json_object_get(object, "near_peak"), &measured->near_peak);
    return json_in_float(json_object_get(object, "max_nits"), &measured->max_nits) &&
           json_in_float(json_object_get(object, "average_nits"), &measured->average_nits);
}
