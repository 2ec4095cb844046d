/* Well-formed requests in any order, between a scenario's events. A client may be thrown out for
 * them, but the compositor must live, since the run's other windows and its summary depend on it.
 */
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>
#include <viewporter-protocol.h>
#include <xdg-decoration-unstable-v1-protocol.h>
#include <xdg-shell-protocol.h>

#include "core/base/cursor.h"
#include "core/base/log.h"
#include "core/frame/presenter_protocol.h"
#include "tests/support/fuzz.h"
#include "tests/support/random.h"
#include "tools/desktop/base/backend.h"
#include "tools/desktop/wayland/color_protocol.h"
#include "tools/desktop/wayland/compositor.h"

enum { OBJECT_LIMIT = 256, REGISTRY = 2, WORD_LIMIT = 32 };

/* In the order of their names in the registry. */
static const struct wl_interface *const globals[] = {
    &wl_shm_interface,           &wl_compositor_interface,
    &wl_subcompositor_interface, &wl_data_device_manager_interface,
    &wl_output_interface,        &wl_seat_interface,
    &xdg_wm_base_interface,      &zxdg_decoration_manager_v1_interface,
    &wp_viewporter_interface,    &color_manager_interface,
    &presenter_interface};

struct peer {
    struct compositor compositor;
    struct wl_client *client;
    struct wl_listener gone;
    int socket, memory;
    const struct wl_interface *objects[OBJECT_LIMIT];
    uint32_t next_id;
};

static void send_request(struct peer *peer, uint32_t id, uint32_t opcode, const uint32_t *arguments,
                         size_t count, bool with_file)
{
    uint32_t words[2 + WORD_LIMIT] = {id, (uint32_t)(8 + 4 * count) << 16 | opcode};
    memcpy(words + 2, arguments, 4 * count);
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))] = {0};
    struct cmsghdr *file = (struct cmsghdr *)control;
    *file = (struct cmsghdr){CMSG_LEN(sizeof(int)), SOL_SOCKET, SCM_RIGHTS};
    memcpy(CMSG_DATA(file), &peer->memory, sizeof(int));
    const struct msghdr message = {.msg_iov = &(struct iovec){words, 8 + 4 * count},
                                   .msg_iovlen = 1,
                                   .msg_control = control,
                                   .msg_controllen = with_file ? sizeof control : 0};
    REQUIRE(sendmsg(peer->socket, &message, MSG_NOSIGNAL) > 0);
}

static uint32_t new_id(struct peer *peer, const struct wl_interface *interface)
{
    peer->objects[peer->next_id] = interface;
    return peer->next_id++;
}

static void on_gone(struct wl_listener *listener, void *client)
{
    (void)client;
    struct peer *peer = wl_container_of(listener, peer, gone);
    peer->client = NULL;
    close(peer->socket);
}

/* It starts with every global, a window that is one request from being mapped, and a surface. */
static void connect_anew(struct peer *peer)
{
    int ends[2];
    REQUIRE(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) == 0);
    peer->client = wl_client_create(peer->compositor.server, ends[0]);
    peer->socket = ends[1];
    peer->gone.notify = on_gone;
    peer->next_id = REGISTRY;
    wl_client_add_destroy_listener(peer->client, &peer->gone);
    send_request(peer, 1, 1, &(uint32_t){new_id(peer, NULL)}, 1, false);
    for (uint32_t i = 0; i < COUNT_OF(globals); i++) {
        const uint32_t size = (uint32_t)strlen(globals[i]->name) + 1;
        uint32_t words[WORD_LIMIT] = {i + 1, size};
        uint32_t *rest = words + 2 + (size + 3) / 4;
        memcpy(words + 2, globals[i]->name, size);
        rest[0] = globals[i] == &xdg_wm_base_interface ? 3 : 1;
        rest[1] = new_id(peer, globals[i]);
        send_request(peer, REGISTRY, 0, words, (size_t)(rest + 2 - words), false);
    }
    enum { SHM = REGISTRY + 1, COMPOSITOR, SHELL = SHM + 6 };
    const uint32_t pool = new_id(peer, NULL);
    const uint32_t buffer = new_id(peer, &wl_buffer_interface);
    const uint32_t surface = new_id(peer, &wl_surface_interface);
    const uint32_t window = new_id(peer, &xdg_surface_interface);
    send_request(peer, SHM, 0, (uint32_t[]){pool, 4096}, 2, true);
    send_request(peer, pool, 0, (uint32_t[]){buffer, 0, 8, 8, 32, 0}, 6, false);
    send_request(peer, COMPOSITOR, 0, &surface, 1, false);
    send_request(peer, SHELL, 2, (uint32_t[]){window, surface}, 2, false);
    send_request(peer, window, 1, &(uint32_t){new_id(peer, &xdg_toplevel_interface)}, 1, false);
    send_request(peer, surface, 1, (uint32_t[]){buffer, 0, 0}, 3, false);
    send_request(peer, COMPOSITOR, 0, &(uint32_t){new_id(peer, &wl_surface_interface)}, 1, false);
    /* A read ends at the message with the file. */
    wayland_backend.serve(&peer->compositor);
    wayland_backend.serve(&peer->compositor);
    REQUIRE(peer->client && wl_client_get_object(peer->client, peer->next_id - 1));
}

/* A live object of that interface, or of any for NULL; else 0. */
static uint32_t pick(const struct peer *peer, const struct wl_interface *interface, uint64_t choice)
{
    for (uint32_t i = 0; i < peer->next_id; i++) {
        const uint32_t id = (uint32_t)((choice + i) % peer->next_id);
        if (id > REGISTRY && peer->objects[id] && wl_client_get_object(peer->client, id) &&
            (!interface || peer->objects[id] == interface))
            return id;
    }
    return 0;
}

static void request(struct peer *peer, struct cursor *input)
{
    static const uint32_t numbers[] = {0,  1,      1,         2,        6,         9,
                                       11, 300000, INT32_MAX, 1U << 31, UINT32_MAX};
    const uint32_t id = pick(peer, NULL, cursor_uint(input, 1));
    if (id == 0 || peer->objects[id]->method_count == 0)
        return;
    const uint32_t opcode = (uint32_t)(cursor_uint(input, 1) % peer->objects[id]->method_count);
    const struct wl_message *message = &peer->objects[id]->methods[opcode];
    uint32_t words[WORD_LIMIT] = {0};
    size_t count = 0;
    const struct wl_interface **type = message->types;
    for (const char *letter = message->signature; *letter; letter++) {
        if (*letter == 'n')
            words[count++] = new_id(peer, *type);
        else if (*letter == 'o')
            words[count++] = pick(peer, *type, cursor_uint(input, 1));
        else if (strchr("iuf", *letter))
            words[count++] = numbers[cursor_uint(input, 1) % COUNT_OF(numbers)];
        else if (*letter == 's')
            count += (words[count] = 1) + 1;
        type += *letter >= 'a';
    }
    send_request(peer, id, opcode, words, count, strchr(message->signature, 'h'));
}

static void play_scenario(struct compositor *compositor, uint64_t choice)
{
    struct display display;
    display_builtin((uint32_t)(choice % 4), &display);
    display_prefer(&display, (struct extent){(uint32_t)choice + 1, 8});
    wayland_backend.show_display(compositor, &display);
    wayland_backend.resize(compositor, 0, display.modes[0].extent);
    wayland_backend.move(compositor, 0, choice % 9, 1);
    wayland_backend.button(compositor, choice & 1);
    wayland_backend.key(compositor, 38, choice & 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct keymap *keymap;
    struct error error;
    struct display display;
    char folder[] = "/tmp/hdrsink-fuzz-XXXXXX";
    struct peer peer = {.memory = memfd_create("pool", 0)};
    log_set_level(LOG_ERROR);
    display_builtin(0, &display);
    REQUIRE((keymap || (keymap = keymap_create(&error))) && ftruncate(peer.memory, 4096) == 0);
    const struct backend_setup setup = {mkdtemp(folder), &display, .sdr_white = 203,
                                        .keymap = keymap};
    REQUIRE(setup.folder && wayland_backend.start(&peer.compositor, &setup, &error));
    const char *address = getenv("WAYLAND_DISPLAY");
    REQUIRE(address && unlink(address) == 0 && rmdir(folder) == 0);
    for (struct cursor input = {data, size}; input.size > 0 && peer.next_id < OBJECT_LIMIT;) {
        if (!peer.client)
            connect_anew(&peer);
        const uint64_t choice = cursor_uint(&input, 1);
        if (choice < 16)
            play_scenario(&peer.compositor, choice);
        else
            request(&peer, &input);
        wayland_backend.serve(&peer.compositor);
        while (peer.client && read(peer.socket, (char[4096]){0}, 4096) > 0)
            continue;
    }
    wayland_backend.stop(&peer.compositor);
    close(peer.memory);
    return 0;
}

void fuzz_seeds(void (*add)(const void *data, size_t size))
{
    uint64_t state = 1;
    uint8_t bytes[96];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)random_below(&state, 256);
    add(bytes, sizeof bytes);
}
