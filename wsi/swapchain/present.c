/* A present queues a copy to host memory, and hands the frame queue a snapshot of the HDR state. */
#include "encoders/queue/recorder.h"
#include "wsi/base/chain.h"
#include "wsi/base/clock_link.h"
#include "wsi/base/commands.h"
#include "wsi/surface/counting.h"
#include "wsi/swapchain/swapchain.h"

/* One vkQueuePresentKHR. */
struct call {
    const struct queue *queue;
    VkSubmitInfo waits; /* they go with the first submit, which orders the later ones too */
    const char *label;  /* the name of its frames, or NULL */
    bool has_submitted, has_presented;
    enum counting_verdict verdict;
};

/* One of its swapchains. */
struct present {
    struct swapchain *swapchain;
    uint32_t index;
    uint64_t id;
    struct readback_slot *slot; /* NULL if nothing has to learn when the present is over */
    bool has_pixels;
};

/* The first submit of a call has the waits, so its fence is one of ours or null. */
static VkResult submit(struct call *call, VkCommandBuffer commands, VkFence fence)
{
    VkSubmitInfo batch = call->waits;
    batch.commandBufferCount = commands ? 1 : 0;
    batch.pCommandBuffers = &commands;
    const struct queue *queue = call->queue;
    const VkResult result =
        batch.waitSemaphoreCount > 0
            ? present_waits_submit(&queue->device->present_waits, wsi_QueueSubmit, queue->handle,
                                   &batch, fence)
            : wsi_QueueSubmit(queue->handle, 1, &batch, fence);
    if (result == VK_SUCCESS) {
        call->waits.waitSemaphoreCount = 0;
        call->has_submitted = true;
    }
    return result;
}

/* `run` can finish a frame for a process that dies only once its pixels are in shared memory. So a
 * present waits for them, as on a CPU renderer's own swapchain, but not for a queue that stalls. */
static uint64_t patience_for_copy(const struct surface *surface)
{
    if (counting_must_look(surface))
        return UINT64_MAX;
    return instance_is_under_run(surface->instance) ? 2 * SECOND : 0;
}

/* A submit may block: lavapipe's does until the work that signals its semaphores has run. Other
 * presents to the surface wait meanwhile, and no other call does. */
static VkResult submit_unlocked(struct call *call, const struct present *present,
                                VkCommandBuffer commands, VkFence fence)
{
    struct surface *surface = present->swapchain->surface;
    const uint64_t patience = present->has_pixels ? patience_for_copy(surface) : 0;
    surface->is_submitting = true;
    pthread_mutex_unlock(&surface->mutex);
    const VkResult result = submit(call, commands, fence);
    if (result == VK_SUCCESS && patience > 0)
        readback_await_copy(present->slot, patience);
    pthread_mutex_lock(&surface->mutex);
    surface->is_submitting = false;
    pthread_cond_broadcast(&surface->changed);
    return result;
}

static VkResult submit_image(struct call *call, const struct present *present)
{
    struct swapchain *swapchain = present->swapchain;
    struct device *device = swapchain->device;
    const struct swapchain_image *image = &swapchain->images.at[present->index];
    VkFence fence = present->slot ? present->slot->fence : image->fence;
    VkCommandBuffer commands = VK_NULL_HANDLE;
    VkResult result = VK_SUCCESS;
    if (present->has_pixels)
        result = readback_record(present->slot, call->queue->family, image->handle, &commands);
    /* A free slot's earlier copy is over, whichever image that was. */
    for (uint32_t i = 0; i < swapchain->images.count; i++)
        if (swapchain->images.at[i].pending == fence)
            swapchain->images.at[i].pending = VK_NULL_HANDLE;
    present_waits_forget(&device->present_waits, fence);
    if (result == VK_SUCCESS)
        result = device->calls.ResetFences(device->handle, 1, &fence);
    if (result == VK_SUCCESS)
        result = submit_unlocked(call, present, commands, fence);
    if (result == VK_SUCCESS)
        swapchain_return_image(swapchain, present->index, fence);
    return result;
}

static VkResult queue_frame(struct call *call, struct present *present)
{
    struct swapchain *swapchain = present->swapchain;
    struct surface *surface = swapchain->surface;
    const struct settings *settings = &surface->instance->settings;
    struct presented_frame frame = {
        .place.swapchain = swapchain->number,
        .info.extent = swapchain->extent,
        .info.format = swapchain->format,
        .info.meaning = display_meaning(surface->display, swapchain->format,
                                        swapchain->hdr.local_dimming, settings->sdr_white),
    };
    const VkResult result = hdr_state_copy(&frame.info.hdr, &swapchain->hdr)
                                ? submit_image(call, present)
                                : VK_ERROR_OUT_OF_HOST_MEMORY;
    if (result != VK_SUCCESS) {
        hdr_state_finish(&frame.info.hdr);
        return result;
    }
    wayland_link_begin_present(&surface->wayland, &frame.info, settings->sdr_white);
    struct frame_source source = {0};
    if (present->slot)
        source = readback_source(present->slot, surface->frames, present->id);
    present->slot = NULL;
    const enum counting_verdict verdict = counting_take(surface, &frame, source, call->label);
    swapchain->last_frame = frame_queue_position(surface->frames);
    wayland_link_end_present(&surface->wayland);
    call->has_presented = true;
    if (call->verdict == COUNTING_GOES_ON)
        call->verdict = verdict;
    return VK_SUCCESS;
}

/* Takes a slot if the frame needs one. Both waits leave the surface's mutex, so that other threads
 * can go on asking, and a present to a retired swapchain may take the frame's number meanwhile. */
static void await_turn(const struct call *call, struct present *present)
{
    struct surface *surface = present->swapchain->surface;
    for (;;) {
        while (surface->is_submitting)
            pthread_cond_wait(&surface->changed, &surface->mutex);
        present->has_pixels = counting_wants_pixels(surface, call->label);
        if (present->slot || (present->id == 0 && !present->has_pixels))
            return;
        pthread_mutex_unlock(&surface->mutex);
        present->slot = readback_take(&present->swapchain->readback);
        pthread_mutex_lock(&surface->mutex);
    }
}

/* The application went on as if a refused acquire had given it an image. No frame is lost by that,
 * and it may yet learn from the present's result. */
static VkResult refuse_stale_image(struct swapchain *swapchain)
{
    if (!swapchain->warned_of_stale_image)
        surface_note_misuse(swapchain->surface, swapchain->number,
                            "VUID-VkPresentInfoKHR-pImageIndices-01430",
                            "an image is presented though its acquire returned "
                            "VK_ERROR_OUT_OF_DATE_KHR");
    swapchain->warned_of_stale_image = true;
    return swapchain_check(swapchain, CALL_PRESENT);
}

static VkResult present_locked(struct call *call, struct present *present)
{
    struct swapchain *swapchain = present->swapchain;
    const bool acquired =
        present->index < swapchain->images.count && swapchain->images.at[present->index].acquired;
    if (!acquired && swapchain->status == VK_ERROR_OUT_OF_DATE_KHR &&
        swapchain->refusals[CALL_ACQUIRE] > 0)
        return refuse_stale_image(swapchain);
    if (!acquired ||
        !physical_device_can_present(swapchain->device->physical, call->queue->family)) {
        frame_queue_fail(
            swapchain->surface->frames,
            "a present is lost: its image was not acquired, or its queue cannot present");
        return VK_ERROR_SURFACE_LOST_KHR;
    }
    await_turn(call, present);
    surface_refresh(swapchain->surface);
    const VkResult status = swapchain_check(swapchain, CALL_PRESENT);
    if (status >= 0)
        return swapchain_worse_result(status, queue_frame(call, present));
    /* A refused present still waits on its semaphores, and its image still comes back. */
    present->has_pixels = false;
    if (present->slot)
        readback_return(present->slot);
    present->slot = NULL;
    return swapchain_worse_result(status, submit_image(call, present));
}

static VkResult present_one(struct call *call, struct present *present)
{
    if (!present->swapchain)
        return VK_ERROR_SURFACE_LOST_KHR;
    struct surface *surface = present->swapchain->surface;
    pthread_mutex_lock(&surface->mutex);
    const VkResult result = present_locked(call, present);
    pthread_mutex_unlock(&surface->mutex);
    if (present->slot)
        readback_return(present->slot);
    if (result < 0 || recorder_after_present(surface->instance->recorder, surface->frames))
        return result;
    return VK_ERROR_SURFACE_LOST_KHR;
}

static bool was_enqueued(VkResult result)
{
    return result >= 0 || result == VK_ERROR_OUT_OF_DATE_KHR || result == VK_ERROR_SURFACE_LOST_KHR;
}

/* The capture must not pass for a complete one, and nothing may wait for this present. */
static void abandon(struct device *device, const struct swapchain *swapchain, VkFence fence)
{
    device->lost = true;
    if (swapchain)
        frame_queue_fail(
            swapchain->surface->frames,
            "a present is lost: the renderer lost the device, or ran out of memory midway");
    signals_mark(&device->signals, &device->allocator, SIGNAL_FENCE, HANDLE_BITS(fence));
}

static VkResult present_and_signal(struct call *call, struct present *present, VkFence fence)
{
    VkResult result = present_one(call, present);
    if (was_enqueued(result) && call->waits.waitSemaphoreCount > 0)
        result = swapchain_worse_result(result, submit(call, VK_NULL_HANDLE, VK_NULL_HANDLE));
    if (was_enqueued(result) && fence)
        result = swapchain_worse_result(result, submit(call, VK_NULL_HANDLE, fence));
    /* Only a call that has changed nothing may say that it ran out of memory. */
    return was_enqueued(result) || !call->has_submitted ? result : VK_ERROR_DEVICE_LOST;
}

/* The ids of both extensions are one count. 0 if the present has none. */
static uint64_t id_of(const VkPresentInfoKHR *info, uint32_t index)
{
    const VkPresentId2KHR *ids = chain_find(info->pNext, VK_STRUCTURE_TYPE_PRESENT_ID_2_KHR);
    const VkPresentIdKHR *older = chain_find(info->pNext, VK_STRUCTURE_TYPE_PRESENT_ID_KHR);
    if (ids && ids->pPresentIds && ids->pPresentIds[index] != 0)
        return ids->pPresentIds[index];
    return older && older->pPresentIds ? older->pPresentIds[index] : 0;
}

VkResult wsi_QueuePresentKHR(VkQueue queue, const VkPresentInfoKHR *info)
{
    const VkSwapchainPresentFenceInfoEXT *fences =
        chain_find(info->pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT);
    struct call call = {.queue = queue_from(queue)};
    struct device *device = call.queue->device;
    char name[FRAME_NAME_SIZE];
    call.label = frame_label_read(&device->label, name);
    struct scratch scratch = {.allocator = &device->allocator};
    VkPipelineStageFlags *stages =
        scratch_new(&scratch, NULL, info->waitSemaphoreCount * sizeof *stages);
    for (uint32_t i = 0; stages && i < info->waitSemaphoreCount; i++)
        stages[i] = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    call.waits = (VkSubmitInfo){VK_STRUCTURE_TYPE_SUBMIT_INFO, NULL, info->waitSemaphoreCount,
                                info->pWaitSemaphores, stages};

    VkResult overall = stages ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
    for (uint32_t i = 0; i < info->swapchainCount; i++) {
        struct present present = {swapchain_from(info->pSwapchains[i]), info->pImageIndices[i],
                                  id_of(info, i)};
        VkFence fence = fences ? fences->pFences[i] : VK_NULL_HANDLE;
        const VkResult result =
            was_enqueued(overall) ? present_and_signal(&call, &present, fence) : overall;
        if (result == VK_ERROR_DEVICE_LOST)
            abandon(device, present.swapchain, fence);
        if (info->pResults)
            info->pResults[i] = result;
        overall = swapchain_worse_result(overall, result);
    }
    scratch_finish(&scratch);
    if (call.label && call.has_presented)
        frame_label_spend(&device->label, call.label);
    if (call.verdict != COUNTING_GOES_ON)
        recorder_stop_process(device->physical->instance->recorder,
                              call.verdict == COUNTING_GIVES_UP);
    if (overall >= 0)
        clock_link_await_frame();
    return overall;
}

VkResult wsi_WaitForPresentKHR(VkDevice device, VkSwapchainKHR handle, uint64_t present_id,
                               uint64_t timeout)
{
    (void)device;
    struct swapchain *swapchain = swapchain_from(handle);
    return swapchain ? readback_wait_for_id(&swapchain->readback, present_id, timeout)
                     : VK_ERROR_SURFACE_LOST_KHR;
}

VkResult wsi_WaitForPresent2KHR(VkDevice device, VkSwapchainKHR handle,
                                const VkPresentWait2InfoKHR *info)
{
    return wsi_WaitForPresentKHR(device, handle, info->presentId, info->timeout);
}
