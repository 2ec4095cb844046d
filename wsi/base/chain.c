#include "wsi/base/chain.h"

#include <errno.h>
#include <signal.h>
#include <sys/syscall.h>
#include <sys/uio.h>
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

/* The kernel reads the new mask before it looks at the invalid first argument. */
static bool is_readable(uintptr_t address)
{
    return syscall(SYS_rt_sigprocmask, -1, address, NULL, _NSIG / 8) != 0 && errno == EINVAL;
}

/* For a sandbox that forbids process_vm_readv. Valgrind may report these reads. */
__attribute__((no_sanitize("address", "thread"))) static void
copy_by_hand(char *copy, const volatile char *source, size_t first)
{
    const size_t size = is_readable((uintptr_t)source + first) ? STRUCT_SIZE_LIMIT : first;
    for (size_t i = 0; i < size; i++)
        copy[i] = source[i];
}

/* A struct may be newer than our headers, so its size is unknown, and dropping it would switch off
 * a feature. The kernel copies as much as is mapped, without a fault and without a descriptor. It
 * treats the source as another process's memory, so Valgrind and the sanitizers see no overrun. */
static VkBaseInStructure *copy_unsized(struct scratch *scratch, const VkBaseInStructure *source)
{
    void *copy = scratch_new(scratch, NULL, STRUCT_SIZE_LIMIT);
    if (!copy)
        return NULL;
    char *start = (char *)(uintptr_t)source;
    const size_t to_page_end = SMALLEST_PAGE - (uintptr_t)source % SMALLEST_PAGE;
    const size_t first = to_page_end < STRUCT_SIZE_LIMIT ? to_page_end : STRUCT_SIZE_LIMIT;
    const struct iovec whole = {copy, STRUCT_SIZE_LIMIT};
    const struct iovec pages[] = {{start, first}, {start + first, STRUCT_SIZE_LIMIT - first}};
    if (process_vm_readv(gettid(), &whole, 1, pages, 2, 0) < (ssize_t)first)
        copy_by_hand(copy, start, first);
    return copy;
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
        if (!copy)
            return NULL;
        last->pNext = copy;
        last = copy;
    }
    last->pNext = untouched;
    return head.pNext;
}
