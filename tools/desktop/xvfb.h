/* An X server in memory that only this process's children can use. */
#ifndef HDRSINK_TOOLS_DESKTOP_XVFB_H
#define HDRSINK_TOOLS_DESKTOP_XVFB_H

#include <sys/types.h>

#include "core/frame/frame.h"

/* Zeroed: not running. */
struct xvfb {
    pid_t server;
    int authority;
};

/* Waits until it takes clients, and sets DISPLAY and XAUTHORITY. Stop it even if this fails. */
bool xvfb_start(struct xvfb *xvfb, struct extent screen, struct error *error);
void xvfb_stop(struct xvfb *xvfb);

#endif
