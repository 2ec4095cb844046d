/* wl_compositor, wl_surface and wl_region. */
#ifndef HDRSINK_TOOLS_DESKTOP_WAYLAND_SURFACE_H
#define HDRSINK_TOOLS_DESKTOP_WAYLAND_SURFACE_H

#include "core/frame/presenter_protocol.h"
#include "tools/desktop/wayland/compositor.h"

/* What a commit applies. */
struct surface_content {
    struct extent buffer;      /* 0x0: none */
    struct extent destination; /* of a viewport; 0x0: none */
    uint32_t scale;            /* of the buffer; 0: 1 */
    bool ignores_pointer;
    struct surface_color color;
};

struct surface {
    struct surface_content pending, current;
    struct reference attached; /* the buffer that the next commit takes */
    uint64_t mapping;          /* rises with each surface that is mapped; 0: not mapped */
    bool is_presenting;        /* its frame callbacks wait for the present's end */
    /* The object that gives it its role, and what that does after a commit. */
    struct reference role;
    void (*committed)(struct wl_resource *role);
    /* Of a subsurface. */
    struct reference parent;
    int32_t x, y;
};

extern const struct global compositor_global;
extern const struct resource_kind surface_kind;

static inline struct surface *surface_of(struct wl_resource *resource)
{
    return resource_state(resource);
}

/* In the coordinates of the window system, which a scale or a viewport sets apart from pixels. */
struct extent surface_size(const struct surface *surface);
/* The surface itself, unless it is a subsurface. */
struct wl_resource *surface_root(struct wl_resource *resource);
/* Answers all frame callbacks that have been committed. */
void surface_answer_frames(struct compositor *compositor);

#endif
