#include "core/frame/metadata_wire.h"

#include <math.h>

#include "core/base/bytes.h"

const struct metadata_wire metadata_wire_png = {false, 50000, 10000, 10000, 10000, INT32_MAX, 8};
const struct metadata_wire metadata_wire_box = {true, 50000, 10000, 10000, 1, UINT32_MAX, 4};
const struct metadata_wire metadata_wire_obu = {false, 65536, 256, 16384, 1, UINT32_MAX, 4};

uint32_t metadata_wire_quantise(float value, double units, uint32_t largest)
{
    const double scaled = round((double)value * units);
    return scaled > 0 ? (uint32_t)fmin(scaled, largest) : 0;
}

static bool fits(float value, double units, uint32_t largest)
{
    return value >= 0 && round((double)value * units) <= largest;
}

static bool point_fits(const struct metadata_wire *wire, struct chromaticity point)
{
    return fits(point.x, wire->chromaticity_units, UINT16_MAX) &&
           fits(point.y, wire->chromaticity_units, UINT16_MAX);
}

static uint32_t largest_light_level(const struct metadata_wire *wire)
{
    return wire->light_levels_size == 8 ? wire->largest : UINT16_MAX;
}

bool metadata_wire_holds(const struct metadata_wire *wire, const struct metadata *metadata)
{
    const struct primaries *p = &metadata->primaries;
    return point_fits(wire, p->red) && point_fits(wire, p->green) && point_fits(wire, p->blue) &&
           point_fits(wire, p->white) &&
           fits(metadata->max_luminance, wire->max_luminance_units, wire->largest) &&
           fits(metadata->min_luminance, wire->min_luminance_units, wire->largest) &&
           fits(metadata->max_cll, wire->light_level_units, largest_light_level(wire)) &&
           fits(metadata->max_fall, wire->light_level_units, largest_light_level(wire));
}

/* Where red, green or blue (0, 1, 2) is stored. */
static size_t primary_offset(const struct metadata_wire *wire, size_t primary)
{
    return 4 * (wire->green_first ? (primary + 2) % 3 : primary);
}

static void put_point(const struct metadata_wire *wire, struct chromaticity point, uint8_t *bytes)
{
    bytes_put16(bytes, metadata_wire_quantise(point.x, wire->chromaticity_units, UINT16_MAX));
    bytes_put16(bytes + 2, metadata_wire_quantise(point.y, wire->chromaticity_units, UINT16_MAX));
}

void metadata_wire_put_mastering(const struct metadata_wire *wire, const struct metadata *metadata,
                                 uint8_t *bytes)
{
    put_point(wire, metadata->primaries.red, bytes + primary_offset(wire, 0));
    put_point(wire, metadata->primaries.green, bytes + primary_offset(wire, 1));
    put_point(wire, metadata->primaries.blue, bytes + primary_offset(wire, 2));
    put_point(wire, metadata->primaries.white, bytes + 12);
    bytes_put32(bytes + 16, metadata_wire_quantise(metadata->max_luminance,
                                                   wire->max_luminance_units, wire->largest));
    bytes_put32(bytes + 20, metadata_wire_quantise(metadata->min_luminance,
                                                   wire->min_luminance_units, wire->largest));
}

void metadata_wire_put_light_levels(const struct metadata_wire *wire,
                                    const struct metadata *metadata, uint8_t *bytes)
{
    const float levels[] = {metadata->max_cll, metadata->max_fall};
    for (size_t i = 0; i < 2; i++) {
        const uint32_t stored =
            metadata_wire_quantise(levels[i], wire->light_level_units, largest_light_level(wire));
        if (wire->light_levels_size == 8)
            bytes_put32(bytes + 4 * i, stored);
        else
            bytes_put16(bytes + 2 * i, stored);
    }
}

static struct chromaticity get_point(const struct metadata_wire *wire, const uint8_t *bytes)
{
    return (struct chromaticity){(float)(bytes_get16(bytes) / wire->chromaticity_units),
                                 (float)(bytes_get16(bytes + 2) / wire->chromaticity_units)};
}

void metadata_wire_get_mastering(const struct metadata_wire *wire, const uint8_t *bytes,
                                 struct metadata *metadata)
{
    metadata->primaries.red = get_point(wire, bytes + primary_offset(wire, 0));
    metadata->primaries.green = get_point(wire, bytes + primary_offset(wire, 1));
    metadata->primaries.blue = get_point(wire, bytes + primary_offset(wire, 2));
    metadata->primaries.white = get_point(wire, bytes + 12);
    metadata->max_luminance = (float)(bytes_get32(bytes + 16) / wire->max_luminance_units);
    metadata->min_luminance = (float)(bytes_get32(bytes + 20) / wire->min_luminance_units);
}

void metadata_wire_get_light_levels(const struct metadata_wire *wire, const uint8_t *bytes,
                                    struct metadata *metadata)
{
    const bool wide = wire->light_levels_size == 8;
    const uint32_t max_cll = wide ? bytes_get32(bytes) : bytes_get16(bytes);
    const uint32_t max_fall = wide ? bytes_get32(bytes + 4) : bytes_get16(bytes + 2);
    metadata->max_cll = (float)(max_cll / wire->light_level_units);
    metadata->max_fall = (float)(max_fall / wire->light_level_units);
}
