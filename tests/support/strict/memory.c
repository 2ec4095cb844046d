/* A discrete GPU's memory types. A mapping is a stale copy until it is invalidated. */
#include "tests/support/strict/strict.h"

enum { TYPE_DEVICE, TYPE_COHERENT, TYPE_CACHED };

static void strict_GetPhysicalDeviceMemoryProperties(VkPhysicalDevice physical,
                                                     VkPhysicalDeviceMemoryProperties *out)
{
    (void)physical;
    *out = (VkPhysicalDeviceMemoryProperties){
        .memoryTypeCount = 3,
        .memoryTypes = {{VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, 0},
                        {VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT,
                         1},
                        {VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT,
                         1}},
        .memoryHeapCount = 2,
        .memoryHeaps = {{1U << 31, VK_MEMORY_HEAP_DEVICE_LOCAL_BIT}, {1U << 31, 0}},
    };
}

static void strict_GetPhysicalDeviceMemoryProperties2(VkPhysicalDevice physical,
                                                      VkPhysicalDeviceMemoryProperties2 *out)
{
    strict_GetPhysicalDeviceMemoryProperties(physical, &out->memoryProperties);
}

static void strict_GetImageMemoryRequirements(VkDevice device, VkImage image,
                                              VkMemoryRequirements *out)
{
    REAL(GetImageMemoryRequirements)(device, image, out);
    out->memoryTypeBits = 1 << TYPE_DEVICE;
}

static void strict_GetBufferMemoryRequirements(VkDevice device, VkBuffer buffer,
                                               VkMemoryRequirements *out)
{
    REAL(GetBufferMemoryRequirements)(device, buffer, out);
    out->memoryTypeBits = 1 << TYPE_DEVICE | 1 << TYPE_COHERENT | 1 << TYPE_CACHED;
}

/* The value of a memory's record is its type. */
static VkResult strict_AllocateMemory(VkDevice device, const VkMemoryAllocateInfo *info,
                                      const VkAllocationCallbacks *callbacks,
                                      VkDeviceMemory *memory)
{
    VkMemoryAllocateInfo real = *info;
    real.memoryTypeIndex = 0;
    const VkResult result = REAL(AllocateMemory)(device, &real, callbacks, memory);
    if (result == VK_SUCCESS)
        strict_remember(BITS(*memory), info->memoryTypeIndex)->size = info->allocationSize;
    return result;
}

static void strict_FreeMemory(VkDevice device, VkDeviceMemory memory,
                              const VkAllocationCallbacks *callbacks)
{
    strict_forget(BITS(memory));
    REAL(FreeMemory)(device, memory, callbacks);
}

static VkResult strict_BindImageMemory(VkDevice device, VkImage image, VkDeviceMemory memory,
                                       VkDeviceSize offset)
{
    strict_require(strict_recall(BITS(memory))->value == TYPE_DEVICE,
                   "an image's memory is of a type that it allows");
    return REAL(BindImageMemory)(device, image, memory, offset);
}

static VkResult strict_MapMemory(VkDevice device, VkDeviceMemory memory, VkDeviceSize offset,
                                 VkDeviceSize size, VkMemoryMapFlags flags, void **data)
{
    struct record *record = strict_recall(BITS(memory));
    strict_require(record->value != TYPE_DEVICE, "only host-visible memory is mapped");
    if (record->value == TYPE_COHERENT)
        return REAL(MapMemory)(device, memory, offset, size, flags, data);
    record->shadow = calloc(1, record->size);
    *data = (char *)record->shadow + offset;
    return REAL(MapMemory)(device, memory, 0, VK_WHOLE_SIZE, flags, &record->mapped);
}

static VkResult strict_InvalidateMappedMemoryRanges(VkDevice device, uint32_t count,
                                                    const VkMappedMemoryRange *ranges)
{
    (void)device;
    for (const VkMappedMemoryRange *range = ranges; range < ranges + count; range++) {
        const struct record *record = strict_recall(BITS(range->memory));
        if (record->shadow)
            memcpy((char *)record->shadow + range->offset, (char *)record->mapped + range->offset,
                   range->size == VK_WHOLE_SIZE ? record->size - range->offset : range->size);
    }
    return VK_SUCCESS;
}

const struct hook strict_memory_hooks[] = {
    HOOK(AllocateMemory),
    HOOK(BindImageMemory),
    HOOK(FreeMemory),
    HOOK(GetBufferMemoryRequirements),
    HOOK(GetImageMemoryRequirements),
    HOOK(GetPhysicalDeviceMemoryProperties),
    HOOK(GetPhysicalDeviceMemoryProperties2),
    HOOK(InvalidateMappedMemoryRanges),
    HOOK(MapMemory),
    {NULL},
};
