/* The twelve values of static metadata, one by one. */
#ifndef HDRSINK_TOOLS_CHECK_FIELDS_H
#define HDRSINK_TOOLS_CHECK_FIELDS_H

#include "core/frame/metadata_dxgi.h"

/* The chromaticities come first, x before y. */
enum {
    FIELD_MAX_LUMINANCE = 8,
    FIELD_MIN_LUMINANCE,
    FIELD_MAX_CLL,
    FIELD_MAX_FALL,
    FIELD_COUNT,
};

struct field {
    const char *name; /* in VkHdrMetadataEXT */
    const char *key;  /* in the journal */
    size_t offset;
};

extern const struct field fields[FIELD_COUNT];

double field_value(const struct metadata *metadata, size_t field);
bool field_is_within(size_t field, const struct dxgi_field *dxgi);
/* What DXGI_HDR_METADATA_HDR10 stores for a value of 1. */
double field_dxgi_units(size_t field);
/* Appends "maxLuminance is 1000", after a comma unless `text` is empty. */
void field_describe(struct buffer *text, const struct metadata *metadata, size_t field);

#endif
