/* Static HDR metadata as the fields of Direct3D's DXGI_HDR_METADATA_HDR10, in JSON:
 *
 *   {"RedPrimary": [34000, 16000], "GreenPrimary": [...], "BluePrimary": [...],
 *    "WhitePoint": [...], "MaxMasteringLuminance": 1000, "MinMasteringLuminance": 10,
 *    "MaxContentLightLevel": 2000, "MaxFrameAverageLightLevel": 500} */
#ifndef HDRSINK_CORE_FRAME_METADATA_DXGI_H
#define HDRSINK_CORE_FRAME_METADATA_DXGI_H

#include "core/frame/metadata_wire.h"

/* The member of `hdrsink info --dxgi --json` that holds the fields. */
#define METADATA_DXGI_KEY "dxgi"

/* The precision of the fields, with the maximum in whole nits. */
extern const struct metadata_wire metadata_wire_dxgi;

struct dxgi_field {
    const char *name;
    const char *unit; /* for people */
    size_t offset;    /* of its first float in struct metadata */
    size_t count;     /* 2 for x and y, else 1 */
    double units;     /* the stored number for a value of 1 */
    uint32_t largest;
    bool is_legacy; /* no field of its own: the maximum again, as documented in 2018 */
};

/* In the order of the structure; a row without a name ends it. */
extern const struct dxgi_field metadata_dxgi_fields[];

uint32_t metadata_dxgi_value(const struct dxgi_field *field, const struct metadata *metadata,
                             size_t index);
/* Writes an object of the fields, or null for NULL. */
void metadata_dxgi_write_json(struct json_out *out, const char *key,
                              const struct metadata *metadata);

/* The object with DXGI's fields: `root` itself or its METADATA_DXGI_KEY member. NULL if neither has
 * any. */
const json_t *metadata_dxgi_find(const json_t *root);
/* Reads that object. A missing field reads as 0, and a maximum above 10000 is taken to be in the
 * unit of 2018. The error names a field with a wrong value. */
bool metadata_dxgi_read_json(const json_t *object, struct metadata *metadata, struct error *error);

#endif
