#include "tools/difference/compared_fields.h"

#include <math.h>
#include <string.h>

const char *const compared_field_names[COMPARED_FIELD_COUNT] = {
    "red",           "green",   "blue",     "white",         "max_luminance",
    "min_luminance", "max_cll", "max_fall", "local_dimming", "hdr_vivid",
};

enum { VIVID_BYTES_SHOWN = 16 };

/* The one or two numbers of a field of static metadata, and how finely a file holds them. */
struct stored {
    float values[2];
    double units; /* 0: exactly */
    double limit;
};

static struct stored stored_field(const struct decoded_image *image, enum compared_field field)
{
    static const struct metadata none;
    static const struct metadata_wire exact;
    const struct metadata *m = image->hdr.has_metadata ? &image->hdr.metadata : &none;
    const struct metadata_wire *wire = image->wire ? image->wire : &exact;
    struct stored stored = {.units = wire->chromaticity_units};
    double largest = wire->largest;
    if (field <= COMPARED_WHITE) {
        const struct chromaticity points[] = {m->primaries.red, m->primaries.green,
                                              m->primaries.blue, m->primaries.white};
        stored.values[0] = points[field].x;
        stored.values[1] = points[field].y;
        largest = UINT16_MAX;
    } else if (field == COMPARED_MAX_LUMINANCE) {
        stored = (struct stored){{m->max_luminance}, wire->max_luminance_units};
    } else if (field == COMPARED_MIN_LUMINANCE) {
        stored = (struct stored){{m->min_luminance}, wire->min_luminance_units};
    } else {
        stored.values[0] = field == COMPARED_MAX_CLL ? m->max_cll : m->max_fall;
        stored.units = wire->light_level_units;
        largest = wire->light_levels_size == WIRE_LIGHT_LEVELS_MAX_SIZE ? largest : UINT16_MAX;
    }
    stored.limit = image->wire ? largest / stored.units : HUGE_VAL;
    return stored;
}

static bool numbers_agree(const struct stored *a, const struct stored *b, size_t index)
{
    if (a->units == 0 && b->units == 0)
        return a->values[index] == b->values[index] ||
               (isnan(a->values[index]) && isnan(b->values[index]));
    const float limit = (float)fmin(a->limit, b->limit);
    const double first = (double)fminf(fmaxf(a->values[index], 0), limit);
    const double second = (double)fminf(fmaxf(b->values[index], 0), limit);
    /* Rounded to two different grids, one value may have gone half a step either way on each. */
    if (a->units != 0 && b->units != 0 && a->units != b->units)
        return fabs(first - second) <= 0.5 / a->units + 0.5 / b->units;
    const double units = fmax(a->units, b->units);
    return round(first * units) == round(second * units);
}

static bool field_agrees(const struct decoded_image *golden, const struct decoded_image *actual,
                         enum compared_field field)
{
    const struct hdr_state *a = &golden->hdr;
    const struct hdr_state *b = &actual->hdr;
    const bool both_have_json = golden->has_json && actual->has_json;
    if (field == COMPARED_LOCAL_DIMMING)
        return !both_have_json || a->local_dimming == b->local_dimming;
    if (field == COMPARED_HDR_VIVID)
        return !both_have_json || (a->vivid_size == b->vivid_size &&
                                   (!a->vivid || memcmp(a->vivid, b->vivid, a->vivid_size) == 0));
    /* Only the JSON can tell metadata that is all 0 from none. */
    if (both_have_json && a->has_metadata != b->has_metadata)
        return false;
    const struct stored first = stored_field(golden, field);
    const struct stored second = stored_field(actual, field);
    return numbers_agree(&first, &second, 0) && numbers_agree(&first, &second, 1);
}

/* Without the JSON, the bound that a capture had for viewers looks like metadata. */
static bool is_copy_of_bounded(const struct decoded_image *copy,
                               const struct decoded_image *capture)
{
    return !copy->has_json && capture->light_bound > 0 &&
           metadata_identical(&copy->hdr.metadata,
                              &(struct metadata){.max_cll = capture->light_bound});
}

uint32_t compared_fields_changed(const struct decoded_image *golden,
                                 const struct decoded_image *actual)
{
    if (is_copy_of_bounded(golden, actual) || is_copy_of_bounded(actual, golden))
        return 0;
    uint32_t changed = 0;
    for (enum compared_field field = 0; field < COMPARED_FIELD_COUNT; field++)
        changed |= (uint32_t)!field_agrees(golden, actual, field) << field;
    return changed;
}

/* With all the digits that tell it from its neighbours. */
static void describe_number(struct buffer *text, float value)
{
    if (isfinite(value))
        json_out_float(&(struct json_out){.buffer = text}, NULL, value);
    else
        buffer_printf(text, "%f", (double)value);
}

static void describe_vivid(struct buffer *text, const struct hdr_state *hdr)
{
    for (size_t i = 0; i < hdr->vivid_size && i < VIVID_BYTES_SHOWN; i++)
        buffer_printf(text, "%02x", hdr->vivid[i]);
    if (hdr->vivid_size > VIVID_BYTES_SHOWN)
        buffer_printf(text, "... (%zu bytes)", hdr->vivid_size);
    if (hdr->vivid_size == 0)
        buffer_append_text(text, "none");
}

void compared_field_describe(struct buffer *text, enum compared_field field,
                             const struct decoded_image *image)
{
    if (field >= COMPARED_LOCAL_DIMMING && !image->has_json) {
        buffer_append_text(text, "not recorded");
    } else if (field == COMPARED_LOCAL_DIMMING) {
        buffer_append_text(text, image->hdr.local_dimming ? "on" : "off");
    } else if (field == COMPARED_HDR_VIVID) {
        describe_vivid(text, &image->hdr);
    } else if (!image->hdr.has_metadata) {
        buffer_append_text(text, "none");
    } else if (field <= COMPARED_WHITE) {
        const struct stored stored = stored_field(image, field);
        buffer_append_text(text, "(");
        describe_number(text, stored.values[0]);
        buffer_append_text(text, ", ");
        describe_number(text, stored.values[1]);
        buffer_append_text(text, ")");
    } else {
        describe_number(text, stored_field(image, field).values[0]);
    }
}
