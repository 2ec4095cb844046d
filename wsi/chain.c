#include "wsi/chain.h"

#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Four times the largest struct that extends the calls that we filter, and less than a page. */
enum { STRUCT_SIZE_LIMIT = 1024, SMALLEST_PAGE = 4096 };

const void *chain_find(const void *chain, VkStructureType type)
{
    const VkBaseInStructure *link = chain;
    while (link && link->sType != type)
        link = link->pNext;
    return link;
}

void *chain_find_output(void *chain, VkStructureType type)
{
    return (void *)(uintptr_t)chain_find(chain, type);
}

static bool is_among(VkStructureType type, const VkStructureType *types, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (types[i] == type)
            return true;
    return false;
}

/* A struct may be newer than our headers, so its size is unknown, and dropping it would switch off
 * a feature. The kernel copies as much as can be read, through a pipe, without a fault. These are
 * raw system calls, so that a host's sanitizer does not take the extra bytes for an overrun. */
static VkBaseInStructure *copy_unsized(struct scratch *scratch, const VkBaseInStructure *source)
{
    VkBaseInStructure *copy = scratch_new(scratch, NULL, STRUCT_SIZE_LIMIT);
    int ends[2];
    if (!copy || pipe2(ends, O_CLOEXEC | O_NONBLOCK) != 0)
        return NULL;
    const size_t to_page_end = SMALLEST_PAGE - (uintptr_t)source % SMALLEST_PAGE;
    const size_t first = to_page_end < STRUCT_SIZE_LIMIT ? to_page_end : STRUCT_SIZE_LIMIT;
    syscall(SYS_write, ends[1], source, first);
    syscall(SYS_write, ends[1], (uintptr_t)source + first, STRUCT_SIZE_LIMIT - first);
    const bool copied = read(ends[0], copy, STRUCT_SIZE_LIMIT) >= (ssize_t)first;
    close(ends[0]);
    close(ends[1]);
    return copied ? copy : NULL;
}

const void *chain_without(struct scratch *scratch, const void *chain, const VkStructureType *types,
                          size_t type_count)
{
    const VkBaseInStructure *untouched = chain;
    for (const VkBaseInStructure *link = chain; link; link = link->pNext)
        if (is_among(link->sType, types, type_count))
            untouched = link->pNext;
    VkBaseInStructure head = {0};
    VkBaseInStructure *last = &head;
    for (const VkBaseInStructure *link = chain; link && link != untouched; link = link->pNext) {
        if (is_among(link->sType, types, type_count))
            continue;
        VkBaseInStructure *copy = copy_unsized(scratch, link);
        if (!copy) {
            scratch->failed = true;
            return NULL;
        }
        last->pNext = copy;
        last = copy;
    }
    last->pNext = untouched;
    return head.pNext;
}
