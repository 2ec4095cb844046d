#include "core/frame/image_description.h"

#include <math.h>
#include <string.h>

#include "core/base/text.h"

static const char *const transfer_names[] = {
    [TRANSFER_LINEAR] = "linear",     [TRANSFER_SRGB] = "srgb",
    [TRANSFER_GAMMA_22] = "gamma2.2", [TRANSFER_GAMMA_24] = "gamma2.4",
    [TRANSFER_GAMMA_26] = "gamma2.6", [TRANSFER_GAMMA_28] = "gamma2.8",
    [TRANSFER_ADOBE_RGB] = "adobe",   [TRANSFER_PQ] = "pq",
    [TRANSFER_HLG] = "hlg",
};

struct image_description image_description_srgb(void)
{
    return (struct image_description){.transfer = TRANSFER_SRGB, .primaries = color_bt709};
}

bool image_description_is_valid(const struct image_description *description)
{
    struct color_matrix matrix;
    return description->transfer < COUNT_OF(transfer_names) && isfinite(description->nits) &&
           description->nits >= 0 &&
           color_matrix_between(&description->primaries, &color_bt2020, &matrix);
}

bool image_description_identical(const struct image_description *a,
                                 const struct image_description *b)
{
    return memcmp((const uint8_t *)a, (const uint8_t *)b, sizeof *a) == 0;
}

bool image_description_is_hdr(const struct image_description *description)
{
    return description->nits > 0 || description->is_extended;
}

void image_description_write_json(struct json_out *out, const char *key,
                                  const struct image_description *description)
{
    json_out_object(out, key);
    json_out_string(out, "transfer", transfer_names[description->transfer]);
    json_out_bool(out, "extended", description->is_extended);
    primaries_write_json(out, &description->primaries);
    if (description->nits > 0)
        json_out_float(out, "nits", description->nits);
    else
        json_out_null(out, "nits");
    json_out_close(out);
}
