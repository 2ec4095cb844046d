/* wp_color_manager_v1: clients learn of the display, and describe their surfaces. */
#ifndef HDRSINK_TOOLS_DESKTOP_WAYLAND_COLOR_MANAGER_H
#define HDRSINK_TOOLS_DESKTOP_WAYLAND_COLOR_MANAGER_H

#include "tools/desktop/wayland/compositor.h"

extern const struct global color_manager_global;

/* Tells that the output's description has changed; wl_output's `done` has to follow. */
void color_manager_announce_output(struct compositor *compositor);
/* Tells that every surface's preferred description has changed. */
void color_manager_announce_preferred(struct compositor *compositor);

#endif
