#include "wsi/sync/signals.h"

#include <string.h>

void signals_init(struct signals *signals)
{
    *signals = (struct signals){.mutex = PTHREAD_MUTEX_INITIALIZER};
}

void signals_finish(struct signals *signals, const struct allocator *allocator)
{
    allocator_free(allocator, signals->marks);
    pthread_mutex_destroy(&signals->mutex);
}

static struct signal_mark *find(const struct signals *signals, enum signal_kind kind,
                                uint64_t handle)
{
    for (size_t i = 0; i < signals->count; i++)
        if (signals->marks[i].handle == handle && signals->marks[i].kind == kind)
            return &signals->marks[i];
    return NULL;
}

static bool make_room(struct signals *signals, const struct allocator *allocator)
{
    if (signals->count < signals->capacity)
        return true;
    const size_t capacity = 2 * signals->capacity + 16;
    struct signal_mark *marks =
        allocator_new(allocator, capacity * sizeof *marks, VK_SYSTEM_ALLOCATION_SCOPE_DEVICE);
    if (!marks)
        return false;
    if (signals->count > 0)
        memcpy(marks, signals->marks, signals->count * sizeof *marks);
    allocator_free(allocator, signals->marks);
    signals->marks = marks;
    signals->capacity = capacity;
    return true;
}

bool signals_mark(struct signals *signals, const struct allocator *allocator, enum signal_kind kind,
                  uint64_t handle)
{
    pthread_mutex_lock(&signals->mutex);
    const bool is_new = handle != 0 && !find(signals, kind, handle);
    const bool ok = !is_new || make_room(signals, allocator);
    if (is_new && ok)
        signals->marks[signals->count++] = (struct signal_mark){kind, handle};
    pthread_mutex_unlock(&signals->mutex);
    return ok;
}

bool signals_has(struct signals *signals, enum signal_kind kind, uint64_t handle)
{
    pthread_mutex_lock(&signals->mutex);
    const bool found = find(signals, kind, handle) != NULL;
    pthread_mutex_unlock(&signals->mutex);
    return found;
}

bool signals_take(struct signals *signals, enum signal_kind kind, uint64_t handle)
{
    pthread_mutex_lock(&signals->mutex);
    struct signal_mark *mark = find(signals, kind, handle);
    if (mark)
        *mark = signals->marks[--signals->count];
    pthread_mutex_unlock(&signals->mutex);
    return mark != NULL;
}
