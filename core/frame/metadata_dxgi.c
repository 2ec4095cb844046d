#include "core/frame/metadata_dxgi.h"

#include <string.h>

enum { XY_UNITS = 50000, FINE_UNITS = 10000 };

const struct metadata_wire metadata_wire_dxgi = {false, XY_UNITS, 1, FINE_UNITS, 1, UINT32_MAX, 4};

#define AT(member) offsetof(struct metadata, member)
const struct dxgi_field metadata_dxgi_fields[] = {
    {"RedPrimary", "x, y in 1/50000", AT(primaries.red), 2, XY_UNITS, UINT16_MAX},
    {"GreenPrimary", "x, y in 1/50000", AT(primaries.green), 2, XY_UNITS, UINT16_MAX},
    {"BluePrimary", "x, y in 1/50000", AT(primaries.blue), 2, XY_UNITS, UINT16_MAX},
    {"WhitePoint", "x, y in 1/50000", AT(primaries.white), 2, XY_UNITS, UINT16_MAX},
    {"MaxMasteringLuminance", "whole nits, as documented today", AT(max_luminance), 1, 1,
     UINT32_MAX},
    {"MaxMasteringLuminance2018", "1/10000 nit, as documented in 2018", AT(max_luminance), 1,
     FINE_UNITS, UINT32_MAX, true},
    {"MinMasteringLuminance", "1/10000 nit", AT(min_luminance), 1, FINE_UNITS, UINT32_MAX},
    {"MaxContentLightLevel", "nits", AT(max_cll), 1, 1, UINT16_MAX},
    {"MaxFrameAverageLightLevel", "nits", AT(max_fall), 1, 1, UINT16_MAX},
    {0},
};

uint32_t metadata_dxgi_value(const struct dxgi_field *field, const struct metadata *metadata,
                             size_t index)
{
    float value;
    memcpy(&value, (const char *)metadata + field->offset + index * sizeof value, sizeof value);
    return metadata_wire_quantise(value, field->units, field->largest);
}

void metadata_dxgi_write_json(struct json_out *out, const char *key,
                              const struct metadata *metadata)
{
    if (!metadata) {
        json_out_null(out, key);
        return;
    }
    json_out_object(out, key);
    for (const struct dxgi_field *field = metadata_dxgi_fields; field->name; field++) {
        const uint32_t first = metadata_dxgi_value(field, metadata, 0);
        if (field->count == 1)
            json_out_uint(out, field->name, first);
        else
            json_out_pair(out, field->name, (float)first,
                          (float)metadata_dxgi_value(field, metadata, 1));
    }
    json_out_close(out);
}

static bool has_fields(const json_t *object)
{
    for (const struct dxgi_field *field = metadata_dxgi_fields; field->name; field++)
        if (json_object_get(object, field->name))
            return true;
    return false;
}

const json_t *metadata_dxgi_find(const json_t *root)
{
    const json_t *member = json_object_get(root, METADATA_DXGI_KEY);
    return has_fields(root) ? root : has_fields(member) ? member : NULL;
}

static bool read_field(const struct dxgi_field *field, const json_t *json,
                       struct metadata *metadata)
{
    if (field->count > 1 && json_array_size(json) != field->count)
        return false;
    for (size_t i = 0; i < field->count; i++) {
        uint64_t stored;
        if (!json_in_uint(field->count > 1 ? json_array_get(json, i) : json, &stored) ||
            stored > field->largest)
            return false;
        const bool in_old_unit =
            field->offset == AT(max_luminance) && (double)stored > COLOR_PQ_PEAK_NITS;
        const float value = (float)((double)stored / (in_old_unit ? FINE_UNITS : field->units));
        memcpy((char *)metadata + field->offset + i * sizeof value, &value, sizeof value);
    }
    return true;
}

bool metadata_dxgi_read_json(const json_t *object, struct metadata *metadata, struct error *error)
{
    *metadata = (struct metadata){0};
    if (!json_is_object(object))
        return error_set(error, "expected an object with the fields of DXGI_HDR_METADATA_HDR10");
    for (const struct dxgi_field *field = metadata_dxgi_fields; field->name; field++) {
        const json_t *json = json_object_get(object, field->name);
        const bool superseded = field->is_legacy && metadata->max_luminance != 0;
        if (json && !superseded && !read_field(field, json, metadata))
            return error_set(error, "\"%s\": expected %s from 0 to %u (%s)", field->name,
                             field->count > 1 ? "two whole numbers" : "a whole number",
                             field->largest, field->unit);
    }
    return true;
}
