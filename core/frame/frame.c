#include "core/frame/frame.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { EMBEDDED_JSON_VERSION = 1 };

struct region region_union(struct region a, struct region b)
{
    if (a.width == 0 || b.width == 0)
        return a.width == 0 ? b : a;
    const uint32_t x = a.x < b.x ? a.x : b.x;
    const uint32_t y = a.y < b.y ? a.y : b.y;
    const uint32_t right = a.x + a.width > b.x + b.width ? a.x + a.width : b.x + b.width;
    const uint32_t bottom = a.y + a.height > b.y + b.height ? a.y + a.height : b.y + b.height;
    return (struct region){x, y, right - x, bottom - y};
}

bool extent_parse(struct span text, struct extent *extent, struct error *error)
{
    struct span first;
    uint64_t width = 0;
    uint64_t height = 0;
    if (!span_cut(&text, memchr(text.data, 'X', text.size) ? 'X' : 'x', &first) ||
        !span_to_uint(first, 10, FRAME_EXTENT_LIMIT, &width) ||
        !span_to_uint(text, 10, FRAME_EXTENT_LIMIT, &height) || width == 0 || height == 0)
        return error_set(error, "expected WxH, each from 1 to %d, such as 1280x720",
                         FRAME_EXTENT_LIMIT);
    *extent = (struct extent){(uint32_t)width, (uint32_t)height};
    return true;
}

void surface_format_write_json(struct json_out *out, struct surface_format format)
{
    json_out_string(out, "format", pixel_formats[format.format].name);
    json_out_string(out, "color_space", color_spaces[format.color_space].name);
}

bool signal_meaning_equal(const struct signal_meaning *a, const struct signal_meaning *b)
{
    return a->transfer == b->transfer && a->nits == b->nits &&
           color_primaries_equal(&a->primaries, &b->primaries);
}

bool hdr_state_set_vivid(struct hdr_state *state, const void *data, size_t size)
{
    free(state->vivid);
    state->vivid = size > 0 ? malloc(size) : NULL;
    state->vivid_size = state->vivid ? size : 0;
    if (state->vivid)
        memcpy(state->vivid, data, size);
    return state->vivid_size == size;
}

bool hdr_state_copy(struct hdr_state *to, const struct hdr_state *from)
{
    *to = *from;
    to->vivid = NULL;
    return hdr_state_set_vivid(to, from->vivid, from->vivid_size);
}

void hdr_state_finish(struct hdr_state *state)
{
    free(state->vivid);
    *state = (struct hdr_state){0};
}

struct color_space_info hdr_state_color_space(const struct hdr_state *state, enum color_space space)
{
    return state->is_described ? image_description_info(&state->description) : color_spaces[space];
}

void hdr_state_write_json(struct json_out *out, const struct hdr_state *state)
{
    json_out_bool(out, "local_dimming", state->local_dimming);
    json_out_hex(out, "hdr_vivid", state->vivid, state->vivid_size);
    metadata_write_json(out, "metadata", state->has_metadata ? &state->metadata : NULL);
    if (state->is_described)
        image_description_write_json(out, "image_description", &state->description);
}

static bool read_vivid(const json_t *hex, struct hdr_state *state, struct error *error)
{
    const char *digits = json_string_value(hex);
    const size_t length = json_string_length(hex);
    if (!hex || json_is_null(hex))
        return true;
    bool valid = digits && length % 2 == 0;
    if (valid && !hdr_state_set_vivid(state, digits, length / 2))
        return error_no_memory(error);
    for (size_t i = 0; valid && i < state->vivid_size; i++) {
        uint64_t byte = 0;
        valid = span_to_uint((struct span){digits + 2 * i, 2}, 16, UINT8_MAX, &byte);
        state->vivid[i] = (uint8_t)byte;
    }
    return valid || error_set(error, "\"hdr_vivid\": expected pairs of hex digits, or null");
}

bool hdr_state_read_json(const json_t *object, struct hdr_state *state, struct error *error)
{
    const json_t *metadata = json_object_get(object, "metadata");
    const json_t *description = json_object_get(object, "image_description");
    *state = (struct hdr_state){
        .has_metadata = metadata && !json_is_null(metadata),
        .local_dimming = json_is_true(json_object_get(object, "local_dimming")),
    };
    if (state->has_metadata && !metadata_read_json(metadata, &state->metadata, error))
        return error_context(error, "\"metadata\"");
    if (description && !image_description_read_json(description, &state->description, error))
        return error_context(error, "\"image_description\"");
    state->is_described = description != NULL;
    return read_vivid(json_object_get(object, "hdr_vivid"), state, error);
}

struct metadata hdr_state_pq_metadata(const struct hdr_state *state, enum color_space space,
                                      double sdr_white)
{
    const struct color_space_info info = hdr_state_color_space(state, space);
    const struct metadata given = state->has_metadata ? state->metadata : (struct metadata){0};
    if (info.is_hdr || metadata_has_mastering(&given) || metadata_has_light_levels(&given))
        return given;
    /* A colour beyond BT.2020 can have a larger channel than white has. */
    struct color_matrix matrix = {0};
    (void)color_matrix_between(info.primaries, &color_bt2020, &matrix);
    double largest = 0;
    for (size_t row = 0; row < 3; row++)
        largest = fmax(largest, fmax(matrix.at[row][0], 0) + fmax(matrix.at[row][1], 0) +
                                    fmax(matrix.at[row][2], 0));
    /* The embedded JSON has SDR white as a float, and AVIF holds whole nits. */
    const double nits = largest * (info.nits > 0 ? info.nits : (double)(float)sdr_white);
    return (struct metadata){.max_cll = (float)fmin(ceil(nits * (1 - 1e-6)), COLOR_PQ_PEAK_NITS)};
}

void frame_info_write_json(struct buffer *buffer, const struct frame_info *frame)
{
    const struct color_space_info space =
        hdr_state_color_space(&frame->hdr, frame->format.color_space);
    struct json_out out = {.buffer = buffer};
    json_out_object(&out, NULL);
    json_out_uint(&out, "version", EMBEDDED_JSON_VERSION);
    surface_format_write_json(&out, frame->format);
    if (!space.is_hdr && space.nits == 0)
        json_out_float(&out, "sdr_white", (float)frame->meaning.nits);
    hdr_state_write_json(&out, &frame->hdr);
    json_out_close(&out);
}
