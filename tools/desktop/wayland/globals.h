/* The globals of the protocols that no other file needs more of. */
#ifndef HDRSINK_TOOLS_DESKTOP_WAYLAND_GLOBALS_H
#define HDRSINK_TOOLS_DESKTOP_WAYLAND_GLOBALS_H

#include "tools/desktop/wayland/resource.h"

extern const struct global data_device_global, decoration_global, presenter_global,
    subcompositor_global, viewporter_global;

#endif
