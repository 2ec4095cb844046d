/* A window manager that does little: no frames, no placement, and every size that is asked for.
 * It gives the newest window the focus, and full screen to those that want it. */
#ifndef HDRSINK_TOOLS_DESKTOP_X11_MANAGER_H
#define HDRSINK_TOOLS_DESKTOP_X11_MANAGER_H

#include "core/base/buffer.h"
#include "tools/desktop/x11/screen.h"

struct manager {
    const struct screen *screen;
    struct extent screen_size;
    struct buffer clients; /* the mapped windows, the one activated last at the end */
    xcb_window_t focus;
};

void manager_init(struct manager *manager, const struct screen *screen, struct extent screen_size);
void manager_finish(struct manager *manager);
void manager_handle(struct manager *manager, const xcb_generic_event_t *event);
/* Resizes the top-level window that holds `window` by as much as makes that one `size`. */
void manager_resize(struct manager *manager, xcb_window_t window, struct extent size);

#endif
