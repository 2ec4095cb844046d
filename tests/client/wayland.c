/* Statements that speak Wayland. Objects have the names that the script gives them, and a global
 * has its interface's. Each event is printed as "OBJECT.EVENT ARGUMENT...".
 *
 *   wayland                          connects once, and binds every global that it knows
 *   wl OBJECT REQUEST [ARGUMENT...]  "-" is the null object, and "^" the last configure's serial
 *   wl-window SURFACE                the current window is to be on that wl_surface
 *   wl-read                          prints the events that have arrived, and asks for nothing
 *   wl-poll                          waits until the socket is readable, and does nothing else
 *   wl-sync                          a round trip; a protocol error is printed, and is the end
 *   wl-await OBJECT.EVENT            waits until that comes */
#include <poll.h>
#include <string.h>
#include <unistd.h>
#include <wayland-client.h>

#include "tests/client/client.h"
#include "tools/desktop/wayland/color_protocol.h"

#include <vulkan/vulkan_wayland.h>

enum { OBJECT_LIMIT = 256, ARGUMENT_LIMIT = 8 };

extern const struct wl_interface xdg_wm_base_interface, wp_viewporter_interface,
    zxdg_decoration_manager_v1_interface;

static struct object {
    const char *name;
    const struct wl_interface *interface;
    struct wl_proxy *proxy;
} objects[OBJECT_LIMIT];
static size_t object_count;
static struct wl_display *display;
static struct wl_surface *window_surface;
static const char *awaited;
static uint32_t configure_serial;

static const struct object *find(const char *name)
{
    for (size_t i = object_count; name && i-- > 0;)
        if (strcmp(objects[i].name, name) == 0)
            return &objects[i];
    FAIL("there is no object %s", name ? name : "");
}

static const char *next_type(const char *signature)
{
    return signature + strspn(signature, "?0123456789");
}

static void print_argument(char type, union wl_argument argument)
{
    const uint32_t *item = NULL;
    if (type == 'i') {
        printf(" %d", argument.i);
    } else if (type == 'u') {
        printf(" %u", argument.u);
    } else if (type == 'f') {
        printf(" %g", wl_fixed_to_double(argument.f));
    } else if (type == 's') {
        printf(" %s", argument.s);
    } else if (type == 'o') {
        const struct object *object =
            argument.o ? wl_proxy_get_user_data((void *)argument.o) : NULL;
        printf(" %s", object ? object->name : "-");
    } else if (type == 'a') {
        wl_array_for_each(item, argument.a) printf(" [%u]", *item);
    } else if (type == 'h') {
        char start[sizeof "xkb_keymap"] = "";
        printf(" %s", pread(argument.h, start, sizeof start - 1, 0) > 0 ? start : "unreadable");
        close(argument.h);
    }
}

static int on_event(const void *data, void *proxy, uint32_t opcode,
                    const struct wl_message *message, union wl_argument *arguments)
{
    (void)proxy, (void)opcode;
    char name[128];
    text_format(name, sizeof name, "%s.%s", ((const struct object *)data)->name, message->name);
    fputs(name, stdout);
    if (strcmp(message->name, "configure") == 0)
        configure_serial = arguments[0].u;
    for (const char *type = next_type(message->signature); *type; type = next_type(type + 1))
        print_argument(*type, *arguments++);
    putchar('\n');
    if (awaited && strcmp(awaited, name) == 0)
        awaited = NULL;
    return 0;
}

static void adopt(const char *name, const struct wl_interface *interface, struct wl_proxy *proxy)
{
    if (!proxy || object_count == OBJECT_LIMIT)
        FAIL("cannot make %s", name);
    struct object *object = &objects[object_count++];
    *object = (struct object){name, interface, proxy};
    wl_proxy_add_dispatcher(proxy, on_event, object, object);
}

static void on_global(void *data, struct wl_registry *registry, uint32_t name,
                      const char *interface, uint32_t version)
{
    static const struct wl_interface *const known[] = {
        &wl_compositor_interface, &wl_subcompositor_interface,           &wl_output_interface,
        &wl_seat_interface,       &wl_data_device_manager_interface,     &xdg_wm_base_interface,
        &wp_viewporter_interface, &zxdg_decoration_manager_v1_interface, &color_manager_interface};
    (void)data;
    printf("global %s %u\n", interface, version);
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (strcmp(interface, known[i]->name) == 0)
            adopt(known[i]->name, known[i],
                  wl_registry_bind(registry, name, known[i],
                                   version < (uint32_t)known[i]->version
                                       ? version
                                       : (uint32_t)known[i]->version));
}

static void synchronise(void)
{
    if (wl_display_roundtrip(display) >= 0)
        return;
    const struct wl_interface *interface = NULL;
    const uint32_t code = wl_display_get_protocol_error(display, &interface, NULL);
    printf("error %s %u\n", interface ? interface->name : "-", code);
    _exit(0);
}

static void bind_globals(void)
{
    static const struct wl_registry_listener listener = {on_global};
    struct wl_registry *registry = wl_display_get_registry(display);
    wl_registry_add_listener(registry, &listener, NULL);
    synchronise();
    wl_registry_destroy(registry);
    synchronise();
}

static void request(char **words)
{
    const struct object *object = find(*words++);
    int opcode = 0;
    while (strcmp(object->interface->methods[opcode].name, *words) != 0)
        if (++opcode == object->interface->method_count)
            FAIL("%s has no request %s", object->name, *words);
    const struct wl_message *message = &object->interface->methods[opcode];
    union wl_argument arguments[ARGUMENT_LIMIT] = {{0}};
    struct object made = {0};
    size_t at = 0;
    for (const char *type = next_type(message->signature); *type;
         type = next_type(type + 1), at++) {
        const char *word = *++words;
        if (!word)
            FAIL("%s needs more arguments", message->name);
        if (*type == 'n')
            made = (struct object){word, message->types[at]};
        else if (*type == 'o')
            arguments[at].o = strcmp(word, "-") == 0 ? NULL : (void *)find(word)->proxy;
        else if (*type == 's')
            arguments[at].s = word;
        else
            arguments[at].u = *word == '^' ? configure_serial : (uint32_t)(int64_t)number(word);
    }
    struct wl_proxy *proxy =
        wl_proxy_marshal_array_flags(object->proxy, (uint32_t)opcode, made.interface,
                                     wl_proxy_get_version(object->proxy), 0, arguments);
    if (made.name)
        adopt(made.name, made.interface, proxy);
}

static void read_events(void)
{
    struct pollfd wait = {wl_display_get_fd(display), POLLIN};
    wl_display_dispatch_pending(display);
    while (poll(&wait, 1, 0) == 1 && wl_display_dispatch(display) >= 0)
        continue;
}

static VkResult create_surface(VkSurfaceKHR *surface)
{
    const VkWaylandSurfaceCreateInfoKHR info = {VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR,
                                                .display = display, .surface = window_surface};
    return vkCreateWaylandSurfaceKHR(gpu.instance, &info, NULL, surface);
}

bool wayland_statement(char **words)
{
    if (strcmp(words[0], "wayland") == 0) {
        if (!display && !(display = wl_display_connect(NULL)))
            FAIL("cannot connect to a compositor");
        bind_globals();
    } else if (strcmp(words[0], "wl") == 0 && words[1] && words[2]) {
        request(words + 1);
    } else if (strcmp(words[0], "wl-window") == 0) {
        window_surface = (struct wl_surface *)find(words[1])->proxy;
        gpu.create_surface = create_surface;
    } else if (strcmp(words[0], "wl-read") == 0) {
        read_events();
    } else if (strcmp(words[0], "wl-poll") == 0) {
        if (poll(&(struct pollfd){wl_display_get_fd(display), POLLIN}, 1, 60000) != 1)
            FAIL("nothing has come");
    } else if (strcmp(words[0], "wl-sync") == 0) {
        synchronise();
    } else if (strcmp(words[0], "wl-await") == 0) {
        for (awaited = words[1]; awaited;)
            if (wl_display_dispatch(display) < 0)
                FAIL("the connection broke before %s", words[1]);
    } else {
        return false;
    }
    return true;
}
