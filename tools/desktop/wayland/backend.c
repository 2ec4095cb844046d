/* The Wayland desktop: a compositor that draws nothing. */
#include "tools/desktop/base/backend.h"

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "core/base/log.h"
#include "tools/desktop/wayland/color_manager.h"
#include "tools/desktop/wayland/globals.h"
#include "tools/desktop/wayland/output.h"
#include "tools/desktop/wayland/seat.h"
#include "tools/desktop/wayland/surface.h"
#include "tools/desktop/wayland/xdg_shell.h"

/* GTK takes a seat only after the compositor and the data device manager. */
static const struct global *const globals[] = {
    &compositor_global,    &subcompositor_global, &data_device_global, &output_global,
    &seat_global,          &xdg_shell_global,     &decoration_global,  &viewporter_global,
    &color_manager_global, &presenter_global,
};

PRINTF_LIKE(1, 0) static void log_message(const char *format, va_list arguments)
{
    char text[256];
    text_vformat(text, sizeof text, format, arguments);
    log_line(LOG_INFO, "compositor: %.*s", SPAN_ARGS(span_trim(span_of(text))));
}

static int refresh(void *state)
{
    struct compositor *compositor = state;
    compositor->refresh_is_due = false;
    surface_answer_frames(compositor);
    return 0;
}

static bool listen_at(struct compositor *compositor, const char *folder, struct error *error)
{
    struct sockaddr_un address = {AF_UNIX};
    text_format(address.sun_path, sizeof address.sun_path, "%s/wayland", folder);
    const int listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (bind(listener, (const struct sockaddr *)&address, sizeof address) == 0 &&
        listen(listener, SOMAXCONN) == 0 &&
        wl_display_add_socket_fd(compositor->server, listener) == 0)
        return backend_set_variable("WAYLAND_DISPLAY", address.sun_path, error);
    error_from_errno(error, "cannot listen at %s", address.sun_path);
    close(listener);
    return false;
}

static bool start(void *state, const struct backend_setup *setup, struct error *error)
{
    struct compositor *compositor = state;
    *compositor = (struct compositor){.server = wl_display_create(),
                                      .display = *setup->display,
                                      .sdr_white = setup->sdr_white,
                                      .has_frame_clock = setup->has_frame_clock,
                                      .identities = 1,
                                      .display_identity = 1,
                                      .keymap = setup->keymap};
    if (!compositor->server)
        return error_from_errno(error, "cannot start the compositor");
    wl_log_set_handler_server(log_message);
    resources_init(&compositor->resources, compositor->server);
    compositor->refresh =
        wl_event_loop_add_timer(wl_display_get_event_loop(compositor->server), refresh, compositor);
    bool ok = compositor->refresh && wl_display_init_shm(compositor->server) == 0;
    for (size_t i = 0; ok && i < COUNT_OF(globals); i++)
        ok = resources_offer(compositor->server, globals[i]);
    if (!ok)
        return error_from_errno(error, "cannot start the compositor");
    unsetenv("DISPLAY");
    return listen_at(compositor, setup->folder, error);
}

static void stop(void *state)
{
    struct compositor *compositor = state;
    if (!compositor->server)
        return;
    wl_display_destroy_clients(compositor->server);
    if (compositor->refresh)
        wl_event_source_remove(compositor->refresh);
    wl_display_destroy(compositor->server);
}

static int descriptor(void *state)
{
    const struct compositor *compositor = state;
    return wl_event_loop_get_fd(wl_display_get_event_loop(compositor->server));
}

static bool serve(void *state)
{
    struct compositor *compositor = state;
    wl_event_loop_dispatch(wl_display_get_event_loop(compositor->server), 0);
    xdg_shell_focus(compositor);
    wl_display_flush_clients(compositor->server);
    return true;
}

static void settle(void *state)
{
    serve(state);
}

static void show_display(void *state, const struct display *display)
{
    struct compositor *compositor = state;
    const bool is_resized =
        !extent_equal(display->modes[0].extent, compositor->display.modes[0].extent);
    compositor->display = *display;
    compositor->display_identity = ++compositor->identities;
    color_manager_announce_output(compositor);
    output_announce(compositor);
    color_manager_announce_preferred(compositor);
    if (is_resized)
        xdg_shell_follow_display(compositor);
}

static struct wl_resource *target(struct compositor *compositor)
{
    struct wl_resource *presenter = compositor->presenter.resource;
    return presenter && surface_of(presenter)->mapping ? presenter : xdg_shell_focus(compositor);
}

static void resize(void *state, uint32_t window, struct extent size)
{
    (void)window;
    if (target(state))
        xdg_shell_resize(target(state), size);
}

static bool move(void *state, uint32_t window, uint32_t x, uint32_t y)
{
    (void)window;
    struct wl_resource *surface = target(state);
    const struct extent size = surface ? surface_of(surface)->current.buffer : (struct extent){0};
    const bool is_inside = x < size.width && y < size.height;
    if (is_inside)
        seat_move(surface, x, y);
    return is_inside;
}

static void button(void *state, bool is_down)
{
    seat_button(state, is_down);
}

static bool key(void *state, uint32_t keycode, bool is_down)
{
    seat_key(state, keycode, is_down);
    return xdg_shell_focus(state) != NULL;
}

const struct backend wayland_backend = {
    .session_type = "wayland",
    .state_size = sizeof(struct compositor),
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
