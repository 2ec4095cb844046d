/* From a handle to our state for it, for the whole process. The renderer's handles are not wrapped,
 * and the loader may hand us surfaces and modes of other drivers, so no handle is simply cast.
 * Safe on any thread. */
#ifndef HDRSINK_WSI_BASE_REGISTRY_H
#define HDRSINK_WSI_BASE_REGISTRY_H

#include <stdint.h>

enum object_kind {
    OBJECT_INSTANCE,
    OBJECT_PHYSICAL_DEVICE,
    OBJECT_DEVICE,
    OBJECT_QUEUE,
    OBJECT_SURFACE,
    OBJECT_SWAPCHAIN,
    OBJECT_DISPLAY_MODE,
};

/* The first member of each object, so that adding one cannot fail. */
struct registry_entry {
    enum object_kind kind;
    uint64_t handle;
    const void *parent;
    struct registry_entry *next;
};

void registry_add(struct registry_entry *entry, enum object_kind kind, uint64_t handle,
                  const void *parent);
/* Does nothing for an entry that was never added. */
void registry_remove(struct registry_entry *entry);
/* The object, or NULL. */
void *registry_find(enum object_kind kind, uint64_t handle);
/* Any one object of that kind that `parent` still has, or NULL. */
void *registry_find_child(enum object_kind kind, const void *parent);

#endif
