/* A small Vulkan application on the real loader, with the validation layer on. */
#ifndef HDRSINK_TESTS_SUPPORT_DRIVER_APP_H
#define HDRSINK_TESTS_SUPPORT_DRIVER_APP_H

#include "tests/support/driver/fixture.h"
#include "tests/support/strict/control.h"

/* Start with zeroes, or set some of the first group. */
struct app {
    uint32_t version;      /* 0: Vulkan 1.3 */
    uint32_t first_family; /* no queue is made of the families before it */
    const VkAllocationCallbacks *callbacks;
    const char *const *device_extensions; /* beyond the driver's own; NULL-terminated */
    const void *device_chain;             /* replaces the usual features */
    /* Enables the KHR successors of the maintenance, present id and present wait extensions in
     * their place. It needs a `device_chain`. */
    bool successors;
    /* For misuse, for what is newer than the layer, and where its copies would hide the point. */
    bool unvalidated;

    uint32_t family_count;
    VkInstance instance;
    VkDebugUtilsMessengerEXT messenger;
    VkPhysicalDevice physical;
    VkDevice device;
    VkQueue queues[FAMILY_COUNT]; /* by family */
    VkCommandPool pool;           /* of the first family */
    VkSemaphore semaphores[1024];
    VkFence fences[64];
    uint32_t semaphore_count, fence_count;
};

#define INSTANCE_CALL(app, name) ((PFN_##name)vkGetInstanceProcAddr((app)->instance, #name))
#define DEVICE_CALL(app, name) ((PFN_##name)vkGetDeviceProcAddr((app)->device, #name))

/* Whether the validation layer was made for at least Vulkan 1.4.`patch`. */
bool app_layer_knows(uint32_t patch);

/* These two return failures, and enable the driver's extensions. */
VkResult app_create_instance(struct app *app);
VkResult app_create_device(struct app *app);
/* Both of them, and a command pool. */
void app_start(struct app *app);
/* Destroys what exists of the device; and of the instance too. */
void app_finish_device(struct app *app);
void app_finish(struct app *app);

/* The caller destroys these. */
VkSemaphore app_create_semaphore(const struct app *app, const void *chain,
                                 const VkAllocationCallbacks *callbacks);
VkSemaphore app_create_timeline(const struct app *app, const VkAllocationCallbacks *callbacks);
/* These last as long as the device. */
VkSemaphore app_semaphore(struct app *app);
VkSemaphore app_timeline(struct app *app);
VkFence app_fence(struct app *app);

void app_wait(const struct app *app, VkFence fence);
/* Submits to the first family. Each handle may be null. */
VkResult app_submit(const struct app *app, VkSemaphore wait, VkCommandBuffer commands,
                    VkSemaphore signal, VkFence fence);
/* Holds up the first family's queue until the timeline is signalled with 1. */
void app_stall(const struct app *app, VkSemaphore timeline);
void app_signal(const struct app *app, VkSemaphore timeline, uint64_t value);
/* Commands that fill an image with a grey of `code` / 1023, and leave it ready to present. */
VkCommandBuffer app_record_clear(const struct app *app, VkImage image, uint32_t code);

#endif
