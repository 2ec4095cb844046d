/* An ordinary Vulkan program with an HDR path, and the example to copy: hdrsink-demo [FRAMES]. It
 * uses nothing of hdrsink's. swapchain.c has all that is particular to HDR. */
#include <stdlib.h>

#include "tools/demo/program/chart.h"
#include "tools/demo/program/must.h"

static VkResult draw(const struct gpu *gpu, const struct swapchain *swapchain,
                     const struct chart *chart, uint32_t frame)
{
    uint32_t image = 0;
    MUST(vkWaitForFences(gpu->device, 1, &gpu->idle, VK_TRUE, UINT64_MAX));
    /* After SUBOPTIMAL the image is ours all the same, and present reports it again. */
    const VkResult acquired = vkAcquireNextImageKHR(gpu->device, swapchain->handle, UINT64_MAX,
                                                    gpu->acquired, VK_NULL_HANDLE, &image);
    if (acquired < 0)
        return acquired;
    chart_record(gpu, swapchain, chart, image, frame);
    const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT;
    const VkSubmitInfo submit = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
        .waitSemaphoreCount = 1,
        .pWaitSemaphores = &gpu->acquired,
        .pWaitDstStageMask = &stage,
        .commandBufferCount = 1,
        .pCommandBuffers = &gpu->commands,
        .signalSemaphoreCount = 1,
        .pSignalSemaphores = &swapchain->drawn[image],
    };
    MUST(vkResetFences(gpu->device, 1, &gpu->idle));
    MUST(vkQueueSubmit(gpu->queue, 1, &submit, gpu->idle));
    const VkPresentInfoKHR present = {
        .sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
        .waitSemaphoreCount = 1,
        .pWaitSemaphores = &swapchain->drawn[image],
        .swapchainCount = 1,
        .pSwapchains = &swapchain->handle,
        .pImageIndices = &image,
    };
    return vkQueuePresentKHR(gpu->queue, &present);
}

int main(int argc, char **argv)
{
    const uint32_t frame_count = argc > 1 ? (uint32_t)strtoul(argv[1], NULL, 10) : 1;
    struct gpu gpu = {0};
    struct swapchain swapchain = {0};
    struct chart chart = {0};
    gpu_init(&gpu);

    VkResult state = VK_ERROR_SURFACE_LOST_KHR;
    uint32_t failures = 0;
    for (uint32_t frame = 0; frame < frame_count;) {
        /* A resize, another monitor, or HDR switched on or off: all are met by starting anew. */
        if (state != VK_SUCCESS) {
            MUST(vkDeviceWaitIdle(gpu.device));
            chart_finish(&gpu, &chart);
            if (state == VK_ERROR_SURFACE_LOST_KHR) {
                swapchain_finish(&gpu, &swapchain);
                gpu_renew_surface(&gpu);
            }
            state = swapchain_renew(&gpu, &swapchain) ? VK_SUCCESS : VK_ERROR_SURFACE_LOST_KHR;
            if (state == VK_SUCCESS)
                chart_init(&gpu, &swapchain, &chart);
        }
        if (state == VK_SUCCESS)
            state = draw(&gpu, &swapchain, &chart, frame);
        frame += state >= 0;
        failures = state >= 0 ? 0 : failures + 1;
        if (failures > 3 ||
            (state != VK_ERROR_OUT_OF_DATE_KHR && state != VK_ERROR_SURFACE_LOST_KHR))
            must_succeed(state, "presenting");
    }

    MUST(vkDeviceWaitIdle(gpu.device));
    chart_finish(&gpu, &chart);
    swapchain_finish(&gpu, &swapchain);
    gpu_finish(&gpu);
    return EXIT_SUCCESS;
}
