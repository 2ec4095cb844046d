/* What the protocols of the private compositor share. Each has a file of its own, which exports
 * its globals and what the others need of it. One thread at a time may be in any of them. */
#ifndef HDRSINK_TOOLS_DESKTOP_WAYLAND_COMPOSITOR_H
#define HDRSINK_TOOLS_DESKTOP_WAYLAND_COMPOSITOR_H

#include "core/display/display.h"
#include "tools/desktop/base/keymap.h"
#include "tools/desktop/wayland/resource.h"

struct compositor {
    struct resources resources;
    struct wl_display *server;
    struct display display;
    double sdr_white;
    bool has_frame_clock;
    uint32_t identities;       /* of image descriptions so far */
    uint32_t display_identity; /* of the one that gives `display` */
    struct keymap *keymap;
    struct wl_event_source *refresh; /* a timer */
    bool refresh_is_due;
    uint32_t answers_since_present; /* to frame callbacks */
    uint64_t mappings;              /* so far */
    /* Surfaces: the one that presented last, and those that have the keyboard and the pointer. */
    struct reference presenter, keyboard_focus, pointer_focus;
};

static inline struct compositor *compositor_of(struct wl_resource *resource)
{
    struct compositor *compositor = wl_container_of(resources_of(resource), compositor, resources);
    return compositor;
}

static inline uint32_t compositor_serial(struct wl_resource *resource)
{
    return wl_display_next_serial(compositor_of(resource)->server);
}

#endif
