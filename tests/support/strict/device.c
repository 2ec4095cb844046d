/* The device, and the commands by which a stranger's handle or struct could arrive. */
#include "tests/support/strict/strict.h"

static VkResult strict_CreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                                    const VkAllocationCallbacks *callbacks, VkDevice *device)
{
    const char *names[32];
    const VkDeviceQueueCreateInfo only = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                          .queueCount = 1, .pQueuePriorities = &(float){1}};
    VkDeviceCreateInfo real = *info;
    real.queueCreateInfoCount = 1;
    real.pQueueCreateInfos = &only;
    real.enabledExtensionCount = 0;
    real.ppEnabledExtensionNames = names;
    strict_check_chain(info);
    for (uint32_t i = 0; i < info->enabledExtensionCount; i++) {
        const char *name = info->ppEnabledExtensionNames[i];
        strict_require(!strict_is_presentation(name) || strcmp(name, "VK_KHR_swapchain") == 0,
                       "no device extension of hdrsink's is passed on");
        if (!text_ends_with(name, "_fd") && !text_ends_with(name, "_marker") &&
            !text_ends_with(name, "_flags"))
            names[real.enabledExtensionCount++] = name;
    }
    const VkResult result = REAL(CreateDevice)(physical, &real, callbacks, device);
    if (result == VK_SUCCESS)
        strict_queues_create(*device, info);
    return result;
}

static void strict_DestroyDevice(VkDevice device, const VkAllocationCallbacks *callbacks)
{
    strict_queues_destroy(device);
    REAL(DestroyDevice)(device, callbacks);
}

/* The value of an image's record is its usage. */
static VkResult strict_CreateImage(VkDevice device, const VkImageCreateInfo *info,
                                   const VkAllocationCallbacks *callbacks, VkImage *image)
{
    strict_check_chain(info);
    strict_require(REAL(GetDeviceProcAddr)(device, "vkQueuePresentKHR") ||
                       !(info->usage & VK_IMAGE_USAGE_TRANSFER_SRC_BIT),
                   "VK_KHR_swapchain is enabled, so that PRESENT_SRC is a legal layout");
    const VkResult result = REAL(CreateImage)(device, info, callbacks, image);
    if (result == VK_SUCCESS)
        strict_remember(BITS(*image), info->usage);
    return result;
}

static void strict_DestroyImage(VkDevice device, VkImage image,
                                const VkAllocationCallbacks *callbacks)
{
    strict_forget(BITS(image));
    REAL(DestroyImage)(device, image, callbacks);
}

static VkResult strict_BindImageMemory2(VkDevice device, uint32_t count,
                                        const VkBindImageMemoryInfo *infos)
{
    for (uint32_t i = 0; i < count; i++) {
        strict_check_chain(&infos[i]);
        strict_recall(BITS(infos[i].memory));
    }
    return REAL(BindImageMemory2)(device, count, infos);
}

static void strict_CmdPipelineBarrier(VkCommandBuffer commands, VkPipelineStageFlags before,
                                      VkPipelineStageFlags after, VkDependencyFlags flags,
                                      uint32_t memory_count, const VkMemoryBarrier *memory,
                                      uint32_t buffer_count, const VkBufferMemoryBarrier *buffers,
                                      uint32_t image_count, const VkImageMemoryBarrier *images)
{
    for (uint32_t i = 0; i < image_count; i++)
        strict_require(images[i].oldLayout != VK_IMAGE_LAYOUT_UNDEFINED ||
                           images[i].newLayout == VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                       "an image's contents are discarded only before it is cleared");
    REAL(CmdPipelineBarrier)
    (commands, before, after, flags, memory_count, memory, buffer_count, buffers, image_count,
     images);
}

static void strict_CmdClearColorImage(VkCommandBuffer commands, VkImage image, VkImageLayout layout,
                                      const VkClearColorValue *color, uint32_t count,
                                      const VkImageSubresourceRange *ranges)
{
    strict_require(strict_recall(BITS(image))->value & VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                   "an image that is cleared has the usage for it");
    REAL(CmdClearColorImage)(commands, image, layout, color, count, ranges);
}

static void strict_CmdCopyImageToBuffer(VkCommandBuffer commands, VkImage image,
                                        VkImageLayout layout, VkBuffer buffer, uint32_t count,
                                        const VkBufferImageCopy *regions)
{
    strict_require((strict_recall(BITS(image))->value & VK_IMAGE_USAGE_TRANSFER_SRC_BIT) &&
                       layout == VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                   "the source of a copy has the usage and the layout for it");
    REAL(CmdCopyImageToBuffer)(commands, image, layout, buffer, count, regions);
}

/* Images are the only objects of the renderer's that the tests name. */
static VkResult check_object(bool is_image, uint64_t handle)
{
    strict_require(is_image, "no handle of hdrsink's is passed on");
    strict_recall(handle);
    return VK_SUCCESS;
}

static VkResult strict_SetPrivateData(VkDevice device, VkObjectType type, uint64_t object,
                                      VkPrivateDataSlot slot, uint64_t value)
{
    check_object(type == VK_OBJECT_TYPE_IMAGE, object);
    return REAL(SetPrivateData)(device, type, object, slot, value);
}

static void strict_GetPrivateData(VkDevice device, VkObjectType type, uint64_t object,
                                  VkPrivateDataSlot slot, uint64_t *value)
{
    check_object(type == VK_OBJECT_TYPE_IMAGE, object);
    REAL(GetPrivateData)(device, type, object, slot, value);
}

static VkResult strict_SetDebugUtilsObjectNameEXT(VkDevice device,
                                                  const VkDebugUtilsObjectNameInfoEXT *info)
{
    (void)device;
    return check_object(info->objectType == VK_OBJECT_TYPE_IMAGE, info->objectHandle);
}

static VkResult strict_SetDebugUtilsObjectTagEXT(VkDevice device,
                                                 const VkDebugUtilsObjectTagInfoEXT *info)
{
    (void)device;
    return check_object(info->objectType == VK_OBJECT_TYPE_IMAGE, info->objectHandle);
}

static VkResult strict_DebugMarkerSetObjectNameEXT(VkDevice device,
                                                   const VkDebugMarkerObjectNameInfoEXT *info)
{
    (void)device;
    return check_object(info->objectType == VK_DEBUG_REPORT_OBJECT_TYPE_IMAGE_EXT, info->object);
}

static VkResult strict_DebugMarkerSetObjectTagEXT(VkDevice device,
                                                  const VkDebugMarkerObjectTagInfoEXT *info)
{
    (void)device;
    return check_object(info->objectType == VK_DEBUG_REPORT_OBJECT_TYPE_IMAGE_EXT, info->object);
}

const struct hook strict_device_hooks[] = {
    HOOK(BindImageMemory2),
    HOOK(CmdClearColorImage),
    HOOK(CmdCopyImageToBuffer),
    HOOK(CmdPipelineBarrier),
    HOOK(CreateDevice),
    HOOK(CreateImage),
    HOOK(DebugMarkerSetObjectNameEXT),
    HOOK(DebugMarkerSetObjectTagEXT),
    HOOK(DestroyDevice),
    HOOK(DestroyImage),
    HOOK(GetPrivateData),
    HOOK(SetDebugUtilsObjectNameEXT),
    HOOK(SetDebugUtilsObjectTagEXT),
    HOOK(SetPrivateData),
    {NULL},
};
