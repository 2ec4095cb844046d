/* A virtual display: a plain value that owns nothing. */
#ifndef HDRSINK_CORE_DISPLAY_DISPLAY_H
#define HDRSINK_CORE_DISPLAY_DISPLAY_H

#include "core/frame/frame.h"

enum {
    DISPLAY_MODE_LIMIT = 64,
    DISPLAY_HERTZ_LIMIT = 2000,
    DISPLAY_EDID_LIMIT = 1024,
    /* The peak of an HDR display that does not state one. */
    DISPLAY_DEFAULT_NITS = 1000,
    DISPLAY_FORMAT_LIMIT = (int)PIXEL_FORMAT_COUNT * (int)COLOR_SPACE_COUNT,
};

/* In nits. */
struct display_range {
    float max, full_frame, min;
};

struct display_mode {
    struct extent extent;
    uint32_t millihertz;
};

struct display {
    char name[64];
    struct primaries primaries; /* always a triangle, around their white */
    struct display_range range;
    bool local_dimming;
    struct display_range undimmed;                 /* with local dimming off, where there is any */
    struct display_mode modes[DISPLAY_MODE_LIMIT]; /* at least one; the first is preferred */
    uint32_t mode_count;
    struct surface_format formats[DISPLAY_FORMAT_LIMIT]; /* at least one, in the order offered */
    uint32_t format_count;
    uint8_t edid[DISPLAY_EDID_LIMIT]; /* that it was read from, if that is sound and fits */
    uint32_t edid_size;
};

extern const struct display_mode display_default_mode;

/* The names of the built-in profiles, NULL-terminated, the default first. */
extern const char *const display_builtin_names[];
void display_builtin(uint32_t index, struct display *display);

/* Loads what the `display` setting names. A relative path is taken from `base`, which is NULL for
 * the working directory. */
bool display_load(struct span name, const char *base, struct display *display, struct error *error);
/* Reads a JSON profile or an EDID, binary or hex. `path` is for messages and the default name. */
bool display_decode(const struct buffer *contents, const char *path, struct display *display,
                    struct error *error);

/* Why no display can have these primaries, or NULL if one can. */
const char *display_primaries_fault(const struct primaries *primaries);
/* Appends the formats that displays pair with `space`, but for those listed already. */
void display_offer(struct display *display, enum color_space space);
bool display_offers(const struct display *display, struct surface_format format);
bool display_is_hdr(const struct display *display);
/* The size of so many pixels at 96 to the inch, where toolkits scale nothing. */
struct extent display_millimetres(struct extent pixels);
/* Makes `extent` the first mode. */
void display_prefer(struct display *display, struct extent extent);
const struct display_range *display_range_at(const struct display *display, bool local_dimming);
/* What values in `format` mean on this display at this moment. */
struct signal_meaning display_meaning(const struct display *display, struct surface_format format,
                                      bool local_dimming, double sdr_white);
struct signal_meaning display_described_meaning(const struct image_description *description,
                                                double sdr_white);

/* Writes the profile that display_load reads. */
void display_write_json(struct json_out *out, const char *key, const struct display *display);
/* Keys that are left out get their defaults; the name's is "". The error names the key. */
bool display_read_json(const json_t *profile, struct display *display, struct error *error);
/* Refuses keys that a profile does not have: in a hand-written one they are slips. */
bool display_check_json_keys(const json_t *profile, struct error *error);

#endif
