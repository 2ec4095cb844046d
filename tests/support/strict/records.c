#include <pthread.h>
#include <stdio.h>

#include "tests/support/strict/strict.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static struct record *records;

void strict_require(bool ok, const char *rule)
{
    if (ok)
        return;
    fprintf(stderr, "strict renderer: a rule is broken: %s\n", rule);
    abort();
}

static struct record **link_to(uint64_t handle)
{
    struct record **link = &records;
    while (*link && (*link)->handle != handle)
        link = &(*link)->next;
    return link;
}

struct record *strict_remember(uint64_t handle, uint64_t value)
{
    strict_forget(handle);
    struct record *record = malloc(sizeof *record);
    if (!record)
        abort();
    pthread_mutex_lock(&mutex);
    *record = (struct record){.handle = handle, .value = value, .next = records};
    records = record;
    pthread_mutex_unlock(&mutex);
    return record;
}

struct record *strict_recall(uint64_t handle)
{
    pthread_mutex_lock(&mutex);
    struct record *record = *link_to(handle);
    pthread_mutex_unlock(&mutex);
    strict_require(record, "a handle is one that the renderer made");
    return record;
}

void strict_forget(uint64_t handle)
{
    pthread_mutex_lock(&mutex);
    struct record **link = link_to(handle);
    struct record *record = *link;
    if (record) {
        *link = record->next;
        free(record->shadow);
        free(record);
    }
    pthread_mutex_unlock(&mutex);
}
