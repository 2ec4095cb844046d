#include "wsi/device/device.h"

#include "core/base/thread.h"
#include "encoders/queue/recorder.h"

#define LOSS_POLL (100 * MILLISECOND)

static void add_queue(struct device *device, const VkDeviceQueueCreateInfo *info, uint32_t index)
{
    struct queue *queue = &device->queues[device->queue_count++];
    queue->device = device;
    queue->family = info->queueFamilyIndex;
    const VkDeviceQueueInfo2 flagged = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_INFO_2, NULL, info->flags,
                                        queue->family, index};
    if (info->flags != 0 && device->calls.GetDeviceQueue2)
        device->calls.GetDeviceQueue2(device->handle, &flagged, &queue->handle);
    else
        device->calls.GetDeviceQueue(device->handle, queue->family, index, &queue->handle);
    registry_add(&queue->entry, OBJECT_QUEUE, (uintptr_t)queue->handle, device);
}

VkResult device_start(struct device *device, const VkDeviceCreateInfo *info)
{
    frame_label_init(&device->label);
    signals_init(&device->signals);
    present_waits_init(&device->present_waits, device->handle, &device->calls, &device->allocator);
    quarantine_init(&device->quarantine);
    private_data_init(&device->private_data);
    size_t count = 0;
    for (uint32_t i = 0; i < info->queueCreateInfoCount; i++)
        count += info->pQueueCreateInfos[i].queueCount;
    device->queues = allocator_new(&device->allocator, count * sizeof *device->queues,
                                   VK_SYSTEM_ALLOCATION_SCOPE_DEVICE);
    if (!device->queues)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    for (uint32_t i = 0; i < info->queueCreateInfoCount; i++)
        for (uint32_t index = 0; index < info->pQueueCreateInfos[i].queueCount; index++)
            add_queue(device, &info->pQueueCreateInfos[i], index);
    registry_add(&device->entry, OBJECT_DEVICE, (uintptr_t)device->handle,
                 device->physical->instance);
    recorder_note_stage(device->physical->instance->recorder, STAGE_DEVICE);
    return VK_SUCCESS;
}

void device_finish(struct device *device)
{
    registry_remove(&device->entry);
    for (uint32_t i = 0; i < device->queue_count; i++)
        registry_remove(&device->queues[i].entry);
    allocator_free(&device->allocator, device->queues);
    private_data_finish(&device->private_data, &device->allocator);
    quarantine_finish(&device->quarantine);
    signals_finish(&device->signals, &device->allocator);
}

struct device *device_from(VkDevice handle)
{
    return registry_find(OBJECT_DEVICE, (uintptr_t)handle);
}

struct queue *queue_from(VkQueue handle)
{
    return registry_find(OBJECT_QUEUE, (uintptr_t)handle);
}

VkResult device_note_result(struct device *device, VkResult result)
{
    if (result == VK_ERROR_DEVICE_LOST)
        device->lost = true;
    return result;
}

bool device_wait_until(pthread_cond_t *condition, pthread_mutex_t *mutex, uint64_t deadline)
{
    const uint64_t soon = clock_deadline(LOSS_POLL);
    return thread_wait_until(condition, mutex, soon < deadline ? soon : deadline) ||
           soon < deadline;
}

static bool find_type(const VkPhysicalDeviceMemoryProperties *memory, uint32_t allowed,
                      VkMemoryPropertyFlags flags, uint32_t *type)
{
    for (*type = 0; *type < memory->memoryTypeCount; ++*type)
        if ((allowed >> *type & 1) && (memory->memoryTypes[*type].propertyFlags & flags) == flags)
            return true;
    return false;
}

VkResult device_allocate(const struct device *device, const VkMemoryRequirements *requirements,
                         VkMemoryPropertyFlags required, VkMemoryPropertyFlags preferred,
                         const struct allocator *allocator, VkDeviceMemory *memory)
{
    const VkPhysicalDeviceMemoryProperties *types = &device->physical->memory;
    const uint32_t allowed = requirements->memoryTypeBits;
    VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, requirements->size};
    if (!find_type(types, allowed, required | preferred, &info.memoryTypeIndex) &&
        !find_type(types, allowed, required, &info.memoryTypeIndex))
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    VkDeviceMemory made = VK_NULL_HANDLE;
    const VkResult result =
        device->calls.AllocateMemory(device->handle, &info, allocator_callbacks(allocator), &made);
    *memory = result == VK_SUCCESS ? made : VK_NULL_HANDLE;
    return result;
}

bool device_import(const struct device *device, const VkMemoryRequirements *requirements,
                   void *bytes, size_t size, const struct allocator *allocator,
                   VkDeviceMemory *memory)
{
    const VkImportMemoryHostPointerInfoEXT import = {
        VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT, NULL,
        VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT, bytes};
    VkMemoryHostPointerPropertiesEXT host = {VK_STRUCTURE_TYPE_MEMORY_HOST_POINTER_PROPERTIES_EXT};
    VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &import, size};
    VkDeviceMemory made = VK_NULL_HANDLE;
    const bool imported =
        requirements->size <= size &&
        device->calls.GetMemoryHostPointerPropertiesEXT(device->handle, import.handleType, bytes,
                                                        &host) == VK_SUCCESS &&
        find_type(&device->physical->memory, requirements->memoryTypeBits & host.memoryTypeBits,
                  VK_MEMORY_PROPERTY_HOST_COHERENT_BIT, &info.memoryTypeIndex) &&
        device->calls.AllocateMemory(device->handle, &info, allocator_callbacks(allocator),
                                     &made) == VK_SUCCESS;
    *memory = imported ? made : VK_NULL_HANDLE;
    return imported;
}

VkResult device_create_fence(const struct device *device, const struct allocator *allocator,
                             VkFence *fence)
{
    const VkFenceCreateInfo info = {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkFence made = VK_NULL_HANDLE;
    const VkResult result =
        device->calls.CreateFence(device->handle, &info, allocator_callbacks(allocator), &made);
    *fence = result == VK_SUCCESS ? made : VK_NULL_HANDLE;
    return result;
}
