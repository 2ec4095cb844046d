#include "tools/desktop/x11/screen.h"

#include <stdlib.h>
#include <string.h>

static const char *const atom_names[ATOM_COUNT] = {
    [ATOM_EDID] = "EDID",
    [ATOM_UTF8_STRING] = "UTF8_STRING",
    [ATOM_WM_S0] = "WM_S0",
    [ATOM_WM_STATE] = "WM_STATE",
    [ATOM_WM_PROTOCOLS] = "WM_PROTOCOLS",
    [ATOM_WM_TAKE_FOCUS] = "WM_TAKE_FOCUS",
    [ATOM_SUPPORTED] = "_NET_SUPPORTED",
    [ATOM_SUPPORTING_WM_CHECK] = "_NET_SUPPORTING_WM_CHECK",
    [ATOM_NAME] = "_NET_WM_NAME",
    [ATOM_CLIENT_LIST] = "_NET_CLIENT_LIST",
    [ATOM_ACTIVE_WINDOW] = "_NET_ACTIVE_WINDOW",
    [ATOM_NUMBER_OF_DESKTOPS] = "_NET_NUMBER_OF_DESKTOPS",
    [ATOM_CURRENT_DESKTOP] = "_NET_CURRENT_DESKTOP",
    [ATOM_WORKAREA] = "_NET_WORKAREA",
    [ATOM_FRAME_EXTENTS] = "_NET_FRAME_EXTENTS",
    [ATOM_REQUEST_FRAME_EXTENTS] = "_NET_REQUEST_FRAME_EXTENTS",
    [ATOM_STATE] = "_NET_WM_STATE",
    [ATOM_FULLSCREEN] = "_NET_WM_STATE_FULLSCREEN",
    [ATOM_MAXIMIZED_HORIZONTALLY] = "_NET_WM_STATE_MAXIMIZED_HORZ",
    [ATOM_MAXIMIZED_VERTICALLY] = "_NET_WM_STATE_MAXIMIZED_VERT",
};

void screen_init(struct screen *screen, xcb_connection_t *connection)
{
    *screen =
        (struct screen){connection, xcb_setup_roots_iterator(xcb_get_setup(connection)).data->root};
    for (size_t i = 0; i < ATOM_COUNT; i++) {
        xcb_intern_atom_reply_t *reply = xcb_intern_atom_reply(
            connection,
            xcb_intern_atom(connection, false, (uint16_t)strlen(atom_names[i]), atom_names[i]),
            NULL);
        screen->atoms[i] = reply ? reply->atom : XCB_ATOM_NONE;
        free(reply);
    }
}

void screen_wait(const struct screen *screen)
{
    free(xcb_get_input_focus_reply(screen->connection, xcb_get_input_focus(screen->connection),
                                   NULL));
}

struct place screen_measure(const struct screen *screen, xcb_window_t window)
{
    xcb_get_geometry_reply_t *reply = xcb_get_geometry_reply(
        screen->connection, xcb_get_geometry(screen->connection, window), NULL);
    struct place place = {0};
    if (reply)
        place =
            (struct place){reply->x, reply->y, reply->width, reply->height, reply->border_width};
    free(reply);
    return place;
}

void screen_write(const struct screen *screen, xcb_window_t window, enum atom property,
                  xcb_atom_t type, const uint32_t *values, size_t count)
{
    xcb_change_property(screen->connection, XCB_PROP_MODE_REPLACE, window, screen->atoms[property],
                        type, 32, (uint32_t)count, values);
}

size_t screen_read(const struct screen *screen, xcb_window_t window, xcb_atom_t property,
                   uint32_t *values, size_t limit)
{
    xcb_get_property_reply_t *reply =
        xcb_get_property_reply(screen->connection,
                               xcb_get_property(screen->connection, false, window, property,
                                                XCB_GET_PROPERTY_TYPE_ANY, 0, (uint32_t)limit),
                               NULL);
    const size_t count = reply && reply->format == 32 ? reply->value_len : 0;
    if (count > 0)
        memcpy(values, xcb_get_property_value(reply), count * sizeof *values);
    free(reply);
    return count;
}

bool screen_lists(const struct screen *screen, xcb_window_t window, enum atom property,
                  enum atom wanted)
{
    uint32_t atoms[32];
    const size_t count =
        screen_read(screen, window, screen->atoms[property], atoms, COUNT_OF(atoms));
    for (size_t i = 0; i < count; i++)
        if (atoms[i] == screen->atoms[wanted])
            return true;
    return false;
}
