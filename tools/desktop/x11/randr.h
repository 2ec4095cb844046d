/* The display as RandR shows it: Xvfb's one output gets its modes and its EDID. */
#ifndef HDRSINK_TOOLS_DESKTOP_X11_RANDR_H
#define HDRSINK_TOOLS_DESKTOP_X11_RANDR_H

#include <xcb/randr.h>

#include "core/display/display.h"
#include "tools/desktop/x11/screen.h"

struct randr {
    const struct screen *screen;
    xcb_randr_output_t output;
    xcb_randr_crtc_t crtc;
    struct extent largest, largest_millimetres; /* as the server started */
    struct {
        struct display_mode mode;
        xcb_randr_mode_t id;
    } modes[DISPLAY_MODE_LIMIT];
    uint32_t mode_count;
};

bool randr_init(struct randr *randr, const struct screen *screen, struct error *error);
/* Makes the first mode the current one, and lists those others that the screen can hold. */
bool randr_show(struct randr *randr, const struct display *display, struct error *error);

#endif
