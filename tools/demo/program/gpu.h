/* The instance, the device and the surface. */
#ifndef HDRSINK_TOOLS_DEMO_PROGRAM_GPU_H
#define HDRSINK_TOOLS_DEMO_PROGRAM_GPU_H

#include <vulkan/vulkan.h>

struct gpu {
    VkInstance instance;
    VkPhysicalDevice physical;
    VkDevice device;
    VkQueue queue;
    VkCommandPool pool;
    VkCommandBuffer commands;
    VkSemaphore acquired;
    VkFence idle; /* signalled while `commands` and `acquired` are free */
    VkSurfaceKHR surface;
};

void gpu_init(struct gpu *gpu);
void gpu_finish(const struct gpu *gpu);
void gpu_renew_surface(struct gpu *gpu);

#endif
