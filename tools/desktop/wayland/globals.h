/* Globals that other files need without the rest of their protocol. */
#ifndef HDRSINK_TOOLS_DESKTOP_WAYLAND_GLOBALS_H
#define HDRSINK_TOOLS_DESKTOP_WAYLAND_GLOBALS_H

#include "tools/desktop/wayland/resource.h"

extern const struct global output_global, data_device_global, decoration_global, presenter_global,
    subcompositor_global, viewporter_global;

#endif
