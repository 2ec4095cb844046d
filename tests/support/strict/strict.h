/* A test-only renderer that wraps lavapipe and takes away what only a CPU gives. It has several
 * queue families, images that the host cannot map, and cached memory that is not coherent. It
 * aborts when hdrsink's handles, structs or extension names reach it, or when a rule of queues,
 * semaphores or layouts is broken. */
#ifndef HDRSINK_TESTS_SUPPORT_STRICT_STRICT_H
#define HDRSINK_TESTS_SUPPORT_STRICT_STRICT_H

#define VK_NO_PROTOTYPES
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan_core.h>

#include "core/base/text.h"
#include "tests/support/strict/control.h"

struct hook {
    const char *name;
    PFN_vkVoidFunction function;
};

#define HOOK(name)                                                                                 \
    {                                                                                              \
        "vk" #name, (PFN_vkVoidFunction)strict_##name                                              \
    }

/* Each ends with a null name. */
extern const struct hook strict_device_hooks[], strict_memory_hooks[], strict_queue_hooks[];

/* Lavapipe's own command. Its pointers are the same for every instance and device. */
PFN_vkVoidFunction strict_real(const char *name);
#define REAL(name) ((PFN_vk##name)strict_real("vk" #name))

void strict_require(bool ok, const char *rule);
void strict_check_chain(const void *chain);
/* Whether the name is that of an extension which has to do with presenting. */
bool strict_is_presentation(const char *extension);

/* What is known of an object, from its creation to its destruction. */
struct record {
    uint64_t handle;
    uint64_t value;
    void *shadow, *mapped;
    size_t size;
    struct record *next;
};

/* Replaces any record of that handle. The caller synchronises as Vulkan does for the object. */
struct record *strict_remember(uint64_t handle, uint64_t value);
struct record *strict_recall(uint64_t handle);
void strict_forget(uint64_t handle);
#define BITS(handle) ((uint64_t)(uintptr_t)(handle))

void strict_queues_create(VkDevice device, const VkDeviceCreateInfo *info);
void strict_queues_destroy(VkDevice device);

#endif
