#include "tools/desktop/wayland/seat.h"

#include <linux/input-event-codes.h>

#include "tools/desktop/base/backend.h"
#include "tools/desktop/wayland/surface.h"

/* Wayland sends the kernel's codes, which are XKB's less this. */
enum { KEYCODE_OFFSET = 8 };

static const struct resource_kind keyboard_kind = {&wl_keyboard_interface};
static const struct resource_kind pointer_kind = {&wl_pointer_interface};

static bool listens_to(struct wl_resource *device, struct wl_resource *surface)
{
    return surface && resource_shares_client(device, surface);
}

static void send_modifiers(struct wl_resource *keyboard)
{
    const struct keymap_modifiers now = keymap_modifiers(compositor_of(keyboard)->keymap);
    wl_keyboard_send_modifiers(keyboard, compositor_serial(keyboard), now.held, now.latched,
                               now.locked, 0);
}

static void enter_keyboard(struct wl_resource *keyboard, struct wl_resource *surface)
{
    uint32_t codes[KEYMAP_CODE_LIMIT];
    struct wl_array held = {.data = codes};
    for (uint32_t code = KEYCODE_OFFSET; code < KEYMAP_CODE_LIMIT; code++) {
        if (keymap_is_down(compositor_of(keyboard)->keymap, code)) {
            codes[held.size / sizeof *codes] = code - KEYCODE_OFFSET;
            held.size += sizeof *codes;
        }
    }
    wl_keyboard_send_enter(keyboard, compositor_serial(keyboard), surface, &held);
    send_modifiers(keyboard);
}

void seat_focus_keyboard(struct compositor *compositor, struct wl_resource *surface)
{
    struct wl_resource *before = compositor->keyboard_focus.resource;
    if (surface == before)
        return;
    reference_set(&compositor->keyboard_focus, surface);
    FOR_EACH_RESOURCE (keyboard, &compositor->resources, &keyboard_kind) {
        if (listens_to(keyboard, before))
            wl_keyboard_send_leave(keyboard, compositor_serial(keyboard), before);
        if (listens_to(keyboard, surface))
            enter_keyboard(keyboard, surface);
    }
}

void seat_key(struct compositor *compositor, uint32_t keycode, bool is_down)
{
    FOR_EACH_RESOURCE (keyboard, &compositor->resources, &keyboard_kind) {
        if (!listens_to(keyboard, compositor->keyboard_focus.resource))
            continue;
        wl_keyboard_send_key(
            keyboard, compositor_serial(keyboard), backend_milliseconds(), keycode - KEYCODE_OFFSET,
            is_down ? WL_KEYBOARD_KEY_STATE_PRESSED : WL_KEYBOARD_KEY_STATE_RELEASED);
        send_modifiers(keyboard);
    }
}

static void end_pointer_frame(struct wl_resource *pointer)
{
    if (wl_resource_get_version(pointer) >= WL_POINTER_FRAME_SINCE_VERSION)
        wl_pointer_send_frame(pointer);
}

static void move_on(struct wl_resource *surface, wl_fixed_t x, wl_fixed_t y)
{
    struct compositor *compositor = compositor_of(surface);
    struct wl_resource *before = compositor->pointer_focus.resource;
    reference_set(&compositor->pointer_focus, surface);
    FOR_EACH_RESOURCE (pointer, &compositor->resources, &pointer_kind) {
        if (before != surface && listens_to(pointer, before)) {
            wl_pointer_send_leave(pointer, compositor_serial(pointer), before);
            end_pointer_frame(pointer);
        }
        if (!listens_to(pointer, surface))
            continue;
        if (before != surface) {
            wl_pointer_send_enter(pointer, compositor_serial(pointer), surface, x, y);
            end_pointer_frame(pointer);
        }
        wl_pointer_send_motion(pointer, backend_milliseconds(), x, y);
        end_pointer_frame(pointer);
    }
}

void seat_move(struct wl_resource *surface, uint32_t x, uint32_t y)
{
    const struct surface *state = surface_of(surface);
    const struct extent buffer = state->current.buffer;
    const struct extent size = surface_size(state);
    double at_x = (double)x * size.width / buffer.width;
    double at_y = (double)y * size.height / buffer.height;
    while (state->current.ignores_pointer && state->parent.resource) {
        at_x += state->x;
        at_y += state->y;
        surface = state->parent.resource;
        state = surface_of(surface);
    }
    move_on(surface, wl_fixed_from_double(at_x), wl_fixed_from_double(at_y));
}

void seat_button(struct compositor *compositor, bool is_down)
{
    FOR_EACH_RESOURCE (pointer, &compositor->resources, &pointer_kind) {
        if (!listens_to(pointer, compositor->pointer_focus.resource))
            continue;
        wl_pointer_send_button(
            pointer, compositor_serial(pointer), backend_milliseconds(), BTN_LEFT,
            is_down ? WL_POINTER_BUTTON_STATE_PRESSED : WL_POINTER_BUTTON_STATE_RELEASED);
        end_pointer_frame(pointer);
    }
}

static void get_pointer(struct wl_resource *seat, const union wl_argument *arguments)
{
    resource_create(seat, &pointer_kind, arguments[0].n, NULL);
}

static void get_keyboard(struct wl_resource *seat, const union wl_argument *arguments)
{
    const struct compositor *compositor = compositor_of(seat);
    struct wl_resource *keyboard = resource_create(seat, &keyboard_kind, arguments[0].n, NULL);
    if (!keyboard)
        return;
    uint32_t size = 0;
    const int file = keymap_file(compositor->keymap, &size);
    wl_keyboard_send_keymap(keyboard, WL_KEYBOARD_KEYMAP_FORMAT_XKB_V1, file, size);
    /* A held key does not repeat, since clients would time that themselves. */
    if (wl_resource_get_version(keyboard) >= WL_KEYBOARD_REPEAT_INFO_SINCE_VERSION)
        wl_keyboard_send_repeat_info(keyboard, 0, 0);
    if (listens_to(keyboard, compositor->keyboard_focus.resource))
        enter_keyboard(keyboard, compositor->keyboard_focus.resource);
}

static void get_touch(struct wl_resource *seat, const union wl_argument *arguments)
{
    (void)arguments;
    wl_resource_post_error(seat, WL_SEAT_ERROR_MISSING_CAPABILITY, "the seat has no touch screen");
}

static void greet(struct wl_resource *seat)
{
    if (wl_resource_get_version(seat) >= WL_SEAT_NAME_SINCE_VERSION)
        wl_seat_send_name(seat, "seat0");
    wl_seat_send_capabilities(seat, WL_SEAT_CAPABILITY_POINTER | WL_SEAT_CAPABILITY_KEYBOARD);
}

static const struct request seat_requests[] = {
    {"get_pointer", get_pointer},
    {"get_keyboard", get_keyboard},
    {"get_touch", get_touch},
    {0},
};

const struct global seat_global = {{&wl_seat_interface, seat_requests}, 7, greet};
