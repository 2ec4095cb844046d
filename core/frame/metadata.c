#include "core/frame/metadata.h"

#include <string.h>

static bool is_set(struct chromaticity point)
{
    return point.x != 0 || point.y != 0;
}

bool metadata_has_mastering(const struct metadata *metadata)
{
    const struct primaries *p = &metadata->primaries;
    return is_set(p->red) || is_set(p->green) || is_set(p->blue) || is_set(p->white) ||
           metadata->max_luminance != 0 || metadata->min_luminance != 0;
}

bool metadata_identical(const struct metadata *a, const struct metadata *b)
{
    return memcmp((const uint8_t *)a, (const uint8_t *)b, sizeof *a) == 0;
}

bool metadata_has_light_levels(const struct metadata *metadata)
{
    return metadata->max_cll != 0 || metadata->max_fall != 0;
}

void primaries_write_json(struct json_out *out, const struct primaries *primaries)
{
    json_out_pair(out, "red", primaries->red.x, primaries->red.y);
    json_out_pair(out, "green", primaries->green.x, primaries->green.y);
    json_out_pair(out, "blue", primaries->blue.x, primaries->blue.y);
    json_out_pair(out, "white", primaries->white.x, primaries->white.y);
}

void metadata_write_json(struct json_out *out, const char *key, const struct metadata *metadata)
{
    if (!metadata) {
        json_out_null(out, key);
        return;
    }
    json_out_object(out, key);
    primaries_write_json(out, &metadata->primaries);
    json_out_float(out, "max_luminance", metadata->max_luminance);
    json_out_float(out, "min_luminance", metadata->min_luminance);
    json_out_float(out, "max_cll", metadata->max_cll);
    json_out_float(out, "max_fall", metadata->max_fall);
    json_out_close(out);
}

static bool read_point(const json_t *object, const char *key, struct chromaticity *point,
                       struct error *error)
{
    const json_t *pair = json_object_get(object, key);
    return !pair ||
           (json_array_size(pair) == 2 && json_in_float(json_array_get(pair, 0), &point->x) &&
            json_in_float(json_array_get(pair, 1), &point->y)) ||
           error_set(error, "\"%s\": expected [x, y]", key);
}

static bool read_nits(const json_t *object, const char *key, float *nits, struct error *error)
{
    const json_t *value = json_object_get(object, key);
    return !value || json_in_float(value, nits) ||
           error_set(error, "\"%s\": expected a number of nits", key);
}

bool primaries_read_json(const json_t *object, struct primaries *primaries, struct error *error)
{
    return read_point(object, "red", &primaries->red, error) &&
           read_point(object, "green", &primaries->green, error) &&
           read_point(object, "blue", &primaries->blue, error) &&
           read_point(object, "white", &primaries->white, error);
}

bool metadata_read_json(const json_t *object, struct metadata *metadata, struct error *error)
{
    *metadata = (struct metadata){0};
    if (!json_is_object(object))
        return error_set(error, "expected an object of metadata");
    return primaries_read_json(object, &metadata->primaries, error) &&
           read_nits(object, "max_luminance", &metadata->max_luminance, error) &&
           read_nits(object, "min_luminance", &metadata->min_luminance, error) &&
           read_nits(object, "max_cll", &metadata->max_cll, error) &&
           read_nits(object, "max_fall", &metadata->max_fall, error);
}
