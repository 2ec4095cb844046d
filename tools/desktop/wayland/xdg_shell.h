/* xdg_wm_base: windows, which choose their own size unless they fill the display, and popups. */
#ifndef HDRSINK_TOOLS_DESKTOP_WAYLAND_XDG_SHELL_H
#define HDRSINK_TOOLS_DESKTOP_WAYLAND_XDG_SHELL_H

#include "tools/desktop/wayland/compositor.h"

extern const struct global xdg_shell_global;

/* Gives the keyboard to the window, or the popup with a grab, that was mapped last. Returns its
 * surface or NULL. */
struct wl_resource *xdg_shell_focus(struct compositor *compositor);
/* Sends an xdg_toplevel its state again, unless it is still to get its first. */
void xdg_shell_reconfigure(struct wl_resource *toplevel);
/* Resizes the windows that fill the display. */
void xdg_shell_follow_display(struct compositor *compositor);
/* Asks the window that `surface` is part of to make that surface `size`. */
void xdg_shell_resize(struct wl_resource *surface, struct extent size);

#endif
