#include "wsi/surface/wayland_link.h"

#include <dlfcn.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <wayland-client-protocol.h>

#include "core/base/log.h"
#include "core/display/display.h"

#define SYMBOL(field, name)                                                                        \
    {                                                                                              \
        offsetof(struct wayland_library, field), name                                              \
    }
#define FUNCTION(field) SYMBOL(field, "wl_" #field)

/* Only the copy of libwayland-client that made the application's objects can work on them, so the
 * driver links none and loads none. */
static bool find_library(struct wayland_library *wl)
{
    static const struct {
        size_t offset;
        const char *name;
    } symbols[] = {
        SYMBOL(registry, "wl_registry_interface"),
        SYMBOL(shm, "wl_shm_interface"),
        SYMBOL(pool, "wl_shm_pool_interface"),
        SYMBOL(buffer, "wl_buffer_interface"),
        SYMBOL(callback, "wl_callback_interface"),
        FUNCTION(display_create_queue),
        FUNCTION(display_flush),
        FUNCTION(display_roundtrip_queue),
        FUNCTION(event_queue_destroy),
        FUNCTION(proxy_create_wrapper),
        FUNCTION(proxy_wrapper_destroy),
        FUNCTION(proxy_set_queue),
        FUNCTION(proxy_add_listener),
        FUNCTION(proxy_marshal),
        FUNCTION(proxy_marshal_constructor_versioned),
        FUNCTION(proxy_destroy),
    };
    if (!dlsym(RTLD_DEFAULT, "wl_proxy_marshal"))
        wl->handle = dlopen("libwayland-client.so.0", RTLD_NOW | RTLD_NOLOAD);
    for (size_t i = 0; i < COUNT_OF(symbols); i++) {
        const void *address = dlsym(wl->handle ? wl->handle : RTLD_DEFAULT, symbols[i].name);
        if (!address)
            return false;
        memcpy((char *)wl + symbols[i].offset, &address, sizeof address);
    }
    return true;
}

static void on_description(void *data, struct wl_proxy *presenter, const struct wl_array *bytes)
{
    (void)presenter;
    struct wayland_link *link = data;
    if (bytes->size == sizeof link->color)
        memcpy(&link->color, bytes->data, bytes->size);
    if (!image_description_is_valid(&link->color.image))
        link->color = (struct surface_color){0};
}

static void on_can_describe(void *data, struct wl_proxy *presenter)
{
    (void)presenter;
    struct wayland_link *link = data;
    link->can_describe = true;
}

static struct wl_proxy *bind_global(const struct wayland_link *link, uint32_t name,
                                    const struct wl_interface *interface)
{
    return link->wl.proxy_marshal_constructor_versioned(link->registry, WL_REGISTRY_BIND, interface,
                                                        1, name, interface->name, 1, NULL);
}

static void on_global(void *data, struct wl_proxy *registry, uint32_t name, const char *interface,
                      uint32_t version)
{
    static void (*listener[])(void) = {(void (*)(void))on_description,
                                       (void (*)(void))on_can_describe};
    (void)registry;
    (void)version;
    struct wayland_link *link = data;
    if (!link->shm && strcmp(interface, link->wl.shm->name) == 0)
        link->shm = bind_global(link, name, link->wl.shm);
    if (!link->presenter && strcmp(interface, presenter_interface.name) == 0 &&
        (link->presenter = bind_global(link, name, &presenter_interface)))
        link->wl.proxy_add_listener(link->presenter, listener, link);
}

static void on_global_gone(void *data, struct wl_proxy *registry, uint32_t name)
{
    (void)data;
    (void)registry;
    (void)name;
}

/* Our objects have a queue of their own, so the application's events stay for it to dispatch. */
static bool bind_globals(struct wayland_link *link)
{
    static void (*listener[])(void) = {(void (*)(void))on_global, (void (*)(void))on_global_gone};
    const struct wayland_library *wl = &link->wl;
    link->queue = wl->display_create_queue(link->display);
    struct wl_proxy *wrapper = link->queue ? wl->proxy_create_wrapper(link->display) : NULL;
    if (!wrapper)
        return false;
    wl->proxy_set_queue(wrapper, link->queue);
    link->registry = wl->proxy_marshal_constructor_versioned(wrapper, WL_DISPLAY_GET_REGISTRY,
                                                             wl->registry, 1, NULL);
    wl->proxy_wrapper_destroy(wrapper);
    return link->registry && wl->proxy_add_listener(link->registry, listener, link) == 0 &&
           wl->display_roundtrip_queue(link->display, link->queue) >= 0 && link->shm;
}

/* Of wl_buffer, and of the presenter, the first request is the destructor. */
static void release(const struct wayland_link *link, struct wl_proxy *proxy, bool has_destructor)
{
    if (proxy && has_destructor)
        link->wl.proxy_marshal(proxy, 0);
    if (proxy)
        link->wl.proxy_destroy(proxy);
}

/* Our round trips take the application's events off the socket. One that polls it without a look
 * at its queues, as Mesa's eglut does, would sleep on them; an answer that we leave wakes it. */
static void leave_event(const struct wayland_link *link)
{
    const struct wayland_library *wl = &link->wl;
    release(link,
            wl->proxy_marshal_constructor_versioned((struct wl_proxy *)link->display,
                                                    WL_DISPLAY_SYNC, wl->callback, 1, NULL),
            false);
    wl->display_flush(link->display);
}

void wayland_link_open(struct wayland_link *link, struct wl_display *display,
                       struct wl_surface *surface)
{
    *link = (struct wayland_link){.display = display, .surface = (struct wl_proxy *)surface};
    if (!display || !surface)
        return;
    const bool has_library = find_library(&link->wl);
    if (has_library && bind_globals(link)) {
        leave_event(link);
        return;
    }
    log_line(LOG_WARN, "the Wayland window is never shown, so it gets no frame callbacks: %s",
             has_library ? "the compositor gives no wl_shm"
                         : "the application's libwayland-client cannot be found");
    wayland_link_close(link);
}

void wayland_link_close(struct wayland_link *link)
{
    release(link, link->buffer, true);
    release(link, link->presenter, true);
    release(link, link->shm, false);
    release(link, link->registry, false);
    if (link->queue)
        link->wl.event_queue_destroy(link->queue);
    if (link->wl.handle)
        dlclose(link->wl.handle);
    *link = (struct wayland_link){0};
}

/* Compositors hold a buffer's size against the window's. The file is one hole, and takes no memory
 * unless the compositor reads it. */
static struct wl_proxy *create_buffer(const struct wayland_link *link, struct extent extent)
{
    const struct wayland_library *wl = &link->wl;
    const uint64_t size = (uint64_t)extent.width * extent.height * 4;
    const int file = size <= INT32_MAX ? memfd_create("hdrsink-window", MFD_CLOEXEC) : -1;
    if (file < 0)
        return NULL;
    struct wl_proxy *pool = NULL;
    if (ftruncate(file, (off_t)size) == 0)
        pool = wl->proxy_marshal_constructor_versioned(link->shm, WL_SHM_CREATE_POOL, wl->pool, 1,
                                                       NULL, file, (int32_t)size);
    close(file);
    if (!pool)
        return NULL;
    struct wl_proxy *buffer = wl->proxy_marshal_constructor_versioned(
        pool, WL_SHM_POOL_CREATE_BUFFER, wl->buffer, 1, NULL, 0, extent.width, extent.height,
        extent.width * 4, WL_SHM_FORMAT_XRGB8888);
    wl->proxy_marshal(pool, WL_SHM_POOL_DESTROY);
    wl->proxy_destroy(pool);
    return buffer;
}

static void commit(struct wayland_link *link, struct extent extent)
{
    const struct wayland_library *wl = &link->wl;
    struct wl_proxy *made =
        extent_equal(extent, link->buffer_extent) ? NULL : create_buffer(link, extent);
    /* Its pixels never change, so it is attached again without waiting for its release. */
    if (made || link->buffer) {
        wl->proxy_marshal(link->surface, WL_SURFACE_ATTACH, made ? made : link->buffer, 0, 0);
        wl->proxy_marshal(link->surface, WL_SURFACE_DAMAGE, 0, 0, 1, 1);
    }
    wl->proxy_marshal(link->surface, WL_SURFACE_COMMIT);
    if (made) {
        release(link, link->buffer, true);
        link->buffer = made;
        link->buffer_extent = extent;
    }
}

/* A surface without a description is sRGB. Clients older than pass-through describe an sRGB
 * swapchain, and their compositors follow that too. */
static void describe(const struct surface_color *color, struct frame_info *frame, double sdr_white)
{
    const enum color_space space = frame->format.color_space;
    const struct image_description image =
        color->is_described ? color->image : image_description_of(SPACE_SRGB);
    if (space != SPACE_PASS_THROUGH &&
        (space != SPACE_SRGB || image_description_space(&image) == SPACE_SRGB))
        return;
    frame->meaning = display_described_meaning(&image, sdr_white);
    frame->hdr.is_described = true;
    frame->hdr.description = image;
    if (color->has_metadata) {
        frame->hdr.has_metadata = true;
        frame->hdr.metadata = color->metadata;
    }
}

bool wayland_link_can_describe(struct wayland_link *link)
{
    if (link->presenter && !link->can_describe) {
        link->wl.proxy_marshal(link->presenter, PRESENTER_ASK);
        link->wl.display_roundtrip_queue(link->display, link->queue);
        leave_event(link);
    }
    return link->can_describe;
}

void wayland_link_begin_present(struct wayland_link *link, struct frame_info *frame,
                                double sdr_white)
{
    if (!link->shm)
        return;
    if (link->presenter)
        link->wl.proxy_marshal(link->presenter, PRESENTER_BEGIN, link->surface);
    commit(link, frame->extent);
    link->wl.display_roundtrip_queue(link->display, link->queue);
    if (link->presenter)
        describe(&link->color, frame, sdr_white);
}

void wayland_link_end_present(struct wayland_link *link)
{
    if (link->presenter) {
        link->wl.proxy_marshal(link->presenter, PRESENTER_END);
        link->wl.display_roundtrip_queue(link->display, link->queue);
    }
    if (link->shm)
        leave_event(link);
}
