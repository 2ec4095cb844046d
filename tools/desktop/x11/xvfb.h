/* An X server in memory that only this process and its children can use. */
#ifndef HDRSINK_TOOLS_DESKTOP_X11_XVFB_H
#define HDRSINK_TOOLS_DESKTOP_X11_XVFB_H

#include <sys/types.h>
#include <xcb/xcb.h>

#include "core/frame/frame.h"

/* Zeroed: not running. */
struct xvfb {
    pid_t server;
    xcb_connection_t *connection;
};

/* Waits until it takes clients, connects, and sets DISPLAY and XAUTHORITY, which is a file in
 * `folder`. The screen can shrink from `screen`, but not grow. Stop it even if this fails. */
bool xvfb_start(struct xvfb *xvfb, const char *folder, struct extent screen, struct error *error);
void xvfb_stop(struct xvfb *xvfb);

#endif
