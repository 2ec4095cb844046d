/* The host buffers that a swapchain's presents are copied to, and the present ids that they carry.
 * A slot is busy from a present until its file is in place, so the slots bound the bytes in flight:
 * with none free, the application waits. */
#ifndef HDRSINK_WSI_SWAPCHAIN_READBACK_H
#define HDRSINK_WSI_SWAPCHAIN_READBACK_H

#include "core/base/monitor.h"
#include "encoders/queue/frame_queue.h"
#include "wsi/device/device.h"

struct readback_slot {
    struct readback *readback;
    VkBuffer buffer;
    VkDeviceMemory memory;
    void *mapped;    /* NULL where `memory` is `shared` itself */
    uint8_t *shared; /* its part of the shared memory, or NULL */
    VkFence fence;
    VkCommandBuffer commands[QUEUE_FAMILY_LIMIT]; /* made when a family first presents */
    uint64_t present_id;
    const struct frame_queue *frames;
    bool busy, has_pixels, has_arrived;
};

struct readback {
    struct device *device;
    const struct allocator *allocator;
    struct extent extent;
    VkCommandPool pools[QUEUE_FAMILY_LIMIT];
    size_t size;                 /* of a frame */
    struct shared_memory shared; /* under `hdrsink run`, which can then finish the frames */
    struct readback_slot *slots;
    uint32_t slot_count;

    struct monitor monitor; /* guards what follows, and `busy`; no other lock is taken under it */
    uint64_t queued_id, written_id;
    VkResult refusal; /* for ids that were never queued, once no more will be */
};

/* `device` and `allocator` outlive it. Finish it even if this fails, and only with no slot busy. */
VkResult readback_init(struct readback *readback, struct device *device,
                       const struct allocator *allocator, struct extent extent,
                       enum pixel_format format);
void readback_finish(struct readback *readback);

/* Waits for a free slot. Pass it on by readback_source, or return it. */
struct readback_slot *readback_take(struct readback *readback);
void readback_return(struct readback_slot *slot);
/* Records the copy of a presentable image, which leaves its layout and contents as they were. */
VkResult readback_record(struct readback_slot *slot, uint32_t family, VkImage image,
                         VkCommandBuffer *commands);
/* The next two are for a slot whose fence has been submitted. */
void readback_await_copy(struct readback_slot *slot, uint64_t timeout);
/* The frame queue returns the slot. */
struct frame_source readback_source(struct readback_slot *slot, const struct frame_queue *frames,
                                    uint64_t present_id);

void readback_refuse_later_ids(struct readback *readback, VkResult refusal);
VkResult readback_wait_for_id(struct readback *readback, uint64_t present_id, uint64_t timeout);

#endif
