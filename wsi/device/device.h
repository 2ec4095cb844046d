/* Our state for a device and its queues. */
#ifndef HDRSINK_WSI_DEVICE_DEVICE_H
#define HDRSINK_WSI_DEVICE_DEVICE_H

#include <stdatomic.h>

#include "wsi/device/frame_label.h"
#include "wsi/device/instance.h"
#include "wsi/device/private_data.h"
#include "wsi/sync/present_waits.h"
#include "wsi/sync/quarantine.h"
#include "wsi/sync/signals.h"

/* We submit to a queue only within the application's own calls on it, so it needs no lock. */
struct queue {
    struct registry_entry entry;
    struct device *device;
    VkQueue handle;
    uint32_t family;
};

struct device {
    struct registry_entry entry; /* the parent is the instance */
    struct allocator allocator;
    struct physical_device *physical;
    VkDevice handle;
    struct device_calls calls;
    uint32_t extensions; /* icd/'s record of which of ours are enabled */
    bool imports_memory; /* we have enabled VK_EXT_external_memory_host on a CPU renderer */
    struct queue *queues;
    uint32_t queue_count;
    atomic_bool lost;
    struct frame_label label;
    struct signals signals;
    struct present_waits present_waits;
    struct quarantine quarantine;
    struct private_data private_data;
};

/* Call once the members before `queues` are set. Finish the device even if this fails. */
VkResult device_start(struct device *device, const VkDeviceCreateInfo *info);
/* After its swapchains. */
void device_finish(struct device *device);

struct device *device_from(VkDevice handle);
struct queue *queue_from(VkQueue handle);

/* Returns `result`. If that is the loss of the device, all its swapchains say so from now on. */
VkResult device_note_result(struct device *device, VkResult result);
/* thread_wait_until, which also ends, as if woken, in time to notice a lost device. */
bool device_wait_until(pthread_cond_t *condition, pthread_mutex_t *mutex, uint64_t deadline);

/* Memory of a type that has all of `required`, and `preferred` too if there is such a type. */
VkResult device_allocate(const struct device *device, const VkMemoryRequirements *requirements,
                         VkMemoryPropertyFlags required, VkMemoryPropertyFlags preferred,
                         const struct allocator *allocator, VkDeviceMemory *memory);
/* The renderer's view of `size` bytes of ours, which start and end on a page. */
bool device_import(const struct device *device, const VkMemoryRequirements *requirements,
                   void *bytes, size_t size, const struct allocator *allocator,
                   VkDeviceMemory *memory);
VkResult device_create_fence(const struct device *device, const struct allocator *allocator,
                             VkFence *fence);

#endif
