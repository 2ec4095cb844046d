/* The X11 desktop: Xvfb, with this process as its window manager and as its user's hands. */
#include "tools/desktop/base/backend.h"

#include <stdlib.h>
#include <xcb/xtest.h>

#include "core/base/log.h"
#include "tools/desktop/x11/manager.h"
#include "tools/desktop/x11/randr.h"
#include "tools/desktop/x11/xvfb.h"

struct x11 {
    struct xvfb xvfb;
    struct screen screen;
    struct randr randr;
    struct manager manager;
};

static bool handle_events(struct x11 *x11)
{
    bool handled = false;
    for (xcb_generic_event_t *event; xcb_flush(x11->screen.connection) > 0 &&
                                     (event = xcb_poll_for_event(x11->screen.connection));) {
        manager_handle(&x11->manager, event);
        free(event);
        handled = true;
    }
    return handled;
}

static bool serve(void *state)
{
    struct x11 *x11 = state;
    handle_events(x11);
    return !xcb_connection_has_error(x11->screen.connection);
}

/* The server may answer this process before it writes to the others, but not twice. */
static void settle(void *state)
{
    struct x11 *x11 = state;
    do {
        screen_wait(&x11->screen);
        screen_wait(&x11->screen);
    } while (handle_events(x11));
}

static bool start(void *state, const struct backend_setup *setup, struct error *error)
{
    struct x11 *x11 = state;
    if (!xvfb_start(&x11->xvfb, setup->folder, setup->largest, error))
        return false;
    screen_init(&x11->screen, x11->xvfb.connection);
    if (!randr_init(&x11->randr, &x11->screen, error) ||
        !randr_show(&x11->randr, setup->display, error))
        return false;
    manager_init(&x11->manager, &x11->screen, setup->display->modes[0].extent);
    /* A held key would repeat by the server's timer, so at other frames in each run. */
    xcb_change_keyboard_control(x11->screen.connection, XCB_KB_AUTO_REPEAT_MODE,
                                &(uint32_t){XCB_AUTO_REPEAT_MODE_OFF});
    settle(x11);
    return true;
}

static void stop(void *state)
{
    struct x11 *x11 = state;
    manager_finish(&x11->manager);
    xvfb_stop(&x11->xvfb);
}

static int descriptor(void *state)
{
    const struct x11 *x11 = state;
    return xcb_get_file_descriptor(x11->screen.connection);
}

static void show_display(void *state, const struct display *display)
{
    struct x11 *x11 = state;
    struct error error;
    if (!randr_show(&x11->randr, display, &error))
        log_line(LOG_WARN, "the X server does not follow the scenario: %s", error.text);
}

static void resize(void *state, uint32_t window, struct extent size)
{
    struct x11 *x11 = state;
    manager_resize(&x11->manager, window ? window : x11->manager.focus, size);
}

static void fake(const struct x11 *x11, uint8_t type, uint32_t detail, int16_t x, int16_t y)
{
    xcb_test_fake_input(x11->screen.connection, type, (uint8_t)detail, XCB_CURRENT_TIME,
                        x11->screen.root, x, y, 0);
}

static bool move(void *state, uint32_t window, uint32_t x, uint32_t y)
{
    const struct x11 *x11 = state;
    xcb_connection_t *connection = x11->screen.connection;
    const xcb_window_t target = window ? window : x11->manager.focus;
    const struct place place = screen_measure(&x11->screen, target);
    xcb_translate_coordinates_reply_t *point = xcb_translate_coordinates_reply(
        connection,
        xcb_translate_coordinates(connection, target, x11->screen.root, (int16_t)x, (int16_t)y),
        NULL);
    const struct extent screen = x11->manager.screen_size;
    /* The pointer cannot leave the screen, and at its edge it would click something else. */
    const bool reaches = x < place.width && y < place.height && point && point->dst_x >= 0 &&
                         point->dst_y >= 0 && (uint32_t)point->dst_x < screen.width &&
                         (uint32_t)point->dst_y < screen.height;
    if (reaches)
        fake(x11, XCB_MOTION_NOTIFY, 0, point->dst_x, point->dst_y);
    free(point);
    return reaches;
}

static void button(void *state, bool is_down)
{
    fake(state, is_down ? XCB_BUTTON_PRESS : XCB_BUTTON_RELEASE, XCB_BUTTON_INDEX_1, 0, 0);
}

static bool key(void *state, uint32_t keycode, bool is_down)
{
    const struct x11 *x11 = state;
    fake(x11, is_down ? XCB_KEY_PRESS : XCB_KEY_RELEASE, keycode, 0, 0);
    return x11->manager.focus != XCB_NONE;
}

const struct backend x11_backend = {
    .session_type = "x11",
    .state_size = sizeof(struct x11),
    .start = start,
    .stop = stop,
    .descriptor = descriptor,
    .serve = serve,
    .settle = settle,
    .show_display = show_display,
    .resize = resize,
    .move = move,
    .button = button,
    .key = key,
};
