/* wl_output: the display's name and modes. */
#ifndef HDRSINK_TOOLS_DESKTOP_WAYLAND_OUTPUT_H
#define HDRSINK_TOOLS_DESKTOP_WAYLAND_OUTPUT_H

#include "tools/desktop/wayland/compositor.h"

extern const struct global output_global;

/* Tells all clients of the display, and ends with `done`. */
void output_announce(struct compositor *compositor);
/* Tells a surface that it has entered the output, or left it. */
void output_tell_surface(struct wl_resource *surface, bool has_entered);

#endif
