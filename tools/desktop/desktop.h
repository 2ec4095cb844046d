/* A private desktop for the application: a window system whose monitor is the `display` setting.
 * A thread of this process serves it. */
#ifndef HDRSINK_TOOLS_DESKTOP_DESKTOP_H
#define HDRSINK_TOOLS_DESKTOP_DESKTOP_H

#include "core/settings/settings.h"

enum desktop_kind { DESKTOP_NONE, DESKTOP_X11, DESKTOP_WAYLAND };

/* NULL is no desktop, on which every call does nothing. */
struct desktop;

/* Sets the environment by which children find it. Refuses a scenario whose input it cannot give.
 * `settings` must outlast it. Call it on the main thread, and stop it even if this fails. */
bool desktop_start(enum desktop_kind kind, const struct settings *settings,
                   struct desktop **desktop, struct error *error);
void desktop_stop(struct desktop *desktop);

/* These two are for any thread, and return once the clients have been sent the outcome. */

/* Follows a change of display or size, or gives input. `window` is the X11 window whose present
 * fired the event, or 0. */
void desktop_apply(struct desktop *desktop, const struct scenario_event *event, uint32_t window);
/* Lets the window manager finish what clients have asked of it. */
void desktop_settle(struct desktop *desktop);

#endif
