/* The connection to the X server as its parts share it: the root window, atoms and properties. */
#ifndef HDRSINK_TOOLS_DESKTOP_X11_SCREEN_H
#define HDRSINK_TOOLS_DESKTOP_X11_SCREEN_H

#include <xcb/xcb.h>

#include "core/frame/frame.h"

enum atom {
    ATOM_EDID,
    ATOM_UTF8_STRING,
    ATOM_WM_S0,
    ATOM_WM_STATE,
    ATOM_WM_PROTOCOLS,
    ATOM_WM_TAKE_FOCUS,
    /* From here on, those of the Extended Window Manager Hints that the manager supports. */
    ATOM_SUPPORTED,
    ATOM_SUPPORTING_WM_CHECK,
    ATOM_NAME,
    ATOM_CLIENT_LIST,
    ATOM_ACTIVE_WINDOW,
    ATOM_NUMBER_OF_DESKTOPS,
    ATOM_CURRENT_DESKTOP,
    ATOM_WORKAREA,
    ATOM_FRAME_EXTENTS,
    ATOM_REQUEST_FRAME_EXTENTS,
    ATOM_STATE,
    ATOM_FULLSCREEN,
    ATOM_MAXIMIZED_HORIZONTALLY,
    ATOM_MAXIMIZED_VERTICALLY,
    ATOM_COUNT,
};

/* In the order of the values of a ConfigureWindow request. */
struct place {
    int32_t x, y;
    uint32_t width, height, border;
};

struct screen {
    xcb_connection_t *connection; /* not owned */
    xcb_window_t root;
    xcb_atom_t atoms[ATOM_COUNT];
};

void screen_init(struct screen *screen, xcb_connection_t *connection);
/* Waits until the server has done all that was sent. */
void screen_wait(const struct screen *screen);
/* All 0 if the window is gone. */
struct place screen_measure(const struct screen *screen, xcb_window_t window);

/* Properties that are lists of 32-bit values. Reading returns how many it stored. */
void screen_write(const struct screen *screen, xcb_window_t window, enum atom property,
                  xcb_atom_t type, const uint32_t *values, size_t count);
size_t screen_read(const struct screen *screen, xcb_window_t window, xcb_atom_t property,
                   uint32_t *values, size_t limit);
/* Whether a window's list of atoms holds one. */
bool screen_lists(const struct screen *screen, xcb_window_t window, enum atom property,
                  enum atom wanted);

#endif
