/* Host memory through the application's callbacks. Use it only on the application's threads. */
#ifndef HDRSINK_WSI_BASE_ALLOCATOR_H
#define HDRSINK_WSI_BASE_ALLOCATOR_H

#include "wsi/base/vk.h"

/* A zeroed allocator is the C library's. */
struct allocator {
    VkAllocationCallbacks callbacks;
};

/* For an object of the renderer's that must not inherit the application's callbacks. */
extern const VkAllocationCallbacks allocator_of_libc;

/* The callbacks given for an object, or else its parent's. Either may be NULL. */
struct allocator allocator_choose(const VkAllocationCallbacks *given,
                                  const struct allocator *parent);
/* For passing on to the renderer; NULL for the C library's. */
const VkAllocationCallbacks *allocator_callbacks(const struct allocator *allocator);
/* Zeroed memory, or NULL. */
void *allocator_new(const struct allocator *allocator, size_t size, VkSystemAllocationScope scope);
/* `allocator` may lie within `memory`, and `memory` may be NULL. */
void allocator_free(const struct allocator *allocator, void *memory);

#endif
