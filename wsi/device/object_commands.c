/* The commands that take an object of any type by number: private data, debug names and tags; and
 * labels. */
#include "wsi/base/commands.h"
#include "wsi/device/device.h"

static bool is_ours(VkObjectType type)
{
    return type == VK_OBJECT_TYPE_SWAPCHAIN_KHR || type == VK_OBJECT_TYPE_SURFACE_KHR ||
           type == VK_OBJECT_TYPE_DISPLAY_KHR || type == VK_OBJECT_TYPE_DISPLAY_MODE_KHR;
}

static bool is_ours_by_report_type(VkDebugReportObjectTypeEXT type)
{
    return type == VK_DEBUG_REPORT_OBJECT_TYPE_SWAPCHAIN_KHR_EXT ||
           type == VK_DEBUG_REPORT_OBJECT_TYPE_SURFACE_KHR_EXT ||
           type == VK_DEBUG_REPORT_OBJECT_TYPE_DISPLAY_KHR_EXT ||
           type == VK_DEBUG_REPORT_OBJECT_TYPE_DISPLAY_MODE_KHR_EXT;
}

VkResult wsi_SetPrivateData(VkDevice handle, VkObjectType type, uint64_t object,
                            VkPrivateDataSlot slot, uint64_t number)
{
    struct device *device = device_from(handle);
    if (!is_ours(type))
        return device->calls.SetPrivateData(handle, type, object, slot, number);
    return private_data_set(&device->private_data, &device->allocator, slot, object, number)
               ? VK_SUCCESS
               : VK_ERROR_OUT_OF_HOST_MEMORY;
}

void wsi_GetPrivateData(VkDevice handle, VkObjectType type, uint64_t object, VkPrivateDataSlot slot,
                        uint64_t *number)
{
    struct device *device = device_from(handle);
    if (is_ours(type))
        *number = private_data_get(&device->private_data, slot, object);
    else
        device->calls.GetPrivateData(handle, type, object, slot, number);
}

void wsi_DestroyPrivateDataSlot(VkDevice handle, VkPrivateDataSlot slot,
                                const VkAllocationCallbacks *callbacks)
{
    struct device *device = device_from(handle);
    private_data_forget_slot(&device->private_data, &device->allocator, slot);
    device->calls.DestroyPrivateDataSlot(handle, slot, callbacks);
}

void wsi_QueueInsertDebugUtilsLabelEXT(VkQueue queue, const VkDebugUtilsLabelEXT *info)
{
    struct device *device = queue_from(queue)->device;
    frame_label_insert(&device->label, info->pLabelName);
    if (device->calls.QueueInsertDebugUtilsLabelEXT)
        device->calls.QueueInsertDebugUtilsLabelEXT(queue, info);
}

/* Layers keep the names that they need, and no command reads one back. */
VkResult wsi_SetDebugUtilsObjectNameEXT(VkDevice handle, const VkDebugUtilsObjectNameInfoEXT *info)
{
    const PFN_vkSetDebugUtilsObjectNameEXT set =
        device_from(handle)->calls.SetDebugUtilsObjectNameEXT;
    return is_ours(info->objectType) || !set ? VK_SUCCESS : set(handle, info);
}

VkResult wsi_SetDebugUtilsObjectTagEXT(VkDevice handle, const VkDebugUtilsObjectTagInfoEXT *info)
{
    const PFN_vkSetDebugUtilsObjectTagEXT set =
        device_from(handle)->calls.SetDebugUtilsObjectTagEXT;
    return is_ours(info->objectType) || !set ? VK_SUCCESS : set(handle, info);
}

VkResult wsi_DebugMarkerSetObjectNameEXT(VkDevice handle,
                                         const VkDebugMarkerObjectNameInfoEXT *info)
{
    const PFN_vkDebugMarkerSetObjectNameEXT set =
        device_from(handle)->calls.DebugMarkerSetObjectNameEXT;
    return is_ours_by_report_type(info->objectType) || !set ? VK_SUCCESS : set(handle, info);
}

VkResult wsi_DebugMarkerSetObjectTagEXT(VkDevice handle, const VkDebugMarkerObjectTagInfoEXT *info)
{
    const PFN_vkDebugMarkerSetObjectTagEXT set =
        device_from(handle)->calls.DebugMarkerSetObjectTagEXT;
    return is_ours_by_report_type(info->objectType) || !set ? VK_SUCCESS : set(handle, info);
}
