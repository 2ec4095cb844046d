/* Also debug names and tags, the other way in which an object of any type is passed by number. */
#include "wsi/base/commands.h"
#include "wsi/device/device.h"

struct private_value {
    VkPrivateDataSlot slot;
    uint64_t object, value;
    struct private_value *next;
};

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

void private_data_init(struct private_data *data)
{
    *data = (struct private_data){.mutex = PTHREAD_MUTEX_INITIALIZER};
}

/* Drops the values in `slot`, and those of `object`. */
static void forget(struct private_data *data, const struct allocator *allocator,
                   VkPrivateDataSlot slot, uint64_t object)
{
    pthread_mutex_lock(&data->mutex);
    for (struct private_value **link = &data->values; *link;) {
        struct private_value *value = *link;
        if (value->slot == slot || value->object == object) {
            *link = value->next;
            allocator_free(allocator, value);
        } else {
            link = &value->next;
        }
    }
    pthread_mutex_unlock(&data->mutex);
}

void private_data_forget(struct private_data *data, const struct allocator *allocator,
                         uint64_t object)
{
    forget(data, allocator, VK_NULL_HANDLE, object);
}

void private_data_finish(struct private_data *data, const struct allocator *allocator)
{
    while (data->values)
        private_data_forget(data, allocator, data->values->object);
    pthread_mutex_destroy(&data->mutex);
}

static struct private_value *find(const struct private_data *data, VkPrivateDataSlot slot,
                                  uint64_t object)
{
    struct private_value *value = data->values;
    while (value && (value->slot != slot || value->object != object))
        value = value->next;
    return value;
}

VkResult wsi_SetPrivateData(VkDevice handle, VkObjectType type, uint64_t object,
                            VkPrivateDataSlot slot, uint64_t number)
{
    struct device *device = device_from(handle);
    if (!is_ours(type))
        return device->calls.SetPrivateData(handle, type, object, slot, number);
    struct private_data *data = &device->private_data;
    pthread_mutex_lock(&data->mutex);
    struct private_value *value = find(data, slot, object);
    if (value) {
        value->value = number;
    } else {
        value = allocator_new(&device->allocator, sizeof *value, VK_SYSTEM_ALLOCATION_SCOPE_DEVICE);
        if (value) {
            *value = (struct private_value){slot, object, number, data->values};
            data->values = value;
        }
    }
    pthread_mutex_unlock(&data->mutex);
    return value ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

void wsi_GetPrivateData(VkDevice handle, VkObjectType type, uint64_t object, VkPrivateDataSlot slot,
                        uint64_t *number)
{
    struct device *device = device_from(handle);
    if (!is_ours(type)) {
        device->calls.GetPrivateData(handle, type, object, slot, number);
        return;
    }
    pthread_mutex_lock(&device->private_data.mutex);
    const struct private_value *value = find(&device->private_data, slot, object);
    *number = value ? value->value : 0;
    pthread_mutex_unlock(&device->private_data.mutex);
}

void wsi_DestroyPrivateDataSlot(VkDevice handle, VkPrivateDataSlot slot,
                                const VkAllocationCallbacks *callbacks)
{
    struct device *device = device_from(handle);
    forget(&device->private_data, &device->allocator, slot, 0);
    device->calls.DestroyPrivateDataSlot(handle, slot, callbacks);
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
