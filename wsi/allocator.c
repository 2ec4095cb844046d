#include "wsi/allocator.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

struct allocator allocator_choose(const VkAllocationCallbacks *given,
                                  const struct allocator *parent)
{
    if (given)
        return (struct allocator){*given};
    return parent ? *parent : (struct allocator){{0}};
}

const VkAllocationCallbacks *allocator_callbacks(const struct allocator *allocator)
{
    return allocator->callbacks.pfnAllocation ? &allocator->callbacks : NULL;
}

void *allocator_new(const struct allocator *allocator, size_t size, VkSystemAllocationScope scope)
{
    const VkAllocationCallbacks *callbacks = allocator_callbacks(allocator);
    size = size > 0 ? size : 1;
    if (!callbacks)
        return calloc(1, size);
    void *memory =
        callbacks->pfnAllocation(callbacks->pUserData, size, _Alignof(max_align_t), scope);
    return memory ? memset(memory, 0, size) : NULL;
}

void allocator_free(const struct allocator *allocator, void *memory)
{
    const VkAllocationCallbacks *callbacks = allocator_callbacks(allocator);
    if (!callbacks)
        free(memory);
    else if (memory)
        callbacks->pfnFree(callbacks->pUserData, memory);
}
