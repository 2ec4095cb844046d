#include "wsi/swapchain/readback.h"

#include <string.h>

#define BYTES_IN_FLIGHT (UINT64_C(512) << 20)
#define WAIT_SLICE (100 * MILLISECOND)
/* The largest page size: imported memory starts and ends on a page. */
#define PAGE ((size_t)64 << 10)

/* One frame for each encoder thread and one being copied, but never fewer than two. */
static uint32_t count_slots(uint32_t threads, uint64_t frame_size)
{
    const uint64_t affordable = BYTES_IN_FLIGHT / frame_size;
    const uint64_t count = affordable < threads + 1 ? affordable : threads + 1;
    return count < 2 ? 2 : (uint32_t)count;
}

static VkResult map_own_memory(struct readback_slot *slot, const VkMemoryRequirements *requirements)
{
    const struct device *device = slot->readback->device;
    const VkResult result = device_allocate(
        device, requirements, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT,
        VK_MEMORY_PROPERTY_HOST_CACHED_BIT, slot->readback->allocator, &slot->memory);
    if (result != VK_SUCCESS ||
        device->calls.MapMemory(device->handle, slot->memory, 0, VK_WHOLE_SIZE, 0, &slot->mapped) ==
            VK_SUCCESS)
        return result;
    return VK_ERROR_OUT_OF_HOST_MEMORY;
}

/* A CPU renderer copies straight into the shared memory; of others we copy on from their own. */
static VkResult slot_init(struct readback_slot *slot, size_t shared_size)
{
    const struct readback *readback = slot->readback;
    const struct device *device = readback->device;
    const struct allocator *allocator = readback->allocator;
    const bool imports = slot->shared && device->imports_memory;
    const VkExternalMemoryBufferCreateInfo external = {
        VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO, NULL,
        VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT};
    const VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                     imports ? &external : NULL, .size = readback->size,
                                     .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    VkBuffer buffer = VK_NULL_HANDLE;
    VkResult result =
        device->calls.CreateBuffer(device->handle, &info, allocator_callbacks(allocator), &buffer);
    if (result != VK_SUCCESS)
        return result;
    slot->buffer = buffer;
    VkMemoryRequirements requirements;
    device->calls.GetBufferMemoryRequirements(device->handle, buffer, &requirements);
    if (!imports ||
        !device_import(device, &requirements, slot->shared, shared_size, allocator, &slot->memory))
        result = map_own_memory(slot, &requirements);
    if (result == VK_SUCCESS)
        result = device->calls.BindBufferMemory(device->handle, buffer, slot->memory, 0);
    return result == VK_SUCCESS ? device_create_fence(device, allocator, &slot->fence) : result;
}

VkResult readback_init(struct readback *readback, struct device *device,
                       const struct allocator *allocator, struct extent extent,
                       enum pixel_format format)
{
    const struct instance *instance = device->physical->instance;
    const size_t size = (size_t)extent.width * extent.height * pixel_formats[format].size;
    const size_t shared_size = (size / PAGE + 2) * PAGE; /* with room for a renderer's padding */
    const uint32_t count = count_slots(instance->settings.threads, size);
    *readback = (struct readback){
        .device = device,
        .allocator = allocator,
        .extent = extent,
        .size = size,
        .slots = allocator_new(allocator, count * sizeof *readback->slots,
                               VK_SYSTEM_ALLOCATION_SCOPE_OBJECT),
        .monitor = MONITOR_INITIALIZER,
    };
    if (instance_is_under_run(instance))
        (void)shared_memory_create(&readback->shared, count * shared_size);
    VkResult result = readback->slots ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
    while (result == VK_SUCCESS && readback->slot_count < count) {
        struct readback_slot *slot = &readback->slots[readback->slot_count];
        slot->readback = readback;
        if (readback->shared.data)
            slot->shared = readback->shared.data + readback->slot_count * shared_size;
        readback->slot_count++;
        result = slot_init(slot, shared_size);
    }
    return result;
}

void readback_finish(struct readback *readback)
{
    struct device *device = readback->device;
    if (!device)
        return;
    const VkAllocationCallbacks *callbacks = allocator_callbacks(readback->allocator);
    for (size_t i = 0; i < QUEUE_FAMILY_LIMIT; i++)
        if (readback->pools[i])
            device->calls.DestroyCommandPool(device->handle, readback->pools[i],
                                             &allocator_of_libc);
    for (uint32_t i = 0; i < readback->slot_count; i++) {
        present_waits_forget(&device->present_waits, readback->slots[i].fence);
        device->calls.DestroyFence(device->handle, readback->slots[i].fence, callbacks);
        device->calls.DestroyBuffer(device->handle, readback->slots[i].buffer, callbacks);
        device->calls.FreeMemory(device->handle, readback->slots[i].memory, callbacks);
    }
    allocator_free(readback->allocator, readback->slots);
    shared_memory_finish(&readback->shared);
    pthread_mutex_destroy(&readback->monitor.mutex);
}

struct readback_slot *readback_take(struct readback *readback)
{
    /* Always the first free one, so that the others' memory stays untouched while we keep up. */
    uint32_t index = 0;
    monitor_enter(&readback->monitor);
    while (readback->slots[index].busy) {
        index = (index + 1) % readback->slot_count;
        if (index == 0)
            monitor_await(&readback->monitor, UINT64_MAX);
    }
    struct readback_slot *slot = &readback->slots[index];
    slot->busy = true;
    slot->has_pixels = slot->has_arrived = false;
    slot->frames = NULL;
    monitor_leave(&readback->monitor);
    return slot;
}

void readback_return(struct readback_slot *slot)
{
    struct readback *readback = slot->readback;
    monitor_enter(&readback->monitor);
    if (slot->frames && frame_queue_has_failed(slot->frames)) {
        readback->refusal = VK_ERROR_SURFACE_LOST_KHR;
        readback->queued_id = readback->written_id;
    } else if (slot->frames && slot->present_id > readback->written_id) {
        readback->written_id = slot->present_id;
    }
    slot->busy = false;
    monitor_announce(&readback->monitor);
    monitor_leave(&readback->monitor);
}

static VkResult ensure_commands(struct readback_slot *slot, uint32_t family)
{
    struct readback *readback = slot->readback;
    const struct device *device = readback->device;
    VkResult result = VK_SUCCESS;
    if (!readback->pools[family]) {
        const VkCommandPoolCreateInfo info = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, NULL,
                                              VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT,
                                              family};
        VkCommandPool pool = VK_NULL_HANDLE;
        /* Lavapipe 22.3 crashes if a pool's allocator fails while a command is recorded. */
        result = device->calls.CreateCommandPool(device->handle, &info, &allocator_of_libc, &pool);
        readback->pools[family] = result == VK_SUCCESS ? pool : VK_NULL_HANDLE;
    }
    if (result != VK_SUCCESS || slot->commands[family])
        return result;
    const VkCommandBufferAllocateInfo info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, NULL,
                                              readback->pools[family],
                                              VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    return device->calls.AllocateCommandBuffers(device->handle, &info, &slot->commands[family]);
}

static void record_copy(const struct readback_slot *slot, VkCommandBuffer commands, VkImage image)
{
    const struct device_calls *calls = &slot->readback->device->calls;
    VkImageMemoryBarrier layout = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_TRANSFER_READ_BIT,
        .oldLayout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR,
        .newLayout = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .image = image,
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1},
    };
    calls->CmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                              VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 0, NULL, 0, NULL, 1, &layout);
    const VkBufferImageCopy whole = {
        .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
        .imageExtent = {slot->readback->extent.width, slot->readback->extent.height, 1},
    };
    calls->CmdCopyImageToBuffer(commands, image, layout.newLayout, slot->buffer, 1, &whole);
    layout.srcAccessMask = layout.dstAccessMask = 0;
    layout.oldLayout = layout.newLayout;
    layout.newLayout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR;
    const VkMemoryBarrier to_host = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL,
                                     VK_ACCESS_TRANSFER_WRITE_BIT, VK_ACCESS_HOST_READ_BIT};
    calls->CmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT,
                              VK_PIPELINE_STAGE_HOST_BIT | VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, 0,
                              1, &to_host, 0, NULL, 1, &layout);
}

VkResult readback_record(struct readback_slot *slot, uint32_t family, VkImage image,
                         VkCommandBuffer *commands)
{
    const struct device_calls *calls = &slot->readback->device->calls;
    const VkCommandBufferBeginInfo once = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, NULL,
                                           VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    VkResult result = ensure_commands(slot, family);
    *commands = slot->commands[family];
    if (result == VK_SUCCESS)
        result = calls->BeginCommandBuffer(*commands, &once);
    if (result != VK_SUCCESS)
        return result;
    record_copy(slot, *commands, image);
    slot->has_pixels = true;
    return calls->EndCommandBuffer(*commands);
}

static VkResult fetch_pixels(const struct readback_slot *slot)
{
    const struct device *device = slot->readback->device;
    const VkMappedMemoryRange whole = {VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, NULL, slot->memory, 0,
                                       VK_WHOLE_SIZE};
    const VkResult result = device->calls.InvalidateMappedMemoryRanges(device->handle, 1, &whole);
    if (result == VK_SUCCESS && slot->shared)
        memcpy(slot->shared, slot->mapped, slot->readback->size);
    return result;
}

static enum source_state wait_for_copy(void *owner, uint64_t timeout)
{
    const struct readback_slot *slot = owner;
    struct device *device = slot->readback->device;
    VkResult result =
        device->calls.WaitForFences(device->handle, 1, &slot->fence, VK_TRUE, timeout);
    if (result == VK_TIMEOUT)
        return SOURCE_PENDING;
    if (result == VK_SUCCESS && slot->has_pixels && slot->mapped)
        result = fetch_pixels(slot);
    return device_note_result(device, result) == VK_SUCCESS ? SOURCE_READY : SOURCE_LOST;
}

void readback_await_copy(struct readback_slot *slot, uint64_t timeout)
{
    const uint64_t deadline = clock_deadline(timeout);
    enum source_state state = SOURCE_PENDING;
    /* A signal handler that called exit from within the renderer's wait could jam its fence. */
    while (state == SOURCE_PENDING && clock_now() < deadline) {
        sigset_t signals;
        thread_hold_signals(&signals);
        state = wait_for_copy(slot, WAIT_SLICE);
        thread_release_signals(&signals);
    }
    slot->has_arrived = state == SOURCE_READY;
}

static void release_slot(void *owner)
{
    readback_return(owner);
}

struct frame_source readback_source(struct readback_slot *slot, const struct frame_queue *frames,
                                    uint64_t present_id)
{
    struct readback *readback = slot->readback;
    monitor_enter(&readback->monitor);
    slot->frames = frames;
    slot->present_id = present_id;
    if (present_id > readback->queued_id)
        readback->queued_id = present_id;
    monitor_leave(&readback->monitor);
    const uint8_t *pixels = slot->shared ? slot->shared : slot->mapped;
    return (struct frame_source){slot->has_pixels ? pixels : NULL,
                                 slot->has_arrived ? NULL : wait_for_copy, release_slot, slot,
                                 slot->shared ? &readback->shared : NULL};
}

void readback_refuse_later_ids(struct readback *readback, VkResult refusal)
{
    monitor_enter(&readback->monitor);
    if (readback->refusal != VK_ERROR_SURFACE_LOST_KHR)
        readback->refusal = refusal;
    monitor_announce(&readback->monitor);
    monitor_leave(&readback->monitor);
}

VkResult readback_wait_for_id(struct readback *readback, uint64_t present_id, uint64_t timeout)
{
    const uint64_t deadline = clock_deadline(timeout);
    VkResult result = VK_SUCCESS;
    monitor_enter(&readback->monitor);
    while (result == VK_SUCCESS && readback->written_id < present_id) {
        const VkResult refusal = readback->device->lost ? VK_ERROR_DEVICE_LOST : readback->refusal;
        if (refusal != VK_SUCCESS && readback->queued_id < present_id)
            result = refusal;
        else if (clock_left(deadline) == 0)
            result = VK_TIMEOUT;
        else /* in slices, to notice a lost device */
            monitor_await(&readback->monitor, clock_left(deadline) < WAIT_SLICE
                                                  ? deadline
                                                  : clock_deadline(WAIT_SLICE));
    }
    monitor_leave(&readback->monitor);
    return result;
}
