/* Memory that another process can map, and that outlasts the one that made it. */
#ifndef HDRSINK_CORE_BASE_SHARED_MEMORY_H
#define HDRSINK_CORE_BASE_SHARED_MEMORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A zeroed one is empty. */
struct shared_memory {
    uint8_t *data;
    size_t size;
    int descriptor;
};

/* On failure these two leave it empty. */
bool shared_memory_create(struct shared_memory *memory, size_t size);
/* Maps for reading what another process made, and takes `descriptor` over. It refuses what is
 * smaller than `size` or could shrink, so that no read can fault. */
bool shared_memory_adopt(struct shared_memory *memory, int descriptor, size_t size);
void shared_memory_finish(struct shared_memory *memory);

#endif
