#include "tools/check/fields.h"

#include <math.h>
#include <string.h>

#define AT(member) offsetof(struct metadata, member)

const struct field fields[FIELD_COUNT] = {
    {"displayPrimaryRed.x", "red", "RedPrimary", 50000, AT(primaries.red.x)},
    {"displayPrimaryRed.y", "red", "RedPrimary", 50000, AT(primaries.red.y)},
    {"displayPrimaryGreen.x", "green", "GreenPrimary", 50000, AT(primaries.green.x)},
    {"displayPrimaryGreen.y", "green", "GreenPrimary", 50000, AT(primaries.green.y)},
    {"displayPrimaryBlue.x", "blue", "BluePrimary", 50000, AT(primaries.blue.x)},
    {"displayPrimaryBlue.y", "blue", "BluePrimary", 50000, AT(primaries.blue.y)},
    {"whitePoint.x", "white", "WhitePoint", 50000, AT(primaries.white.x)},
    {"whitePoint.y", "white", "WhitePoint", 50000, AT(primaries.white.y)},
    {"maxLuminance", "max_luminance", "MaxMasteringLuminance", 1, AT(max_luminance)},
    {"minLuminance", "min_luminance", "MinMasteringLuminance", 10000, AT(min_luminance)},
    {"MaxCLL", "max_cll", "MaxContentLightLevel", 1, AT(max_cll)},
    {"MaxFALL", "max_fall", "MaxFrameAverageLightLevel", 1, AT(max_fall)},
};

double field_value(const struct metadata *metadata, size_t field)
{
    float value;
    memcpy(&value, (const char *)metadata + fields[field].offset, sizeof value);
    return (double)value;
}

void field_describe(struct buffer *text, const struct metadata *metadata, size_t field)
{
    const double value = field_value(metadata, field);
    buffer_printf(text, "%s%s is %.*g", text->size > 0 ? ", " : "", fields[field].name,
                  fabs(value) >= 1e7 ? 9 : 7, value);
}
