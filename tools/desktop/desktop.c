#include "tools/desktop/desktop.h"

#include <inttypes.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "core/base/file.h"
#include "core/base/thread.h"
#include "tools/clock/frame_clock.h"
#include "tools/desktop/base/backend.h"
#include "tools/desktop/base/private_folder.h"

struct desktop {
    const struct backend *backend;
    const struct settings *settings;
    struct keymap *keymap;
    struct private_folder folder;
    bool is_runtime_folder;
    char *users_runtime_folder; /* that ours stands in for, or NULL */
    int stop_event;
    pthread_t thread;
    bool has_thread;
    pthread_mutex_t mutex; /* guards the keymap and the backend */
    max_align_t state[];
};

/* Toolkits go by the session's type, and expect a runtime folder. The user's own is hidden where
 * it holds the socket that Wayland's clients try unasked. */
static bool set_session(struct desktop *desktop, struct error *error)
{
    const char *runtime = getenv("XDG_RUNTIME_DIR");
    const bool has_runtime = runtime && file_is_folder(runtime);
    char socket[PATH_MAX];
    text_format(socket, sizeof socket, "%s/wayland-0", has_runtime ? runtime : "");
    desktop->is_runtime_folder = !has_runtime || file_exists(socket);
    if (desktop->is_runtime_folder && runtime && !(desktop->users_runtime_folder = strdup(runtime)))
        return error_no_memory(error);
    unsetenv("WAYLAND_SOCKET");
    return backend_set_variable("XDG_SESSION_TYPE", desktop->backend->session_type, error) &&
           (!desktop->is_runtime_folder ||
            backend_set_variable("XDG_RUNTIME_DIR", desktop->folder.path, error));
}

static void end_session(struct desktop *desktop)
{
    if (desktop->users_runtime_folder)
        setenv("XDG_RUNTIME_DIR", desktop->users_runtime_folder, 1);
    else if (desktop->is_runtime_folder)
        unsetenv("XDG_RUNTIME_DIR");
    free(desktop->users_runtime_folder);
}

/* The `size` setting holds for every display of the run. */
static struct display display_of(const struct settings *settings,
                                 const struct scenario_event *event)
{
    struct display display = event->display;
    if (settings->size.width > 0)
        display_prefer(&display, settings->size);
    return display;
}

static struct extent largest_screen(const struct settings *settings)
{
    struct extent largest = settings->display.modes[0].extent;
    for (size_t i = 0; i < settings->scenario.count; i++) {
        const struct scenario_event *event = &settings->scenario.events[i];
        if (event->action != SCENARIO_DISPLAY)
            continue;
        const struct extent extent = display_of(settings, event).modes[0].extent;
        largest.width = extent.width > largest.width ? extent.width : largest.width;
        largest.height = extent.height > largest.height ? extent.height : largest.height;
    }
    return largest;
}

/* `keymap` is NULL where there is no desktop. */
static bool check_input(const struct scenario *scenario, const struct keymap *keymap,
                        struct error *error)
{
    for (size_t i = 0; i < scenario->count; i++) {
        const struct scenario_event *event = &scenario->events[i];
        struct chord chord;
        if (!scenario_is_input(event))
            continue;
        if (!keymap)
            error_set(error, "input needs a private desktop; add --xvfb or --wayland");
        else if (!event->keys[0] || keymap_read_chord(keymap, event->keys, &chord, error))
            continue;
        return error_context(error, "the scenario's %" PRIu64 ":%s", event->after,
                             scenario_action_names[event->action]);
    }
    return true;
}

static void *serve(void *argument)
{
    struct desktop *desktop = argument;
    struct pollfd waits[] = {{desktop->stop_event, POLLIN, 0}, {-1, POLLIN, 0}};
    while (!waits[0].revents) {
        pthread_mutex_lock(&desktop->mutex);
        const bool is_alive = desktop->backend->serve(desktop->state);
        waits[1].fd = is_alive ? desktop->backend->descriptor(desktop->state) : -1;
        pthread_mutex_unlock(&desktop->mutex);
        poll(waits, COUNT_OF(waits), -1);
    }
    return NULL;
}

static bool launch(struct desktop *desktop, struct error *error)
{
    const struct settings *settings = desktop->settings;
    const struct backend_setup setup = {desktop->folder.path,     &settings->display,
                                        largest_screen(settings), settings->sdr_white,
                                        settings->clock > 0,      desktop->keymap};
    if (!private_folder_make(&desktop->folder, error) || !set_session(desktop, error) ||
        !desktop->backend->start(desktop->state, &setup, error))
        return false;
    desktop->stop_event = eventfd(0, EFD_CLOEXEC);
    desktop->has_thread =
        desktop->stop_event >= 0 && thread_start(&desktop->thread, "desktop", serve, desktop);
    return desktop->has_thread || error_set(error, "cannot start the desktop's thread");
}

bool desktop_start(enum desktop_kind kind, const struct settings *settings,
                   struct desktop **desktop, struct error *error)
{
    *desktop = NULL;
    if (kind == DESKTOP_NONE)
        return check_input(&settings->scenario, NULL, error);
    const struct backend *backend = kind == DESKTOP_X11 ? &x11_backend : &wayland_backend;
    struct desktop *made = calloc(1, sizeof *made + backend->state_size);
    if (!made)
        return error_no_memory(error);
    *desktop = made;
    made->backend = backend;
    made->settings = settings;
    made->stop_event = -1;
    pthread_mutex_init(&made->mutex, NULL);
    made->keymap = keymap_create(error);
    return made->keymap && check_input(&settings->scenario, made->keymap, error) &&
           launch(made, error);
}

void desktop_stop(struct desktop *desktop)
{
    if (!desktop)
        return;
    if (desktop->has_thread) {
        eventfd_write(desktop->stop_event, 1);
        pthread_join(desktop->thread, NULL);
    }
    if (desktop->stop_event >= 0)
        close(desktop->stop_event);
    desktop->backend->stop(desktop->state);
    end_session(desktop);
    private_folder_remove(&desktop->folder);
    keymap_destroy(desktop->keymap);
    pthread_mutex_destroy(&desktop->mutex);
    free(desktop);
}

/* Keys go down in the order written, and up in the reverse. */
static bool move_keys(struct desktop *desktop, const char *keys, bool is_down)
{
    struct chord chord;
    struct error checked_at_start;
    bool arrived = keymap_read_chord(desktop->keymap, keys, &chord, &checked_at_start);
    for (uint32_t i = 0; i < chord.count; i++) {
        const uint32_t code = chord.codes[is_down ? i : chord.count - 1 - i];
        if (keymap_move_key(desktop->keymap, code, is_down))
            arrived &= desktop->backend->key(desktop->state, code, is_down);
    }
    return arrived;
}

static bool give_input(struct desktop *desktop, const struct scenario_event *event, uint32_t window)
{
    const struct backend *backend = desktop->backend;
    if (event->action == SCENARIO_KEY) {
        const bool arrived = move_keys(desktop, event->keys, true);
        move_keys(desktop, event->keys, false);
        return arrived;
    }
    if (event->action == SCENARIO_KEY_DOWN || event->action == SCENARIO_KEY_UP)
        return move_keys(desktop, event->keys, event->action == SCENARIO_KEY_DOWN);
    if (!backend->move(desktop->state, window, event->x, event->y))
        return false;
    if (event->action == SCENARIO_CLICK) {
        backend->button(desktop->state, true);
        backend->button(desktop->state, false);
    }
    return true;
}

void desktop_apply(struct desktop *desktop, const struct scenario_event *event, uint32_t window)
{
    if (!desktop)
        return;
    const struct backend *backend = desktop->backend;
    pthread_mutex_lock(&desktop->mutex);
    backend->settle(desktop->state);
    frame_clock_note_event();
    if (event->action == SCENARIO_DISPLAY) {
        const struct display display = display_of(desktop->settings, event);
        backend->show_display(desktop->state, &display);
    } else if (event->action == SCENARIO_RESIZE) {
        backend->resize(desktop->state, window, event->extent);
    } else if (scenario_is_input(event) && !give_input(desktop, event, window)) {
        log_line(LOG_WARN, "the scenario's %" PRIu64 ":%s is lost: no window is there to take it",
                 event->after, scenario_action_names[event->action]);
    }
    backend->settle(desktop->state);
    pthread_mutex_unlock(&desktop->mutex);
}

void desktop_settle(struct desktop *desktop)
{
    if (!desktop)
        return;
    pthread_mutex_lock(&desktop->mutex);
    desktop->backend->settle(desktop->state);
    pthread_mutex_unlock(&desktop->mutex);
}
