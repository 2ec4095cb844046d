/* Statements that speak X11, each about the window that was made last. Events are printed one to a
 * line, such as "configure X Y WIDTH HEIGHT" or "key-press CODE MODIFIERS TIME".
 *
 *   x11 X Y WIDTH HEIGHT [STATE]     maps a window, on which the current one is to be
 *   x11-state 0|1|2 STATE [STATE]    removes, adds or toggles, such as _NET_WM_STATE_FULLSCREEN
 *   x11-resize WIDTH HEIGHT
 *   x11-close
 *   x11-read                         prints the events that have arrived, and asks for nothing
 *   x11-await EVENT                  waits until one of that name comes */
#include <string.h>
#include <xcb/xcb.h>

#include "tests/client/client.h"

#include <vulkan/vulkan_xcb.h>

static xcb_connection_t *connection;
static xcb_window_t root, window;

static xcb_atom_t atom(const char *name)
{
    if (!name)
        return XCB_NONE;
    xcb_intern_atom_reply_t *reply = xcb_intern_atom_reply(
        connection, xcb_intern_atom(connection, false, (uint16_t)strlen(name), name), NULL);
    if (!reply)
        FAIL("the X server is gone");
    const xcb_atom_t found = reply->atom;
    free(reply);
    return found;
}

static VkResult create_surface(VkSurfaceKHR *surface)
{
    const VkXcbSurfaceCreateInfoKHR info = {VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR,
                                            .connection = connection, .window = window};
    return vkCreateXcbSurfaceKHR(gpu.instance, &info, NULL, surface);
}

static void open_window(char **words)
{
    const uint32_t events = XCB_EVENT_MASK_KEY_PRESS | XCB_EVENT_MASK_KEY_RELEASE |
                            XCB_EVENT_MASK_BUTTON_PRESS | XCB_EVENT_MASK_BUTTON_RELEASE |
                            XCB_EVENT_MASK_POINTER_MOTION | XCB_EVENT_MASK_STRUCTURE_NOTIFY |
                            XCB_EVENT_MASK_FOCUS_CHANGE;
    if (!connection && xcb_connection_has_error(connection = xcb_connect(NULL, NULL)))
        FAIL("cannot connect to an X server");
    root = xcb_setup_roots_iterator(xcb_get_setup(connection)).data->root;
    window = xcb_generate_id(connection);
    xcb_create_window(connection, 0, window, root, (int16_t)number(words[0]),
                      (int16_t)number(words[1]), (uint16_t)number(words[2]),
                      (uint16_t)number(words[3]), 0, XCB_WINDOW_CLASS_INPUT_OUTPUT, 0,
                      XCB_CW_EVENT_MASK, &events);
    if (words[4])
        xcb_change_property(connection, XCB_PROP_MODE_REPLACE, window, atom("_NET_WM_STATE"),
                            XCB_ATOM_ATOM, 32, 1, &(xcb_atom_t){atom(words[4])});
    xcb_map_window(connection, window);
    gpu.create_surface = create_surface;
}

static void change_state(char **words)
{
    const xcb_client_message_event_t message = {
        XCB_CLIENT_MESSAGE, 32, .window = window, .type = atom("_NET_WM_STATE"),
        .data.data32 = {(uint32_t)number(words[0]), atom(words[1]), atom(words[2])}};
    xcb_send_event(connection, false, root,
                   XCB_EVENT_MASK_SUBSTRUCTURE_REDIRECT | XCB_EVENT_MASK_SUBSTRUCTURE_NOTIFY,
                   (const char *)&message);
}

/* Frees the event, and returns its name. One that the window manager made up has none. */
static const char *print_event(xcb_generic_event_t *event)
{
    static const char *const names[256] = {[XCB_KEY_PRESS] = "key-press",
                                           [XCB_KEY_RELEASE] = "key-release",
                                           [XCB_BUTTON_PRESS] = "button-press",
                                           [XCB_BUTTON_RELEASE] = "button-release",
                                           [XCB_MOTION_NOTIFY] = "motion",
                                           [XCB_FOCUS_IN] = "focus",
                                           [XCB_MAP_NOTIFY] = "map",
                                           [XCB_REPARENT_NOTIFY] = "reparent",
                                           [XCB_CONFIGURE_NOTIFY] = "configure"};
    const uint8_t type = event->response_type;
    const char *name = names[type];
    const xcb_key_press_event_t *input = (const void *)event;
    const xcb_configure_notify_event_t *place = (const void *)event;
    const xcb_focus_in_event_t *focus = (const void *)event;
    if (type == XCB_KEY_PRESS || type == XCB_KEY_RELEASE)
        printf("%s %u %u %u\n", name, input->detail, input->state, input->time);
    else if (type >= XCB_BUTTON_PRESS && type <= XCB_MOTION_NOTIFY)
        printf("%s %u %d %d\n", name, input->detail, input->event_x, input->event_y);
    else if (type == XCB_CONFIGURE_NOTIFY)
        printf("%s %d %d %u %u\n", name, place->x, place->y, place->width, place->height);
    else if (type == XCB_FOCUS_IN)
        printf("%s %s\n", name, focus->event == window ? "last" : "earlier");
    else if (name)
        puts(name);
    free(event);
    return name ? name : "";
}

static void await(const char *name)
{
    xcb_generic_event_t *event = NULL;
    do {
        if (!(event = xcb_wait_for_event(connection)))
            FAIL("the connection broke before %s", name);
    } while (strcmp(print_event(event), name) != 0);
}

bool x11_statement(char **words)
{
    if (strcmp(words[0], "x11") == 0) {
        open_window(words + 1);
    } else if (strcmp(words[0], "x11-state") == 0) {
        change_state(words + 1);
    } else if (strcmp(words[0], "x11-resize") == 0) {
        xcb_configure_window(connection, window, XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT,
                             (uint32_t[]){(uint32_t)number(words[1]), (uint32_t)number(words[2])});
    } else if (strcmp(words[0], "x11-close") == 0) {
        xcb_destroy_window(connection, window);
    } else if (strcmp(words[0], "x11-read") == 0) {
        for (xcb_generic_event_t *event; (event = xcb_poll_for_event(connection));)
            print_event(event);
    } else if (strcmp(words[0], "x11-await") == 0 && words[1]) {
        await(words[1]);
    } else {
        return false;
    }
    xcb_flush(connection);
    return true;
}
