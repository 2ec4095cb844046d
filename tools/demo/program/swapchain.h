/* The HDR path: choose among the surface's formats, and tell the display the truth. */
#ifndef HDRSINK_TOOLS_DEMO_PROGRAM_SWAPCHAIN_H
#define HDRSINK_TOOLS_DEMO_PROGRAM_SWAPCHAIN_H

#include <stdbool.h>

#include "tools/demo/program/gpu.h"

enum { IMAGE_LIMIT = 8 };

/* How light must be encoded for a swapchain. */
enum encoding { ENCODING_PQ, ENCODING_SCRGB, ENCODING_SRGB };

struct swapchain {
    VkSwapchainKHR handle;
    VkExtent2D extent;
    VkFormat format;
    enum encoding encoding;
    uint32_t image_count;
    VkImage images[IMAGE_LIMIT];
    VkSemaphore drawn[IMAGE_LIMIT];
};

/* Replaces what `swapchain` held, which may be nothing. False if the surface is lost. */
bool swapchain_renew(const struct gpu *gpu, struct swapchain *swapchain);
void swapchain_finish(const struct gpu *gpu, struct swapchain *swapchain);

#endif
