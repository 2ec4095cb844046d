/* Submits, without their waits on the semaphores that acquire has signalled: see signals.h. */
#include <string.h>

#include "wsi/base/chain.h"
#include "wsi/base/commands.h"
#include "wsi/device/device.h"

struct taken_mark {
    VkSemaphore semaphore;
    struct taken_mark *next;
};

struct rewrite {
    struct device *device;
    struct scratch scratch;
    struct taken_mark *taken;
};

static struct rewrite rewrite_begin(VkQueue queue)
{
    struct device *device = queue_from(queue)->device;
    return (struct rewrite){device, {.allocator = &device->allocator}, NULL};
}

/* A submit that fails must leave its semaphores as they were. */
static VkResult rewrite_end(struct rewrite *rewrite, VkResult result)
{
    struct device *device = rewrite->device;
    for (const struct taken_mark *mark = rewrite->taken; result < 0 && mark; mark = mark->next)
        signals_mark(&device->signals, &device->allocator, SIGNAL_SEMAPHORE,
                     HANDLE_BITS(mark->semaphore));
    scratch_finish(&rewrite->scratch);
    return device_note_result(device, result);
}

static bool take_mark(struct rewrite *rewrite, VkSemaphore semaphore)
{
    struct signals *signals = &rewrite->device->signals;
    if (!signals_has(signals, SIGNAL_SEMAPHORE, HANDLE_BITS(semaphore)))
        return false;
    struct taken_mark *mark = scratch_new(&rewrite->scratch, NULL, sizeof *mark);
    if (!mark)
        return false;
    *mark = (struct taken_mark){semaphore, rewrite->taken};
    rewrite->taken = mark;
    return signals_take(signals, SIGNAL_SEMAPHORE, HANDLE_BITS(semaphore));
}

/* A copy of an array without one element. */
static const void *without(struct rewrite *rewrite, const void *array, size_t size, uint32_t count,
                           uint32_t index)
{
    char *copy = scratch_new(&rewrite->scratch, array, size * count);
    if (!copy)
        return array;
    memmove(copy + size * index, copy + size * (index + 1), size * (count - index - 1));
    return copy;
}

/* Two extension structs have arrays that run beside the waits. That of device groups can go
 * altogether, since our groups hold one device. */
static const void *chain_without_wait(struct rewrite *rewrite, const void *chain, uint32_t index)
{
    static const VkStructureType parallel[] = {VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO,
                                               VK_STRUCTURE_TYPE_DEVICE_GROUP_SUBMIT_INFO};
    const void *rest = chain_without(&rewrite->scratch, chain, parallel, COUNT_OF(parallel));
    const VkTimelineSemaphoreSubmitInfo *given = chain_find(chain, parallel[0]);
    VkTimelineSemaphoreSubmitInfo *timeline =
        given ? scratch_new(&rewrite->scratch, given, sizeof *given) : NULL;
    if (!timeline)
        return rest;
    timeline->pNext = rest;
    if (index < given->waitSemaphoreValueCount && given->pWaitSemaphoreValues)
        timeline->pWaitSemaphoreValues =
            without(rewrite, given->pWaitSemaphoreValues, sizeof(uint64_t),
                    timeline->waitSemaphoreValueCount--, index);
    return timeline;
}

/* The application's batches are copied when the first of them needs a change. */
static void *editable(struct rewrite *rewrite, void *copy, const void *batches, size_t size)
{
    return copy ? copy : scratch_new(&rewrite->scratch, batches, size);
}

VkResult wsi_QueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *batches, VkFence fence)
{
    struct rewrite rewrite = rewrite_begin(queue);
    VkSubmitInfo *copy = NULL;
    for (uint32_t b = 0; b < count; b++) {
        for (uint32_t i = batches[b].waitSemaphoreCount; i-- > 0;) {
            if (!take_mark(&rewrite, batches[b].pWaitSemaphores[i]))
                continue;
            copy = editable(&rewrite, copy, batches, count * sizeof *copy);
            if (!copy)
                continue;
            VkSubmitInfo *batch = &copy[b];
            const uint32_t waits = batch->waitSemaphoreCount--;
            batch->pWaitSemaphores =
                without(&rewrite, batch->pWaitSemaphores, sizeof(VkSemaphore), waits, i);
            batch->pWaitDstStageMask =
                without(&rewrite, batch->pWaitDstStageMask, sizeof(VkPipelineStageFlags), waits, i);
            batch->pNext = chain_without_wait(&rewrite, batch->pNext, i);
        }
    }
    if (rewrite.scratch.failed)
        return rewrite_end(&rewrite, VK_ERROR_OUT_OF_HOST_MEMORY);
    return rewrite_end(
        &rewrite, rewrite.device->calls.QueueSubmit(queue, count, copy ? copy : batches, fence));
}

VkResult wsi_QueueSubmit2(VkQueue queue, uint32_t count, const VkSubmitInfo2 *batches,
                          VkFence fence)
{
    struct rewrite rewrite = rewrite_begin(queue);
    VkSubmitInfo2 *copy = NULL;
    for (uint32_t b = 0; b < count; b++) {
        for (uint32_t i = batches[b].waitSemaphoreInfoCount; i-- > 0;) {
            if (!take_mark(&rewrite, batches[b].pWaitSemaphoreInfos[i].semaphore))
                continue;
            copy = editable(&rewrite, copy, batches, count * sizeof *copy);
            if (copy)
                copy[b].pWaitSemaphoreInfos =
                    without(&rewrite, copy[b].pWaitSemaphoreInfos, sizeof(VkSemaphoreSubmitInfo),
                            copy[b].waitSemaphoreInfoCount--, i);
        }
    }
    if (rewrite.scratch.failed)
        return rewrite_end(&rewrite, VK_ERROR_OUT_OF_HOST_MEMORY);
    return rewrite_end(
        &rewrite, rewrite.device->calls.QueueSubmit2(queue, count, copy ? copy : batches, fence));
}

VkResult wsi_QueueBindSparse(VkQueue queue, uint32_t count, const VkBindSparseInfo *batches,
                             VkFence fence)
{
    struct rewrite rewrite = rewrite_begin(queue);
    VkBindSparseInfo *copy = NULL;
    for (uint32_t b = 0; b < count; b++) {
        for (uint32_t i = batches[b].waitSemaphoreCount; i-- > 0;) {
            if (!take_mark(&rewrite, batches[b].pWaitSemaphores[i]))
                continue;
            copy = editable(&rewrite, copy, batches, count * sizeof *copy);
            if (!copy)
                continue;
            copy[b].pWaitSemaphores = without(&rewrite, copy[b].pWaitSemaphores,
                                              sizeof(VkSemaphore), copy[b].waitSemaphoreCount--, i);
            copy[b].pNext = chain_without_wait(&rewrite, copy[b].pNext, i);
        }
    }
    if (rewrite.scratch.failed)
        return rewrite_end(&rewrite, VK_ERROR_OUT_OF_HOST_MEMORY);
    return rewrite_end(&rewrite, rewrite.device->calls.QueueBindSparse(
                                     queue, count, copy ? copy : batches, fence));
}
