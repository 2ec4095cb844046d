#include "wsi/base/scratch.h"

#include <stddef.h>
#include <string.h>

union scratch_block {
    union scratch_block *next;
    max_align_t alignment;
};

void *scratch_new(struct scratch *scratch, const void *source, size_t size)
{
    union scratch_block *block =
        allocator_new(scratch->allocator, sizeof *block + size, VK_SYSTEM_ALLOCATION_SCOPE_COMMAND);
    if (!block) {
        scratch->failed = true;
        return NULL;
    }
    block->next = scratch->blocks;
    scratch->blocks = block;
    return source ? memcpy(block + 1, source, size) : block + 1;
}

void scratch_finish(struct scratch *scratch)
{
    while (scratch->blocks) {
        union scratch_block *block = scratch->blocks;
        scratch->blocks = block->next;
        allocator_free(scratch->allocator, block);
    }
}
