#include "wsi/base/registry.h"

#include <pthread.h>
#include <stddef.h>

enum { BUCKET_BITS = 8 };

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static struct registry_entry *buckets[1 << BUCKET_BITS];

static struct registry_entry **bucket_of(uint64_t handle)
{
    return &buckets[handle * UINT64_C(0x9E3779B97F4A7C15) >> (64 - BUCKET_BITS)];
}

void registry_add(struct registry_entry *entry, enum object_kind kind, uint64_t handle,
                  const void *parent)
{
    pthread_mutex_lock(&mutex);
    struct registry_entry **bucket = bucket_of(handle);
    *entry = (struct registry_entry){kind, handle, parent, *bucket};
    *bucket = entry;
    pthread_mutex_unlock(&mutex);
}

void registry_remove(struct registry_entry *entry)
{
    pthread_mutex_lock(&mutex);
    struct registry_entry **link = bucket_of(entry->handle);
    while (*link && *link != entry)
        link = &(*link)->next;
    if (*link)
        *link = entry->next;
    pthread_mutex_unlock(&mutex);
}

void *registry_find(enum object_kind kind, uint64_t handle)
{
    pthread_mutex_lock(&mutex);
    struct registry_entry *entry = *bucket_of(handle);
    while (entry && (entry->handle != handle || entry->kind != kind))
        entry = entry->next;
    pthread_mutex_unlock(&mutex);
    return entry;
}

void *registry_find_child(enum object_kind kind, const void *parent)
{
    struct registry_entry *entry = NULL;
    pthread_mutex_lock(&mutex);
    for (size_t i = 0; !entry && i < 1 << BUCKET_BITS; i++) {
        entry = buckets[i];
        while (entry && (entry->parent != parent || entry->kind != kind))
            entry = entry->next;
    }
    pthread_mutex_unlock(&mutex);
    return entry;
}
