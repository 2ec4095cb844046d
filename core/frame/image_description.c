#include "core/frame/image_description.h"

#include <math.h>

#include "core/base/choice.h"

static const char *const transfer_names[] = {
    [TRANSFER_LINEAR] = "linear",     [TRANSFER_SRGB] = "srgb",
    [TRANSFER_GAMMA_22] = "gamma2.2", [TRANSFER_GAMMA_24] = "gamma2.4",
    [TRANSFER_GAMMA_26] = "gamma2.6", [TRANSFER_GAMMA_28] = "gamma2.8",
    [TRANSFER_ADOBE_RGB] = "adobe",   [TRANSFER_PQ] = "pq",
    [TRANSFER_HLG] = "hlg",           NULL,
};

struct image_description image_description_of(enum color_space space)
{
    const struct color_space_info *info = &color_spaces[space];
    return (struct image_description){info->transfer, info->is_extended, *info->primaries,
                                      (float)info->nits};
}

bool image_description_is_valid(const struct image_description *description)
{
    const struct primaries *primaries = &description->primaries;
    struct color_matrix matrix;
    /* HLG's gain is defined by BT.2020's luminance. */
    return description->transfer < COUNT_OF(transfer_names) - 1 && isfinite(description->nits) &&
           description->nits >= 0 && color_matrix_between(primaries, &color_bt2020, &matrix) &&
           (description->transfer != TRANSFER_HLG ||
            color_primaries_equal(primaries, &color_bt2020));
}

enum color_space image_description_space(const struct image_description *description)
{
    for (enum color_space space = 0; space < SPACE_PASS_THROUGH; space++) {
        const struct color_space_info *info = &color_spaces[space];
        if (info->primaries && info->transfer == description->transfer &&
            info->is_extended == (description->is_extended != 0) &&
            (float)info->nits == description->nits &&
            color_primaries_equal(info->primaries, &description->primaries))
            return space;
    }
    return SPACE_PASS_THROUGH;
}

struct color_space_info image_description_info(const struct image_description *description)
{
    const enum color_space space = image_description_space(description);
    struct color_space_info info = color_spaces[space];
    if (space == SPACE_PASS_THROUGH) {
        info.transfer = (enum transfer)description->transfer;
        info.primaries = &description->primaries;
        info.nits = (double)description->nits;
        info.is_extended = description->is_extended;
        info.is_hdr = info.nits > 0 || info.is_extended;
        info.cicp = (struct cicp){0};
    }
    return info;
}

const char *image_description_transfer_name(const struct image_description *description)
{
    return transfer_names[description->transfer];
}

void image_description_write_json(struct json_out *out, const char *key,
                                  const struct image_description *description)
{
    json_out_object(out, key);
    json_out_string(out, "transfer", image_description_transfer_name(description));
    json_out_bool(out, "extended", description->is_extended);
    primaries_write_json(out, &description->primaries);
    if (description->nits > 0)
        json_out_float(out, "nits", description->nits);
    else
        json_out_null(out, "nits");
    json_out_close(out);
}

bool image_description_read_json(const json_t *object, struct image_description *description,
                                 struct error *error)
{
    const char *transfer = json_string_value(json_object_get(object, "transfer"));
    const json_t *nits = json_object_get(object, "nits");
    *description = (struct image_description){
        .is_extended = json_is_true(json_object_get(object, "extended"))};
    if (!span_to_choice(span_of(transfer ? transfer : ""), transfer_names, &description->transfer,
                        error))
        return error_context(error, "\"transfer\"");
    if (nits && !json_is_null(nits) && !json_in_float(nits, &description->nits))
        return error_set(error, "\"nits\": expected a number, or null");
    return primaries_read_json(object, &description->primaries, error) &&
           (image_description_is_valid(description) ||
            error_set(error, "no pixel can be decoded by it"));
}
