/* An application's allocation callbacks, which count, and fail on request. */
#ifndef HDRSINK_TESTS_SUPPORT_DRIVER_HEAP_H
#define HDRSINK_TESTS_SUPPORT_DRIVER_HEAP_H

#include <stdatomic.h>
#include <vulkan/vulkan_core.h>

struct heap {
    atomic_long live, made;
    atomic_long failing; /* the number of the allocation that fails */
    atomic_bool on_driver_thread;
    void (*dispose)(void *memory); /* `free`, unless a test sets another before it starts */
};

extern struct heap heap;
extern const VkAllocationCallbacks heap_callbacks;

#endif
