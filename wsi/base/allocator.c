#include "wsi/base/allocator.h"

#include <malloc.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

static void *libc_allocate(void *user, size_t size, size_t alignment, VkSystemAllocationScope scope)
{
    (void)user;
    (void)scope;
    void *memory = NULL;
    alignment = alignment < sizeof memory ? sizeof memory : alignment;
    return posix_memalign(&memory, alignment, size) == 0 ? memory : NULL;
}

static void libc_free(void *user, void *memory)
{
    (void)user;
    free(memory);
}

static void *libc_reallocate(void *user, void *old, size_t size, size_t alignment,
                             VkSystemAllocationScope scope)
{
    void *memory = size > 0 ? libc_allocate(user, size, alignment, scope) : NULL;
    if (memory && old)
        memcpy(memory, old, malloc_usable_size(old) < size ? malloc_usable_size(old) : size);
    if (memory || size == 0)
        free(old);
    return memory;
}

const VkAllocationCallbacks allocator_of_libc = {NULL, libc_allocate, libc_reallocate, libc_free};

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
