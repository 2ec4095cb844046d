/* A display as a JSON profile. */
#include "core/display.h"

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
