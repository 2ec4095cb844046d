/* wl_seat, with a keyboard and a pointer that only scenarios move. */
#ifndef HDRSINK_TOOLS_DESKTOP_WAYLAND_SEAT_H
#define HDRSINK_TOOLS_DESKTOP_WAYLAND_SEAT_H

#include "tools/desktop/wayland/compositor.h"

extern const struct global seat_global;

/* `surface` may be NULL. */
void seat_focus_keyboard(struct compositor *compositor, struct wl_resource *surface);
/* These do nothing where no surface has the focus. The keymap knows of the key already. */
void seat_key(struct compositor *compositor, uint32_t keycode, bool is_down);
void seat_button(struct compositor *compositor, bool is_down);
/* To a pixel of the surface's buffer. */
void seat_move(struct wl_resource *surface, uint32_t x, uint32_t y);

#endif
