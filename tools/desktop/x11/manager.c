/* By the ICCCM and the Extended Window Manager Hints. A window may vanish at any moment, so errors
 * are ignored and every reply may be missing. */
#include "tools/desktop/x11/manager.h"

#include <stdlib.h>
#include <string.h>

/* A bit for each atom from ATOM_FULLSCREEN on. */
enum { FULLSCREEN = 1, WIDE = 2, TALL = 4, STATE_COUNT = ATOM_COUNT - ATOM_FULLSCREEN };
enum { ICCCM_WITHDRAWN, ICCCM_NORMAL };
enum { STATE_REMOVE, STATE_ADD, STATE_TOGGLE };
/* The server takes every event as this many bytes. */
enum { EVENT_SIZE = 32 };

struct client {
    xcb_window_t window;
    uint32_t states;
    struct place asked; /* where it is while it has no state */
};

static struct client *clients(const struct manager *manager, size_t *count)
{
    *count = manager->clients.size / sizeof(struct client);
    return (struct client *)(void *)manager->clients.data;
}

static struct client *find(const struct manager *manager, xcb_window_t window)
{
    size_t count = 0;
    struct client *all = clients(manager, &count);
    for (size_t i = 0; i < count; i++)
        if (all[i].window == window)
            return &all[i];
    return NULL;
}

static void forget(struct manager *manager, struct client *client)
{
    const uint8_t *end = manager->clients.data + manager->clients.size;
    memmove(client, client + 1, (size_t)(end - (const uint8_t *)(client + 1)));
    manager->clients.size -= sizeof *client;
}

static bool measure(const struct manager *manager, xcb_window_t window, struct place *place)
{
    *place = screen_measure(manager->screen, window);
    return place->width > 0;
}

static void send_event(const struct manager *manager, xcb_window_t window, uint32_t mask,
                       const void *event, size_t size)
{
    char bytes[EVENT_SIZE] = {0};
    memcpy(bytes, event, size);
    xcb_send_event(manager->screen->connection, false, window, mask, bytes);
}

/* Clients wait for the answer to a request even if it changes nothing (ICCCM 4.1.5). */
static void arrange(const struct manager *manager, const struct client *client)
{
    struct place place = client->asked;
    if (client->states & (FULLSCREEN | WIDE))
        place = (struct place){0, place.y, manager->screen_size.width, place.height, 0};
    if (client->states & (FULLSCREEN | TALL))
        place = (struct place){place.x, 0, place.width, manager->screen_size.height, 0};
    xcb_configure_window(manager->screen->connection, client->window,
                         XCB_CONFIG_WINDOW_X | XCB_CONFIG_WINDOW_Y | XCB_CONFIG_WINDOW_WIDTH |
                             XCB_CONFIG_WINDOW_HEIGHT | XCB_CONFIG_WINDOW_BORDER_WIDTH,
                         &place);
    const xcb_configure_notify_event_t notice = {
        .response_type = XCB_CONFIGURE_NOTIFY,
        .event = client->window,
        .window = client->window,
        .x = (int16_t)place.x,
        .y = (int16_t)place.y,
        .width = (uint16_t)place.width,
        .height = (uint16_t)place.height,
        .border_width = (uint16_t)place.border,
    };
    send_event(manager, client->window, XCB_EVENT_MASK_STRUCTURE_NOTIFY, &notice, sizeof notice);
}

static void set_states(const struct manager *manager, struct client *client, uint32_t states)
{
    uint32_t atoms[STATE_COUNT];
    size_t count = 0;
    for (uint32_t i = 0; i < STATE_COUNT; i++)
        if (states >> i & 1)
            atoms[count++] = manager->screen->atoms[ATOM_FULLSCREEN + i];
    client->states = states;
    screen_write(manager->screen, client->window, ATOM_STATE, XCB_ATOM_ATOM, atoms, count);
    arrange(manager, client);
}

/* The first two fields of WM_HINTS are flags and, with bit 0 of those, whether it takes input. */
static bool wants_focus(const struct screen *screen, xcb_window_t window)
{
    uint32_t hints[2];
    return screen_read(screen, window, XCB_ATOM_WM_HINTS, hints, 2) < 2 || !(hints[0] & 1) ||
           hints[1] || screen_lists(screen, window, ATOM_WM_PROTOCOLS, ATOM_WM_TAKE_FOCUS);
}

static void give_focus(struct manager *manager, xcb_window_t window)
{
    const struct screen *screen = manager->screen;
    manager->focus = window;
    xcb_set_input_focus(screen->connection, XCB_INPUT_FOCUS_POINTER_ROOT,
                        window ? window : XCB_INPUT_FOCUS_POINTER_ROOT, XCB_CURRENT_TIME);
    screen_write(screen, screen->root, ATOM_ACTIVE_WINDOW, XCB_ATOM_WINDOW, &window, 1);
    if (!window || !screen_lists(screen, window, ATOM_WM_PROTOCOLS, ATOM_WM_TAKE_FOCUS))
        return;
    const xcb_client_message_event_t offer = {
        .response_type = XCB_CLIENT_MESSAGE,
        .format = 32,
        .window = window,
        .type = screen->atoms[ATOM_WM_PROTOCOLS],
        .data.data32 = {screen->atoms[ATOM_WM_TAKE_FOCUS], XCB_CURRENT_TIME},
    };
    send_event(manager, window, XCB_EVENT_MASK_NO_EVENT, &offer, sizeof offer);
}

/* Lists the clients, and gives the focus to the last that wants it. */
static void publish(struct manager *manager)
{
    const struct screen *screen = manager->screen;
    size_t count = 0;
    const struct client *all = clients(manager, &count);
    struct buffer windows = {0};
    for (size_t i = 0; i < count; i++)
        buffer_append(&windows, &all[i].window, sizeof all[i].window);
    screen_write(screen, screen->root, ATOM_CLIENT_LIST, XCB_ATOM_WINDOW,
                 (const void *)windows.data, windows.size / sizeof(xcb_window_t));
    buffer_finish(&windows);
    while (count > 0 && !wants_focus(screen, all[count - 1].window))
        count--;
    const xcb_window_t newest = count > 0 ? all[count - 1].window : XCB_NONE;
    if (newest != manager->focus)
        give_focus(manager, newest);
}

static void activate(struct manager *manager, struct client client)
{
    if (find(manager, client.window))
        forget(manager, find(manager, client.window));
    buffer_append(&manager->clients, &client, sizeof client);
    xcb_configure_window(manager->screen->connection, client.window, XCB_CONFIG_WINDOW_STACK_MODE,
                         &(uint32_t){XCB_STACK_MODE_ABOVE});
    publish(manager);
}

static void state_frame_extents(const struct screen *screen, xcb_window_t window)
{
    screen_write(screen, window, ATOM_FRAME_EXTENTS, XCB_ATOM_CARDINAL, (uint32_t[4]){0}, 4);
}

static void state_icccm(const struct screen *screen, xcb_window_t window, uint32_t state)
{
    screen_write(screen, window, ATOM_WM_STATE, screen->atoms[ATOM_WM_STATE],
                 (uint32_t[]){state, XCB_NONE}, 2);
}

/* Under the grab, a window gets its size, its place on the screen and the focus in one step. */
static void on_map_request(struct manager *manager, xcb_window_t window)
{
    const struct screen *screen = manager->screen;
    struct client client = {window};
    xcb_grab_server(screen->connection);
    if (!find(manager, window) && measure(manager, window, &client.asked)) {
        uint32_t states = 0;
        for (uint32_t i = 0; i < STATE_COUNT; i++)
            if (screen_lists(screen, window, ATOM_STATE, ATOM_FULLSCREEN + i))
                states |= 1U << i;
        state_frame_extents(screen, window);
        set_states(manager, &client, states);
        state_icccm(screen, window, ICCCM_NORMAL);
        xcb_map_window(screen->connection, window);
        activate(manager, client);
    }
    xcb_ungrab_server(screen->connection);
}

static void on_unmap(struct manager *manager, const xcb_unmap_notify_event_t *event)
{
    const struct screen *screen = manager->screen;
    struct client *client = find(manager, event->window);
    if (!client)
        return;
    forget(manager, client);
    state_icccm(screen, event->window, ICCCM_WITHDRAWN);
    publish(manager);
}

static void on_configure_request(struct manager *manager,
                                 const xcb_configure_request_event_t *event)
{
    struct client unmapped = {event->window};
    struct client *known = find(manager, event->window);
    struct client *client = known ? known : &unmapped;
    const uint16_t mask = event->value_mask;
    if (!known && !measure(manager, event->window, &unmapped.asked))
        return;
    struct place *asked = &client->asked;
    asked->x = mask & XCB_CONFIG_WINDOW_X ? event->x : asked->x;
    asked->y = mask & XCB_CONFIG_WINDOW_Y ? event->y : asked->y;
    asked->width = mask & XCB_CONFIG_WINDOW_WIDTH ? event->width : asked->width;
    asked->height = mask & XCB_CONFIG_WINDOW_HEIGHT ? event->height : asked->height;
    asked->border = mask & XCB_CONFIG_WINDOW_BORDER_WIDTH ? event->border_width : asked->border;
    if (mask & XCB_CONFIG_WINDOW_STACK_MODE) {
        const uint32_t order[] = {event->sibling, event->stack_mode};
        xcb_configure_window(manager->screen->connection, event->window,
                             mask & (XCB_CONFIG_WINDOW_SIBLING | XCB_CONFIG_WINDOW_STACK_MODE),
                             mask & XCB_CONFIG_WINDOW_SIBLING ? order : order + 1);
    }
    arrange(manager, client);
}

static void on_message(struct manager *manager, const xcb_client_message_event_t *event)
{
    const xcb_atom_t *atoms = manager->screen->atoms;
    const uint32_t *data = event->data.data32;
    struct client *client = find(manager, event->window);
    if (event->type == atoms[ATOM_REQUEST_FRAME_EXTENTS]) {
        state_frame_extents(manager->screen, event->window);
    } else if (client && event->type == atoms[ATOM_ACTIVE_WINDOW]) {
        manager->focus = XCB_NONE; /* a client may have moved it since */
        activate(manager, *client);
    } else if (client && event->type == atoms[ATOM_STATE]) {
        uint32_t named = 0;
        for (uint32_t i = 0; i < STATE_COUNT; i++)
            if (data[1] == atoms[ATOM_FULLSCREEN + i] || data[2] == atoms[ATOM_FULLSCREEN + i])
                named |= 1U << i;
        const uint32_t wanted = data[0] == STATE_ADD      ? named
                                : data[0] == STATE_TOGGLE ? named & ~client->states
                                                          : 0;
        set_states(manager, client, (client->states & ~named) | wanted);
    }
}

static void follow_screen(struct manager *manager, struct extent size)
{
    const struct screen *screen = manager->screen;
    size_t count = 0;
    const struct client *all = clients(manager, &count);
    manager->screen_size = size;
    screen_write(screen, screen->root, ATOM_WORKAREA, XCB_ATOM_CARDINAL,
                 (uint32_t[]){0, 0, size.width, size.height}, 4);
    for (size_t i = 0; i < count; i++)
        if (all[i].states != 0)
            arrange(manager, &all[i]);
}

/* By now the screen may have its next size, which spares the windows one step. */
static void on_configure(struct manager *manager, const xcb_configure_notify_event_t *event)
{
    struct place root;
    if (event->window == manager->screen->root && measure(manager, event->window, &root) &&
        !extent_equal(manager->screen_size, (struct extent){root.width, root.height}))
        follow_screen(manager, (struct extent){root.width, root.height});
}

void manager_handle(struct manager *manager, const xcb_generic_event_t *event)
{
    const void *body = event;
    /* The top bit marks an event that a client sent. */
    switch (event->response_type & 0x7F) {
    case XCB_MAP_REQUEST:
        on_map_request(manager, ((const xcb_map_request_event_t *)body)->window);
        break;
    case XCB_UNMAP_NOTIFY:
        on_unmap(manager, body);
        break;
    case XCB_CONFIGURE_REQUEST:
        on_configure_request(manager, body);
        break;
    case XCB_CONFIGURE_NOTIFY:
        on_configure(manager, body);
        break;
    case XCB_CLIENT_MESSAGE:
        on_message(manager, body);
        break;
    default:
        break;
    }
}

static struct client *client_around(const struct manager *manager, xcb_window_t window)
{
    xcb_connection_t *connection = manager->screen->connection;
    while (window && !find(manager, window)) {
        xcb_query_tree_reply_t *tree =
            xcb_query_tree_reply(connection, xcb_query_tree(connection, window), NULL);
        window = tree ? tree->parent : XCB_NONE;
        free(tree);
    }
    return find(manager, window);
}

void manager_resize(struct manager *manager, xcb_window_t window, struct extent size)
{
    struct client *client = client_around(manager, window);
    struct place part;
    if (!client || !measure(manager, window, &part) ||
        !measure(manager, client->window, &client->asked))
        return;
    struct place *whole = &client->asked;
    whole->width = size.width + (whole->width > part.width ? whole->width - part.width : 0);
    whole->height = size.height + (whole->height > part.height ? whole->height - part.height : 0);
    set_states(manager, client, 0);
}

void manager_init(struct manager *manager, const struct screen *screen, struct extent screen_size)
{
    static const char name[] = "hdrsink";
    xcb_connection_t *connection = screen->connection;
    const xcb_window_t sign = xcb_generate_id(connection);
    *manager = (struct manager){screen};
    xcb_change_window_attributes(connection, screen->root, XCB_CW_EVENT_MASK,
                                 &(uint32_t){XCB_EVENT_MASK_SUBSTRUCTURE_REDIRECT |
                                             XCB_EVENT_MASK_SUBSTRUCTURE_NOTIFY |
                                             XCB_EVENT_MASK_STRUCTURE_NOTIFY});
    xcb_create_window(connection, 0, sign, screen->root, -1, -1, 1, 1, 0,
                      XCB_WINDOW_CLASS_INPUT_ONLY, XCB_COPY_FROM_PARENT, 0, NULL);
    xcb_change_property(connection, XCB_PROP_MODE_REPLACE, sign, screen->atoms[ATOM_NAME],
                        screen->atoms[ATOM_UTF8_STRING], 8, sizeof name - 1, name);
    xcb_set_selection_owner(connection, sign, screen->atoms[ATOM_WM_S0], XCB_CURRENT_TIME);
    screen_write(screen, sign, ATOM_SUPPORTING_WM_CHECK, XCB_ATOM_WINDOW, &sign, 1);
    screen_write(screen, screen->root, ATOM_SUPPORTING_WM_CHECK, XCB_ATOM_WINDOW, &sign, 1);
    screen_write(screen, screen->root, ATOM_SUPPORTED, XCB_ATOM_ATOM,
                 &screen->atoms[ATOM_SUPPORTED], ATOM_COUNT - ATOM_SUPPORTED);
    screen_write(screen, screen->root, ATOM_NUMBER_OF_DESKTOPS, XCB_ATOM_CARDINAL, &(uint32_t){1},
                 1);
    screen_write(screen, screen->root, ATOM_CURRENT_DESKTOP, XCB_ATOM_CARDINAL, &(uint32_t){0}, 1);
    follow_screen(manager, screen_size);
    give_focus(manager, XCB_NONE);
}

void manager_finish(struct manager *manager)
{
    buffer_finish(&manager->clients);
}
