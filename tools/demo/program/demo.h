/* An ordinary Vulkan program with an HDR path, and the example to copy. It uses nothing of
 * hdrsink's. swapchain.c has all that is particular to HDR. */
#ifndef HDRSINK_TOOLS_DEMO_PROGRAM_DEMO_H
#define HDRSINK_TOOLS_DEMO_PROGRAM_DEMO_H

#include <stdbool.h>
#include <vulkan/vulkan.h>

enum { IMAGE_LIMIT = 8 };

/* How chart.frag encodes its light. */
enum encoding { ENCODING_PQ, ENCODING_SCRGB, ENCODING_SRGB };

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

struct swapchain {
    VkSwapchainKHR handle;
    VkExtent2D extent;
    VkFormat format;
    enum encoding encoding;
    uint32_t image_count;
    VkImage images[IMAGE_LIMIT];
    VkSemaphore drawn[IMAGE_LIMIT];
};

struct chart {
    VkRenderPass pass;
    VkPipelineLayout layout;
    VkPipeline pipeline;
    VkImageView views[IMAGE_LIMIT];
    VkFramebuffer framebuffers[IMAGE_LIMIT];
};

/* Prints the call and ends the program if it failed. */
#define MUST(call) demo_must(call, #call)
void demo_must(VkResult result, const char *call);

void gpu_init(struct gpu *gpu);
void gpu_finish(const struct gpu *gpu);
void gpu_renew_surface(struct gpu *gpu);

/* Replaces what `swapchain` held, which may be nothing. False if the surface is lost. */
bool swapchain_renew(const struct gpu *gpu, struct swapchain *swapchain);
void swapchain_finish(const struct gpu *gpu, struct swapchain *swapchain);

void chart_init(const struct gpu *gpu, const struct swapchain *swapchain, struct chart *chart);
void chart_finish(const struct gpu *gpu, struct chart *chart);
void chart_record(const struct gpu *gpu, const struct swapchain *swapchain,
                  const struct chart *chart, uint32_t image, uint32_t frame);

#endif
