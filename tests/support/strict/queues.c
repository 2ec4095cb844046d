/* A queue for each family, all feeding lavapipe's one, and the pairing of binary semaphores. */
#include <pthread.h>
#include <stdatomic.h>
#include <vulkan/vk_icd.h>

#include "tests/support/strict/strict.h"

/* The value of a semaphore's record. */
enum { UNSIGNALLED, SIGNALLED, TIMELINE };

struct queue {
    VK_LOADER_DATA loader;
    VkDevice device; /* null unless the application asked for this family */
    VkQueue real;
    uint32_t family;
    atomic_bool in_use;
};

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER; /* for lavapipe's queues, and `failure` */
static struct {
    uint32_t passing;
    VkResult result;
} failure;
static atomic_bool is_lost;
static void (*_Atomic submit_gate)(void);

void strict_queues_create(VkDevice device, const VkDeviceCreateInfo *info)
{
    struct queue *queues = calloc(FAMILY_COUNT, sizeof *queues);
    for (uint32_t i = 0; queues && i < info->queueCreateInfoCount; i++) {
        const uint32_t family = info->pQueueCreateInfos[i].queueFamilyIndex;
        queues[family] = (struct queue){{ICD_LOADER_MAGIC}, device, .family = family};
        REAL(GetDeviceQueue)(device, 0, 0, &queues[family].real);
    }
    strict_remember(BITS(device), 0)->shadow = queues;
}

void strict_queues_destroy(VkDevice device)
{
    strict_forget(BITS(device));
}

static struct queue *queue_of(VkDevice device, uint32_t family)
{
    struct queue *queues = strict_recall(BITS(device))->shadow;
    strict_require(family < FAMILY_COUNT && queues[family].device,
                   "only the queue families that the application created are used");
    return &queues[family];
}

static void strict_GetDeviceQueue(VkDevice device, uint32_t family, uint32_t index, VkQueue *queue)
{
    strict_require(index == 0, "a family has one queue");
    *queue = (VkQueue)queue_of(device, family);
}

/* The value of a pool's record, and of a command buffer's, is its family. */
static VkResult strict_CreateCommandPool(VkDevice device, const VkCommandPoolCreateInfo *info,
                                         const VkAllocationCallbacks *callbacks,
                                         VkCommandPool *pool)
{
    VkCommandPoolCreateInfo real = *info;
    real.queueFamilyIndex = 0;
    const VkResult result = REAL(CreateCommandPool)(device, &real, callbacks, pool);
    if (result == VK_SUCCESS)
        strict_remember(BITS(*pool), queue_of(device, info->queueFamilyIndex)->family);
    return result;
}

static VkResult strict_AllocateCommandBuffers(VkDevice device,
                                              const VkCommandBufferAllocateInfo *info,
                                              VkCommandBuffer *commands)
{
    const VkResult result = REAL(AllocateCommandBuffers)(device, info, commands);
    for (uint32_t i = 0; result == VK_SUCCESS && i < info->commandBufferCount; i++)
        strict_remember(BITS(commands[i]), strict_recall(BITS(info->commandPool))->value);
    return result;
}

static VkResult strict_CreateSemaphore(VkDevice device, const VkSemaphoreCreateInfo *info,
                                       const VkAllocationCallbacks *callbacks,
                                       VkSemaphore *semaphore)
{
    const VkSemaphoreTypeCreateInfo *type = info->pNext;
    const bool is_timeline = type && type->sType == VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO;
    const VkSemaphoreCreateInfo real = {info->sType, is_timeline ? type : NULL};
    const VkResult result = REAL(CreateSemaphore)(device, &real, callbacks, semaphore);
    if (result == VK_SUCCESS)
        strict_remember(BITS(*semaphore), is_timeline ? TIMELINE : UNSIGNALLED);
    return result;
}

static VkResult strict_CreateFence(VkDevice device, const VkFenceCreateInfo *info,
                                   const VkAllocationCallbacks *callbacks, VkFence *fence)
{
    const VkFenceCreateInfo unexported = {info->sType, NULL, info->flags};
    return REAL(CreateFence)(device, &unexported, callbacks, fence);
}

static void turn(VkSemaphore semaphore, uint64_t state)
{
    struct record *record = strict_recall(BITS(semaphore));
    strict_require(record->value != state, "a binary semaphore's signals and waits alternate");
    if (record->value != TIMELINE)
        record->value = state;
}

static void take_back(const VkSubmitInfo *batch)
{
    for (uint32_t i = 0; i < batch->signalSemaphoreCount; i++)
        turn(batch->pSignalSemaphores[i], UNSIGNALLED);
    for (uint32_t i = 0; i < batch->waitSemaphoreCount; i++)
        turn(batch->pWaitSemaphores[i], SIGNALLED);
}

static void check_family(const struct queue *queue, VkCommandBuffer commands)
{
    strict_require(strict_recall(BITS(commands))->value == queue->family,
                   "commands go to a queue of their pool's family");
}

static void claim(struct queue *queue)
{
    strict_require(!atomic_exchange(&queue->in_use, true), "one thread at a time uses a queue");
}

/* Gives the result that the submit must have; call `leave` whatever that is. */
static VkResult enter(struct queue *queue)
{
    claim(queue);
    pthread_mutex_lock(&mutex);
    if (failure.result == VK_SUCCESS || failure.passing-- > 0)
        return is_lost ? VK_ERROR_DEVICE_LOST : VK_SUCCESS;
    const VkResult result = failure.result;
    failure.result = VK_SUCCESS;
    return result;
}

static VkResult leave(struct queue *queue, VkResult result)
{
    pthread_mutex_unlock(&mutex);
    queue->in_use = false;
    return result;
}

static VkResult strict_QueueSubmit(VkQueue handle, uint32_t count, const VkSubmitInfo *batches,
                                   VkFence fence)
{
    struct queue *queue = (struct queue *)handle;
    void (*gate)(void) = submit_gate;
    if (gate && count > 0 && batches->waitSemaphoreCount > 0)
        gate();
    VkResult result = enter(queue);
    if (result != VK_SUCCESS)
        return leave(queue, result);
    for (const VkSubmitInfo *batch = batches; batch < batches + count; batch++) {
        strict_check_chain(batch);
        for (uint32_t i = 0; i < batch->waitSemaphoreCount; i++)
            turn(batch->pWaitSemaphores[i], UNSIGNALLED);
        for (uint32_t i = 0; i < batch->commandBufferCount; i++)
            check_family(queue, batch->pCommandBuffers[i]);
        for (uint32_t i = 0; i < batch->signalSemaphoreCount; i++)
            turn(batch->pSignalSemaphores[i], SIGNALLED);
    }
    result = REAL(QueueSubmit)(queue->real, count, batches, fence);
    for (uint32_t b = count; result != VK_SUCCESS && b-- > 0;)
        take_back(&batches[b]);
    return leave(queue, result);
}

static VkResult strict_QueueSubmit2(VkQueue handle, uint32_t count, const VkSubmitInfo2 *batches,
                                    VkFence fence)
{
    struct queue *queue = (struct queue *)handle;
    const VkResult result = enter(queue);
    if (result != VK_SUCCESS)
        return leave(queue, result);
    for (const VkSubmitInfo2 *batch = batches; batch < batches + count; batch++) {
        for (uint32_t i = 0; i < batch->waitSemaphoreInfoCount; i++)
            turn(batch->pWaitSemaphoreInfos[i].semaphore, UNSIGNALLED);
        for (uint32_t i = 0; i < batch->signalSemaphoreInfoCount; i++)
            turn(batch->pSignalSemaphoreInfos[i].semaphore, SIGNALLED);
    }
    return leave(queue, REAL(QueueSubmit2)(queue->real, count, batches, fence));
}

/* Binds nothing, but waits and signals. */
static VkResult strict_QueueBindSparse(VkQueue queue, uint32_t count, const VkBindSparseInfo *batch,
                                       VkFence fence)
{
    static const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    strict_require(count == 1 && batch->waitSemaphoreCount <= 1, "a sparse bind is simple");
    const VkSubmitInfo submit = {VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                 batch->pNext,
                                 batch->waitSemaphoreCount,
                                 batch->pWaitSemaphores,
                                 &stage,
                                 .signalSemaphoreCount = batch->signalSemaphoreCount,
                                 .pSignalSemaphores = batch->pSignalSemaphores};
    return strict_QueueSubmit(queue, 1, &submit, fence);
}

/* By a fence, so that the other families go on meanwhile. */
static VkResult strict_QueueWaitIdle(VkQueue handle)
{
    struct queue *queue = (struct queue *)handle;
    const VkFenceCreateInfo info = {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkFence fence = VK_NULL_HANDLE;
    VkResult result = REAL(CreateFence)(queue->device, &info, NULL, &fence);
    if (result != VK_SUCCESS)
        return result;
    claim(queue);
    pthread_mutex_lock(&mutex);
    result = REAL(QueueSubmit)(queue->real, 0, NULL, fence);
    pthread_mutex_unlock(&mutex);
    if (result == VK_SUCCESS)
        result = REAL(WaitForFences)(queue->device, 1, &fence, VK_TRUE, UINT64_MAX);
    queue->in_use = false;
    REAL(DestroyFence)(queue->device, fence, NULL);
    return result;
}

static VkResult strict_WaitForFences(VkDevice device, uint32_t count, const VkFence *fences,
                                     VkBool32 all, uint64_t timeout)
{
    const VkResult result = REAL(WaitForFences)(device, count, fences, all, timeout);
    return is_lost ? VK_ERROR_DEVICE_LOST : result;
}

/* Sync files only. The tests export nothing but acquire's signal, which never comes here. */
static VkResult strict_GetFenceFdKHR(void)
{
    return VK_ERROR_TOO_MANY_OBJECTS;
}

static VkResult strict_GetSemaphoreFdKHR(void)
{
    return VK_ERROR_TOO_MANY_OBJECTS;
}

/* What is imported counts as never signalled, but for a semaphore's sync file of -1. */
static VkResult strict_ImportFenceFdKHR(void)
{
    return VK_SUCCESS;
}

static VkResult strict_ImportSemaphoreFdKHR(VkDevice device, const VkImportSemaphoreFdInfoKHR *info)
{
    const VkSubmitInfo signal = {VK_STRUCTURE_TYPE_SUBMIT_INFO, .signalSemaphoreCount = 1,
                                 .pSignalSemaphores = &info->semaphore};
    VkQueue queue = (VkQueue)queue_of(device, FAMILY_GRAPHICS);
    return info->fd == -1 ? strict_QueueSubmit(queue, 1, &signal, VK_NULL_HANDLE) : VK_SUCCESS;
}

static void strict_StrictFailSubmit(uint32_t passing, VkResult result)
{
    pthread_mutex_lock(&mutex);
    failure.passing = passing;
    failure.result = result;
    pthread_mutex_unlock(&mutex);
}

static void strict_StrictLoseDevice(VkBool32 lost)
{
    is_lost = lost;
}

static void strict_StrictGateSubmits(void (*gate)(void))
{
    submit_gate = gate;
}

const struct hook strict_queue_hooks[] = {
    HOOK(AllocateCommandBuffers), HOOK(CreateCommandPool), HOOK(CreateFence),
    HOOK(CreateSemaphore),        HOOK(GetDeviceQueue),    HOOK(GetFenceFdKHR),
    HOOK(GetSemaphoreFdKHR),      HOOK(ImportFenceFdKHR),  HOOK(ImportSemaphoreFdKHR),
    HOOK(QueueBindSparse),        HOOK(QueueSubmit),       HOOK(QueueSubmit2),
    HOOK(QueueWaitIdle),          HOOK(StrictFailSubmit),  HOOK(StrictGateSubmits),
    HOOK(StrictLoseDevice),       HOOK(WaitForFences),     {NULL},
};
