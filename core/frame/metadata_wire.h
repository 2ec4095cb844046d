/* Static HDR metadata as the fixed-point bytes of each standard. */
#ifndef HDRSINK_CORE_FRAME_METADATA_WIRE_H
#define HDRSINK_CORE_FRAME_METADATA_WIRE_H

#include "core/frame/metadata.h"

enum { WIRE_MASTERING_SIZE = 24, WIRE_LIGHT_LEVELS_MAX_SIZE = 8 };

/* Each `_units` is the stored number for a value of 1. */
struct metadata_wire {
    bool green_first; /* G, B, R instead of R, G, B */
    double chromaticity_units, max_luminance_units, min_luminance_units, light_level_units;
    uint32_t largest;         /* of a 32-bit field */
    size_t light_levels_size; /* in bytes, of the two together */
};

/* PNG's mDCV and cLLI; the boxes mdcv and clli; AV1's metadata OBUs. */
extern const struct metadata_wire metadata_wire_png, metadata_wire_box, metadata_wire_obu;

/* Rounds to nearest, saturates at `largest`, and makes NaN and negatives 0. */
uint32_t metadata_wire_quantise(float value, double units, uint32_t largest);
/* False if some value would be saturated or made 0. */
bool metadata_wire_holds(const struct metadata_wire *wire, const struct metadata *metadata);

void metadata_wire_put_mastering(const struct metadata_wire *wire, const struct metadata *metadata,
                                 uint8_t *bytes);
void metadata_wire_put_light_levels(const struct metadata_wire *wire,
                                    const struct metadata *metadata, uint8_t *bytes);
/* Each leaves the other's fields as they are. */
void metadata_wire_get_mastering(const struct metadata_wire *wire, const uint8_t *bytes,
                                 struct metadata *metadata);
void metadata_wire_get_light_levels(const struct metadata_wire *wire, const uint8_t *bytes,
                                    struct metadata *metadata);

#endif
