/* A display as a JSON profile. */
#include "core/display/display.h"

#include <math.h>

#define RANGE_KEYS "max_luminance", "max_full_frame_luminance", "min_luminance"

enum { PROFILE_VERSION = 1 };

static void write_range(struct json_out *out, const struct display_range *range)
{
    json_out_float(out, "max_luminance", range->max);
    json_out_float(out, "max_full_frame_luminance", range->full_frame);
    json_out_float(out, "min_luminance", range->min);
}

void display_write_json(struct json_out *out, const char *key, const struct display *display)
{
    json_out_object(out, key);
    json_out_uint(out, "version", PROFILE_VERSION);
    json_out_string(out, "name", display->name);
    primaries_write_json(out, &display->primaries);
    write_range(out, &display->range);
    json_out_bool(out, "local_dimming", display->local_dimming);
    if (display->local_dimming) {
        json_out_object(out, "undimmed");
        write_range(out, &display->undimmed);
        json_out_close(out);
    }
    json_out_array(out, "modes");
    for (uint32_t i = 0; i < display->mode_count; i++) {
        const struct display_mode *mode = &display->modes[i];
        json_out_object(out, NULL);
        json_out_uint(out, "width", mode->extent.width);
        json_out_uint(out, "height", mode->extent.height);
        json_out_float(out, "refresh_hz", (float)(mode->millihertz / 1000.0));
        json_out_close(out);
    }
    json_out_close(out);
    json_out_array(out, "formats");
    for (uint32_t i = 0; i < display->format_count; i++) {
        json_out_object(out, NULL);
        surface_format_write_json(out, display->formats[i]);
        json_out_close(out);
    }
    json_out_close(out);
    json_out_close(out);
}

/* Leaves `*number` as it is where the key is missing. */
static bool read_number(const json_t *object, const char *key, float least, float most,
                        float *number, struct error *error)
{
    const json_t *value = json_object_get(object, key);
    return !value || (json_in_float(value, number) && *number >= least && *number <= most) ||
           error_set(error, "\"%s\": expected a number from %g to %g", key, (double)least,
                     (double)most);
}

/* `range` holds the defaults. */
static bool read_range(const json_t *object, struct display_range *range, struct error *error)
{
    if (!read_number(object, "max_luminance", 1, (float)COLOR_PQ_PEAK_NITS, &range->max, error))
        return false;
    range->full_frame = fminf(range->full_frame, range->max);
    return read_number(object, "max_full_frame_luminance", 1, range->max, &range->full_frame,
                       error) &&
           read_number(object, "min_luminance", 0, range->max, &range->min, error) &&
           (range->min < range->full_frame ||
            error_set(error, "\"min_luminance\": %g is not below the full-frame luminance, %g",
                      (double)range->min, (double)range->full_frame));
}

static bool read_dimming(const json_t *profile, struct display *display, struct error *error)
{
    const json_t *flag = json_object_get(profile, "local_dimming");
    const json_t *undimmed = json_object_get(profile, "undimmed");
    if (flag && !json_is_boolean(flag))
        return error_set(error, "\"local_dimming\": expected true or false");
    display->local_dimming = flag ? json_is_true(flag) : undimmed != NULL;
    if (!display->local_dimming)
        return true;
    display->undimmed = display->range;
    if (undimmed && !json_is_object(undimmed))
        return error_set(error, "\"undimmed\": expected an object of luminances");
    return read_range(undimmed, &display->undimmed, error) || error_context(error, "\"undimmed\"");
}

static bool read_side(const json_t *mode, const char *key, uint32_t *side, struct error *error)
{
    uint64_t pixels = 0;
    if (!json_in_uint(json_object_get(mode, key), &pixels) || pixels < 1 ||
        pixels > FRAME_EXTENT_LIMIT)
        return error_set(error, "\"%s\": expected a whole number from 1 to %d", key,
                         FRAME_EXTENT_LIMIT);
    *side = (uint32_t)pixels;
    return true;
}

static bool read_mode(const json_t *item, struct display *display, struct error *error)
{
    if (display->mode_count == DISPLAY_MODE_LIMIT)
        return error_set(error, "more than the limit of %d modes", DISPLAY_MODE_LIMIT);
    struct display_mode *mode = &display->modes[display->mode_count++];
    float hertz = 60;
    if (!read_side(item, "width", &mode->extent.width, error) ||
        !read_side(item, "height", &mode->extent.height, error) ||
        !read_number(item, "refresh_hz", 1, DISPLAY_HERTZ_LIMIT, &hertz, error))
        return false;
    mode->millihertz = (uint32_t)lround((double)hertz * 1000);
    return true;
}

static bool read_format(const json_t *item, struct display *display, struct error *error)
{
    const char *space = json_string_value(json_object_get(item, "color_space"));
    const json_t *format = json_object_get(item, "format");
    struct surface_format pair = {0};
    if (!space || !color_space_from_name(space, &pair.color_space))
        return error_set(error, "\"color_space\": expected a name such as \"HDR10_ST2084_EXT\"; "
                                "'hdrsink displays reference --json' has them all");
    if (!format) {
        display_offer(display, pair.color_space);
        return true;
    }
    if (!json_is_string(format) || !pixel_format_from_name(json_string_value(format), &pair.format))
        return error_set(error, "\"format\": expected a name such as \"B8G8R8A8_UNORM\"; "
                                "'hdrsink displays reference --json' has them all");
    if (!display_offers(display, pair))
        display->formats[display->format_count++] = pair;
    return true;
}

typedef bool item_reader(const json_t *item, struct display *display, struct error *error);

/* A list that is given replaces the `*count` default items. */
static bool read_list(const json_t *profile, const char *key, item_reader *read_item,
                      uint32_t *count, struct display *display, struct error *error)
{
    const json_t *list = json_object_get(profile, key);
    if (!list)
        return true;
    if (json_array_size(list) == 0)
        return error_set(error, "\"%s\": expected a list of at least one object", key);
    *count = 0;
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        if (!json_is_object(item))
            return error_set(error, "\"%s\"[%zu]: expected an object", key, i);
        if (!read_item(item, display, error))
            return error_context(error, "\"%s\"[%zu]", key, i);
    }
    return true;
}

static bool read_identity(const json_t *profile, struct display *display, struct error *error)
{
    const json_t *version = json_object_get(profile, "version");
    const json_t *name = json_object_get(profile, "name");
    if (version && json_number_value(version) != PROFILE_VERSION)
        return error_set(
            error, "\"version\": expected the number %d, the only version that this hdrsink reads",
            PROFILE_VERSION);
    if (name && (!json_is_string(name) || json_string_length(name) >= sizeof display->name))
        return error_set(error, "\"name\": expected a string of at most %zu bytes",
                         sizeof display->name - 1);
    text_format(display->name, sizeof display->name, "%s", name ? json_string_value(name) : "");
    return true;
}

static bool read_primaries(const json_t *profile, struct primaries *primaries, struct error *error)
{
    if (!primaries_read_json(profile, primaries, error))
        return false;
    const char *fault = display_primaries_fault(primaries);
    return !fault || error_set(error, "\"red\", \"green\", \"blue\" and \"white\": %s", fault);
}

bool display_read_json(const json_t *profile, struct display *display, struct error *error)
{
    if (!json_is_object(profile))
        return error_set(error, "expected a JSON object, as 'hdrsink displays NAME --json' prints");
    display_builtin(0, display);
    display->range = (struct display_range){DISPLAY_DEFAULT_NITS, (float)COLOR_PQ_PEAK_NITS, 0};
    display->undimmed = (struct display_range){0};
    return read_identity(profile, display, error) &&
           read_primaries(profile, &display->primaries, error) &&
           read_range(profile, &display->range, error) && read_dimming(profile, display, error) &&
           read_list(profile, "modes", read_mode, &display->mode_count, display, error) &&
           read_list(profile, "formats", read_format, &display->format_count, display, error);
}

static bool check_item_keys(const json_t *profile, const char *key, const char *const *keys,
                            struct error *error)
{
    const json_t *list = json_object_get(profile, key);
    for (size_t i = 0; i < json_array_size(list); i++)
        if (!json_in_only_keys(json_array_get(list, i), keys, error))
            return error_context(error, "\"%s\"[%zu]", key, i);
    return true;
}

bool display_check_json_keys(const json_t *profile, struct error *error)
{
    static const char *const top[] = {"version",  "name",  "red",      "green",
                                      "blue",     "white", RANGE_KEYS, "local_dimming",
                                      "undimmed", "modes", "formats",  NULL};
    static const char *const range[] = {RANGE_KEYS, NULL};
    static const char *const mode[] = {"width", "height", "refresh_hz", NULL};
    static const char *const format[] = {"format", "color_space", NULL};
    if (json_object_get(profile, "displays"))
        return error_set(error, "this lists several displays; 'hdrsink displays NAME --json' "
                                "prints the profile of one");
    /* Keys of a later version are no slips, and display_read_json refuses that version. */
    if (json_number_value(json_object_get(profile, "version")) > PROFILE_VERSION)
        return true;
    return json_in_only_keys(profile, top, error) &&
           (json_in_only_keys(json_object_get(profile, "undimmed"), range, error) ||
            error_context(error, "\"undimmed\"")) &&
           check_item_keys(profile, "modes", mode, error) &&
           check_item_keys(profile, "formats", format, error);
}
