#include "tests/support/driver/heap.h"

#include <malloc.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

struct heap heap = {.dispose = free};

static void note_thread(void)
{
    char name[16] = "";
    pthread_getname_np(pthread_self(), name, sizeof name);
    if (strncmp(name, "hdrsink", 7) == 0)
        heap.on_driver_thread = true;
}

static void *allocate(void *user, size_t size, size_t alignment, VkSystemAllocationScope scope)
{
    (void)user;
    (void)scope;
    void *memory = NULL;
    note_thread();
    if (++heap.made == heap.failing ||
        posix_memalign(&memory, alignment < 16 ? 16 : alignment, size))
        return NULL;
    heap.live++;
    return memset(memory, 0xA5, size);
}

static void release(void *user, void *memory)
{
    (void)user;
    note_thread();
    heap.live -= memory != NULL;
    if (memory)
        heap.dispose(memory);
}

static void *reallocate(void *user, void *old, size_t size, size_t alignment,
                        VkSystemAllocationScope scope)
{
    void *memory = size > 0 ? allocate(user, size, alignment, scope) : NULL;
    if (memory && old)
        memcpy(memory, old, malloc_usable_size(old) < size ? malloc_usable_size(old) : size);
    if (memory || size == 0)
        release(user, old);
    return memory;
}

const VkAllocationCallbacks heap_callbacks = {NULL, allocate, reallocate, release};
