/* Protocol objects. Each kind has a table of the requests that matter to a compositor that draws
 * nothing; the others are accepted and ignored. */
#ifndef HDRSINK_TOOLS_DESKTOP_WAYLAND_RESOURCE_H
#define HDRSINK_TOOLS_DESKTOP_WAYLAND_RESOURCE_H

#include <stdbool.h>
#include <wayland-server.h>

/* `arguments` are those of the request's signature, which libwayland has checked. */
struct request {
    const char *name;
    void (*handle)(struct wl_resource *resource, const union wl_argument *arguments);
};

struct resource_kind {
    const struct wl_interface *interface;
    /* Ends with a NULL name, or is NULL. "destroy" and "release" destroy the object afterwards. */
    const struct request *requests;
    size_t state_size;
    void (*finish)(void *state); /* may be NULL */
};

struct global {
    struct resource_kind kind;
    int version;
    void (*greet)(struct wl_resource *resource); /* after it is bound; may be NULL */
};

/* A pointer to an object that becomes NULL when the object is destroyed. Zeroed: NULL. */
struct reference {
    struct wl_resource *resource;
    struct wl_listener destroyed;
};

/* All objects of one wl_display. */
struct resources {
    struct wl_list objects;
    struct wl_listener marker;
};

void reference_set(struct reference *reference, struct wl_resource *resource);

void resources_init(struct resources *all, struct wl_display *display);
struct resources *resources_of(struct wl_resource *resource);
bool resources_offer(struct wl_display *display, const struct global *global);
/* The oldest object of `kind` that is newer than `after`, which may be NULL. */
struct wl_resource *resources_next(struct resources *all, const struct resource_kind *kind,
                                   struct wl_resource *after);
#define FOR_EACH_RESOURCE(each, all, kind)                                                         \
    for (struct wl_resource * (each) = NULL; ((each) = resources_next(all, kind, each));)

/* Makes the object `id` that a request to `factory` asks for, with zeroed state. `subject`, which
 * may be NULL, is the object that it is about. Without memory: NULL, and the client is told. */
struct wl_resource *resource_create(struct wl_resource *factory, const struct resource_kind *kind,
                                    uint32_t id, struct wl_resource *subject);
void *resource_state(struct wl_resource *resource);
/* NULL once the subject is destroyed. */
struct wl_resource *resource_subject(struct wl_resource *resource);
void resource_set_subject(struct wl_resource *resource, struct wl_resource *subject);
/* The oldest object of `kind` that is about `subject`, or NULL. */
struct wl_resource *resource_about(struct wl_resource *subject, const struct resource_kind *kind);
bool resource_is(struct wl_resource *resource, const struct resource_kind *kind);
bool resource_shares_client(struct wl_resource *a, struct wl_resource *b);

static inline struct wl_resource *resource_argument(union wl_argument argument)
{
    return (struct wl_resource *)argument.o;
}

#endif
