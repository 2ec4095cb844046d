/* A swapchain's images: ordinary ones of the renderer's. */
#ifndef HDRSINK_WSI_SWAPCHAIN_SWAPCHAIN_IMAGES_H
#define HDRSINK_WSI_SWAPCHAIN_SWAPCHAIN_IMAGES_H

#include "wsi/device/device.h"
#include "wsi/surface/surface.h"

struct swapchain_image {
    VkImage handle;
    VkDeviceMemory memory;
    VkFence fence; /* for a present that takes no slot */

    /* Guarded by the surface's mutex. */
    bool acquired;
    VkFence pending;      /* null, or the fence that tells when its last present is over */
    uint64_t returned_at; /* the oldest is acquired first */
};

/* How the images are made, so that an alias can be made alike. It owns its arrays. */
struct image_recipe {
    VkImageCreateInfo info;
    VkImageFormatListCreateInfo view_formats;
    void *arrays;
};

struct swapchain_images {
    struct device *device;
    const struct allocator *allocator;
    struct image_recipe recipe;
    struct swapchain_image at[SWAPCHAIN_MAX_IMAGES];
    uint32_t count;
};

/* `images` is zeroed, and `device` and `allocator` outlive it. Finish it even if this fails. */
VkResult swapchain_images_init(struct swapchain_images *images, struct device *device,
                               const struct allocator *allocator,
                               const VkSwapchainCreateInfoKHR *info);
void swapchain_images_finish(struct swapchain_images *images);

#endif
