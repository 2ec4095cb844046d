/* What a desktop needs of a window system. No two of its functions run at once. */
#ifndef HDRSINK_TOOLS_DESKTOP_BASE_BACKEND_H
#define HDRSINK_TOOLS_DESKTOP_BASE_BACKEND_H

#include "core/display/display.h"
#include "tools/desktop/base/keymap.h"

struct backend_setup {
    const char *folder; /* private, and removed with the desktop */
    const struct display *display;
    struct extent largest; /* holds the first mode of every display of the scenario */
    double sdr_white;
    bool has_frame_clock;
    struct keymap *keymap; /* outlasts the backend */
};

/* `window` is the X11 window that presented, or 0 for the one that has the focus. Wayland's
 * compositor sees the presents itself. */
struct backend {
    const char *session_type;
    size_t state_size;
    /* Gets zeroed state, and sets the environment. It is stopped even if this fails. */
    bool (*start)(void *state, const struct backend_setup *setup, struct error *error);
    void (*stop)(void *state);
    /* Readable when there is something to serve. */
    int (*descriptor)(void *state);
    /* Does not wait. False once there will never be more. */
    bool (*serve)(void *state);
    /* Returns once all that was asked so far is done, and its events are on the clients' sockets.
     */
    void (*settle)(void *state);

    void (*show_display)(void *state, const struct display *display);
    void (*resize)(void *state, uint32_t window, struct extent size);
    /* These two return false if there is no window to take the input. */
    bool (*move)(void *state, uint32_t window, uint32_t x, uint32_t y);
    bool (*key)(void *state, uint32_t keycode, bool is_down);
    void (*button)(void *state, bool is_down);
};

extern const struct backend x11_backend, wayland_backend;

/* The application's monotonic clock, as events are stamped. */
uint32_t backend_milliseconds(void);
bool backend_set_variable(const char *variable, const char *value, struct error *error);

#endif
