#include "tools/check/fields.h"

#include <math.h>
#include <string.h>

#define AT(member) offsetof(struct metadata, member)

const struct field fields[FIELD_COUNT] = {
    {"displayPrimaryRed.x", "red", AT(primaries.red.x)},
    {"displayPrimaryRed.y", "red", AT(primaries.red.y)},
    {"displayPrimaryGreen.x", "green", AT(primaries.green.x)},
    {"displayPrimaryGreen.y", "green", AT(primaries.green.y)},
    {"displayPrimaryBlue.x", "blue", AT(primaries.blue.x)},
    {"displayPrimaryBlue.y", "blue", AT(primaries.blue.y)},
    {"whitePoint.x", "white", AT(primaries.white.x)},
    {"whitePoint.y", "white", AT(primaries.white.y)},
    {"maxLuminance", "max_luminance", AT(max_luminance)},
    {"minLuminance", "min_luminance", AT(min_luminance)},
    {"MaxCLL", "max_cll", AT(max_cll)},
    {"MaxFALL", "max_fall", AT(max_fall)},
};

double field_value(const struct metadata *metadata, size_t field)
{
    float value;
    memcpy(&value, (const char *)metadata + fields[field].offset, sizeof value);
    return (double)value;
}

bool field_is_within(size_t field, const struct dxgi_field *dxgi)
{
    return fields[field].offset >= dxgi->offset &&
           fields[field].offset < dxgi->offset + dxgi->count * sizeof(float);
}

double field_dxgi_units(size_t field)
{
    const struct dxgi_field *dxgi = metadata_dxgi_fields;
    while (!field_is_within(field, dxgi))
        dxgi++;
    return dxgi->units;
}

void field_describe(struct buffer *text, const struct metadata *metadata, size_t field)
{
    const double value = field_value(metadata, field);
    buffer_printf(text, "%s%s is %.*g", text->size > 0 ? ", " : "", fields[field].name,
                  fabs(value) >= 1e7 ? 9 : 7, value);
}
