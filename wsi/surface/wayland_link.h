/* The driver's part in a Wayland window. A compositor maps a surface, and sends its frame
 * callbacks, only when buffers are committed to it; so each present commits a black one. */
#ifndef HDRSINK_WSI_SURFACE_WAYLAND_LINK_H
#define HDRSINK_WSI_SURFACE_WAYLAND_LINK_H

#include "core/frame/frame.h"
#include "core/frame/presenter_protocol.h"

struct wl_display;
struct wl_surface;
struct wl_event_queue;
struct wl_interface;
struct wl_proxy;

/* Zeroed: not linked, and then presents do nothing. One thread at a time may use it. */
struct wayland_link {
    struct wayland_library {
        void *handle;
        const struct wl_interface *registry, *shm, *pool, *buffer, *callback;
        struct wl_event_queue *(*display_create_queue)(struct wl_display *display);
        int (*display_flush)(struct wl_display *display);
        int (*display_roundtrip_queue)(struct wl_display *display, struct wl_event_queue *queue);
        void (*event_queue_destroy)(struct wl_event_queue *queue);
        void *(*proxy_create_wrapper)(void *proxy);
        void (*proxy_wrapper_destroy)(void *wrapper);
        void (*proxy_set_queue)(struct wl_proxy *proxy, struct wl_event_queue *queue);
        int (*proxy_add_listener)(struct wl_proxy *proxy, void (**listener)(void), void *data);
        void (*proxy_marshal)(struct wl_proxy *proxy, uint32_t opcode, ...);
        struct wl_proxy *(*proxy_marshal_constructor_versioned)(
            struct wl_proxy *proxy, uint32_t opcode, const struct wl_interface *interface,
            uint32_t version, ...);
        void (*proxy_destroy)(struct wl_proxy *proxy);
    } wl;
    struct wl_display *display;
    struct wl_event_queue *queue;
    struct wl_proxy *surface;
    struct wl_proxy *registry, *shm, *buffer;
    struct wl_proxy *presenter; /* only the compositor of `hdrsink run` has one */
    struct extent buffer_extent;
    bool can_describe;
    struct surface_color color; /* as the presenter last told it */
};

/* The link must not move. A failure is logged, and leaves it unlinked. */
void wayland_link_open(struct wayland_link *link, struct wl_display *display,
                       struct wl_surface *surface);
/* The application's connection must still be open. */
void wayland_link_close(struct wayland_link *link);
/* Whether the application can give pass-through a meaning that reaches us. */
bool wayland_link_can_describe(struct wayland_link *link);
/* Commits, waits until the compositor has seen it, and gives `frame` the surface's description. */
void wayland_link_begin_present(struct wayland_link *link, struct frame_info *frame,
                                double sdr_white);
/* Our own compositor answers the frame callbacks only now, after a scenario's input. */
void wayland_link_end_present(struct wayland_link *link);

#endif
