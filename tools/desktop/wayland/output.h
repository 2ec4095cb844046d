/* wl_output: the display's name and modes. */
#ifndef HDRSINK_TOOLS_DESKTOP_WAYLAND_OUTPUT_H
#define HDRSINK_TOOLS_DESKTOP_WAYLAND_OUTPUT_H

#include "tools/desktop/wayland/compositor.h"

/* Tells all clients of the display, and ends with `done`. */
void output_announce(struct compositor *compositor);

#endif
