/* What describes one present, apart from its pixels. */
#ifndef HDRSINK_CORE_FRAME_FRAME_H
#define HDRSINK_CORE_FRAME_FRAME_H

#include "core/base/text.h"
#include "core/color/color_space.h"
#include "core/color/pixel_format.h"
#include "core/frame/image_description.h"
#include "core/frame/metadata.h"

enum {
    /* The largest width or height of a frame. */
    FRAME_EXTENT_LIMIT = 32768,
    HDR_VIVID_LIMIT = 64 * 1024,
};

struct extent {
    uint32_t width, height;
};

/* Empty if its width is 0. */
struct region {
    uint32_t x, y, width, height;
};

struct surface_format {
    enum pixel_format format;
    enum color_space color_space;
};

/* What stored values mean. */
struct signal_meaning {
    struct primaries primaries;
    enum transfer transfer;
    double nits; /* of 1.0 */
};

/* The state that a swapchain carries from one present to the next. */
struct hdr_state {
    bool has_metadata;
    struct metadata metadata;
    bool local_dimming;
    uint8_t *vivid; /* owned; NULL for none */
    size_t vivid_size;
    bool is_described; /* through Wayland, which overrides the swapchain's colour space */
    struct image_description description;
};

struct frame_info {
    struct extent extent;
    struct surface_format format;
    struct signal_meaning meaning;
    struct hdr_state hdr;
};

static inline bool extent_equal(struct extent a, struct extent b)
{
    return a.width == b.width && a.height == b.height;
}

/* The bytes of its pixels. */
static inline size_t frame_info_size(const struct frame_info *frame)
{
    return (size_t)frame->extent.width * frame->extent.height *
           pixel_formats[frame->format.format].size;
}

/* The smallest one around both. */
struct region region_union(struct region a, struct region b);
/* Reads "WxH". */
bool extent_parse(struct span text, struct extent *extent, struct error *error);
/* The members "format" and "color_space" of an open object. */
void surface_format_write_json(struct json_out *out, struct surface_format format);
bool signal_meaning_equal(const struct signal_meaning *a, const struct signal_meaning *b);

/* Replaces the HDR Vivid payload with a copy, or with none for size 0. False without memory. */
bool hdr_state_set_vivid(struct hdr_state *state, const void *data, size_t size);
/* `to` holds nothing yet, and needs finishing even if this fails. */
bool hdr_state_copy(struct hdr_state *to, const struct hdr_state *from);
void hdr_state_finish(struct hdr_state *state);
/* What a swapchain's colour space amounts to in this state. It may point into `state`. */
struct color_space_info hdr_state_color_space(const struct hdr_state *state,
                                              enum color_space space);
/* The members "local_dimming", "hdr_vivid" and "metadata" of an open object, and
 * "image_description" where there is one. */
void hdr_state_write_json(struct json_out *out, const struct hdr_state *state);
/* Reads those members; missing ones are off or none. Finish `state` even if this fails. */
bool hdr_state_read_json(const json_t *object, struct hdr_state *state, struct error *error);
/* What the standard fields of a PQ file hold: the application's metadata, or, where an SDR
 * swapchain has none, a MaxCLL that no pixel can pass. Viewers take PQ with no light level to be
 * very bright, and show its white as grey. */
struct metadata hdr_state_pq_metadata(const struct hdr_state *state, enum color_space space,
                                      double sdr_white);

/* Appends the JSON that an image file carries. */
void frame_info_write_json(struct buffer *buffer, const struct frame_info *frame);

#endif
