#include "tools/desktop/wayland/resource.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

struct object {
    const struct resource_kind *kind;
    struct reference subject;
    max_align_t state[];
};

static void forget(struct wl_listener *listener, void *resource)
{
    (void)resource;
    struct reference *reference = wl_container_of(listener, reference, destroyed);
    reference_set(reference, NULL);
}

void reference_set(struct reference *reference, struct wl_resource *resource)
{
    if (reference->resource)
        wl_list_remove(&reference->destroyed.link);
    reference->resource = resource;
    reference->destroyed.notify = forget;
    if (resource)
        wl_resource_add_destroy_listener(resource, &reference->destroyed);
}

/* A wl_display has no user data, but its listeners can be looked up by their function. */
static void mark(struct wl_listener *listener, void *display)
{
    (void)listener;
    (void)display;
}

void resources_init(struct resources *all, struct wl_display *display)
{
    wl_list_init(&all->objects);
    all->marker.notify = mark;
    wl_display_add_destroy_listener(display, &all->marker);
}

struct resources *resources_of(struct wl_resource *resource)
{
    struct wl_display *display = wl_client_get_display(wl_resource_get_client(resource));
    struct resources *all =
        wl_container_of(wl_display_get_destroy_listener(display, mark), all, marker);
    return all;
}

static struct object *object_of(struct wl_resource *resource)
{
    return wl_resource_get_user_data(resource);
}

static int dispatch(const void *implementation, void *target, uint32_t opcode,
                    const struct wl_message *message, union wl_argument *arguments)
{
    (void)opcode;
    const struct resource_kind *kind = implementation;
    const struct request *request = kind->requests;
    while (request && request->name && strcmp(request->name, message->name) != 0)
        request++;
    if (request && request->name)
        request->handle(target, arguments);
    if (strcmp(message->name, "destroy") == 0 || strcmp(message->name, "release") == 0)
        wl_resource_destroy(target);
    return 0;
}

static void destroy(struct wl_resource *resource)
{
    struct object *object = object_of(resource);
    wl_list_remove(wl_resource_get_link(resource));
    reference_set(&object->subject, NULL);
    if (object->kind->finish)
        object->kind->finish(object->state);
    free(object);
}

static struct wl_resource *create(struct wl_client *client, const struct resource_kind *kind,
                                  int version, uint32_t id)
{
    struct object *object = calloc(1, sizeof *object + kind->state_size);
    struct wl_resource *resource =
        object ? wl_resource_create(client, kind->interface, version, id) : NULL;
    if (!resource) {
        free(object);
        wl_client_post_no_memory(client);
        return NULL;
    }
    object->kind = kind;
    wl_resource_set_dispatcher(resource, dispatch, kind, object, destroy);
    wl_list_insert(resources_of(resource)->objects.prev, wl_resource_get_link(resource));
    return resource;
}

static void bind_global(struct wl_client *client, void *data, uint32_t version, uint32_t id)
{
    const struct global *global = data;
    struct wl_resource *resource = create(client, &global->kind, (int)version, id);
    if (resource && global->greet)
        global->greet(resource);
}

bool resources_offer(struct wl_display *display, const struct global *global)
{
    return wl_global_create(display, global->kind.interface, global->version,
                            (void *)(uintptr_t)global, bind_global) != NULL;
}

struct wl_resource *resources_next(struct resources *all, const struct resource_kind *kind,
                                   struct wl_resource *after)
{
    struct wl_list *link = after ? wl_resource_get_link(after) : &all->objects;
    while ((link = link->next) != &all->objects)
        if (object_of(wl_resource_from_link(link))->kind == kind)
            return wl_resource_from_link(link);
    return NULL;
}

struct wl_resource *resource_create(struct wl_resource *factory, const struct resource_kind *kind,
                                    uint32_t id, struct wl_resource *subject)
{
    struct wl_resource *resource =
        create(wl_resource_get_client(factory), kind, wl_resource_get_version(factory), id);
    if (resource)
        resource_set_subject(resource, subject);
    return resource;
}

void *resource_state(struct wl_resource *resource)
{
    return object_of(resource)->state;
}

struct wl_resource *resource_subject(struct wl_resource *resource)
{
    return object_of(resource)->subject.resource;
}

void resource_set_subject(struct wl_resource *resource, struct wl_resource *subject)
{
    reference_set(&object_of(resource)->subject, subject);
}

struct wl_resource *resource_about(struct wl_resource *subject, const struct resource_kind *kind)
{
    FOR_EACH_RESOURCE (each, resources_of(subject), kind)
        if (resource_subject(each) == subject)
            return each;
    return NULL;
}

bool resource_is(struct wl_resource *resource, const struct resource_kind *kind)
{
    return wl_resource_instance_of(resource, kind->interface, kind);
}

bool resource_shares_client(struct wl_resource *a, struct wl_resource *b)
{
    return wl_resource_get_client(a) == wl_resource_get_client(b);
}
