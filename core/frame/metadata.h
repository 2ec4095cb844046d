/* Static HDR metadata: the twelve floats of VkHdrMetadataEXT, exactly as given. 0 means unknown. */
#ifndef HDRSINK_CORE_FRAME_METADATA_H
#define HDRSINK_CORE_FRAME_METADATA_H

#include "core/base/json_in.h"
#include "core/base/json_out.h"
#include "core/color/color.h"

struct metadata {
    struct primaries primaries;
    float max_luminance, min_luminance;
    float max_cll, max_fall;
};

/* Whether any of the ten mastering-display values, or of the two light levels, is not 0. */
bool metadata_has_mastering(const struct metadata *metadata);
bool metadata_has_light_levels(const struct metadata *metadata);

/* Bit for bit, so that a NaN equals itself. */
bool metadata_identical(const struct metadata *a, const struct metadata *b);

/* Writes the object that the journal holds, or null for NULL. */
void metadata_write_json(struct json_out *out, const char *key, const struct metadata *metadata);
/* Reads that object. A missing key reads as 0; the error names a key with a wrong value. */
bool metadata_read_json(const json_t *object, struct metadata *metadata, struct error *error);

/* The members "red", "green", "blue" and "white" of an object. Missing ones stay as they are. */
void primaries_write_json(struct json_out *out, const struct primaries *primaries);
bool primaries_read_json(const json_t *object, struct primaries *primaries, struct error *error);

#endif
