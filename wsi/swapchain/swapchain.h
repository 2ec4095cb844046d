/* A swapchain: ordinary images of the renderer's, and the HDR state that goes with them. */
#ifndef HDRSINK_WSI_SWAPCHAIN_SWAPCHAIN_H
#define HDRSINK_WSI_SWAPCHAIN_SWAPCHAIN_H

#include "wsi/surface/surface.h"
#include "wsi/swapchain/readback.h"
#include "wsi/swapchain/swapchain_images.h"

enum swapchain_call { CALL_ACQUIRE, CALL_PRESENT };

/* Its address is the VkSwapchainKHR. */
struct swapchain {
    struct registry_entry entry; /* the parent is the device */
    struct allocator allocator;
    struct device *device;
    struct surface *surface;
    struct extent extent;
    struct surface_format format;
    uint64_t number; /* in the journal */
    bool can_dim;    /* the display could when the swapchain was made */
    struct swapchain_images images;
    struct readback readback;

    /* Guarded by the surface's mutex. */
    VkResult status;
    struct hdr_state hdr;
    uint64_t returns;
    uint64_t last_frame;  /* the frame queue's position after its latest one */
    uint64_t refusals[2]; /* by enum swapchain_call */
    bool warned_of_dimming, warned_of_stale_image;
};

/* NULL if it is not ours. */
struct swapchain *swapchain_from(VkSwapchainKHR handle);
/* Waits until its frames are on disk. */
void swapchain_destroy(struct swapchain *swapchain);

/* Call the rest with the surface's mutex held. */

/* What an acquire or a present has to answer now. A refusal is journalled. */
VkResult swapchain_check(struct swapchain *swapchain, enum swapchain_call call);
/* Takes an image back from the application. */
void swapchain_return_image(struct swapchain *swapchain, uint32_t index, VkFence pending);

/* Of two results, the one that a call on several swapchains reports. */
VkResult swapchain_worse_result(VkResult a, VkResult b);

#endif
