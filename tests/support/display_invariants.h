/* What core/display/display.h promises of every display that loads. */
#ifndef HDRSINK_TESTS_SUPPORT_DISPLAY_INVARIANTS_H
#define HDRSINK_TESTS_SUPPORT_DISPLAY_INVARIANTS_H

#include <string.h>

#include "core/display/display.h"
#include "core/display/edid.h"
#include "core/display/edid_writer.h"
#include "tests/support/fuzz.h"

static inline void require_sound_range(const struct display_range *range)
{
    REQUIRE(range->min >= 0 && range->min < range->full_frame);
    REQUIRE(range->full_frame <= range->max && range->max <= 10000);
}

/* Its own profile must load, and be written as the same text again. */
static inline void require_round_trip(const struct display *display)
{
    struct buffer first = {0};
    struct buffer second = {0};
    struct display again;
    struct error error;
    display_write_json(&(struct json_out){.buffer = &first}, NULL, display);
    REQUIRE(display_decode(&first, "again", &again, &error));
    display_write_json(&(struct json_out){.buffer = &second}, NULL, &again);
    REQUIRE(strcmp(buffer_text(&first), buffer_text(&second)) == 0);
    buffer_finish(&first);
    buffer_finish(&second);
}

/* Its own EDID must load, and be HDR if and only if the display is. */
static inline void require_sound_edid(const struct display *display)
{
    struct buffer edid = {0};
    struct display again;
    struct error error;
    edid_write(&edid, display);
    REQUIRE(edid_read(edid.data, edid.size, "again", &again, &error));
    REQUIRE(display_is_hdr(&again) == display_is_hdr(display));
    buffer_finish(&edid);
}

/* The file is refused by name, or gives a display that the driver can use. */
static inline void require_sound_or_refused(const uint8_t *data, size_t size)
{
    const struct buffer contents = {.data = (uint8_t *)data, .size = size};
    struct display display;
    struct error error;
    struct color_matrix matrix;
    if (!display_decode(&contents, "monitor", &display, &error)) {
        REQUIRE(strncmp(error.text, "monitor: ", 9) == 0);
        return;
    }
    REQUIRE(display.name[0] != '\0');
    REQUIRE(color_matrix_between(&display.primaries, &color_bt2020, &matrix));
    require_sound_range(display_range_at(&display, true));
    require_sound_range(display_range_at(&display, false));
    REQUIRE(display.mode_count >= 1 && display.mode_count <= DISPLAY_MODE_LIMIT);
    REQUIRE(display.format_count >= 1 && display.format_count <= DISPLAY_FORMAT_LIMIT);
    for (uint32_t i = 0; i < display.mode_count; i++) {
        const struct display_mode mode = display.modes[i];
        REQUIRE(mode.extent.width > 0 && mode.extent.height > 0 && mode.millihertz > 0);
    }
    require_round_trip(&display);
    require_sound_edid(&display);
}

#endif
