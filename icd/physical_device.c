/* The renderer's physical devices, under our name. */
#include "icd/commands.h"
#include "icd/extensions.h"
#include "wsi/base/chain.h"
#include "wsi/base/out_array.h"

VkResult icd_EnumeratePhysicalDevices(VkInstance handle, uint32_t *count, VkPhysicalDevice *out)
{
    const struct instance *instance = registry_find(OBJECT_INSTANCE, (uintptr_t)handle);
    struct out_array array = OUT_ARRAY(count, out);
    for (uint32_t i = 0; i < instance->physical_device_count; i++)
        out_array_put(&array, &instance->physical_devices[i].handle);
    return out_array_finish(&array);
}

/* Each device is a group of its own, since we read an image back from one device only. */
VkResult icd_EnumeratePhysicalDeviceGroups(VkInstance handle, uint32_t *count,
                                           VkPhysicalDeviceGroupProperties *out)
{
    const struct instance *instance = registry_find(OBJECT_INSTANCE, (uintptr_t)handle);
    for (uint32_t i = 0; out && i < instance->physical_device_count && i < *count; i++)
        out[i] = (VkPhysicalDeviceGroupProperties){
            out[i].sType, out[i].pNext, 1, {instance->physical_devices[i].handle}};
    return out_array_finish(
        &(struct out_array){count, out, .total = instance->physical_device_count});
}

VkResult icd_EnumerateDeviceExtensionProperties(VkPhysicalDevice handle, const char *layer,
                                                uint32_t *count, VkExtensionProperties *out)
{
    if (layer && layer[0])
        return VK_ERROR_LAYER_NOT_PRESENT;
    const struct physical_device *physical = physical_device_from(handle);
    struct scratch scratch = {.allocator = &physical->instance->allocator};
    struct extension_list list;
    VkResult result = extensions_of_device(&scratch, physical, &list);
    if (result >= 0)
        result = extensions_enumerate(&list, count, out);
    else
        *count = 0; /* loader 1.3.239 uses it whatever the result */
    scratch_finish(&scratch);
    return result;
}

/* Without the two domains of VK_EXT_present_timing, which count a swapchain's time. */
VkResult icd_GetPhysicalDeviceCalibrateableTimeDomains(VkPhysicalDevice handle, uint32_t *count,
                                                       VkTimeDomainEXT *out)
{
    enum { PRESENT_STAGE_LOCAL = 1000208000, SWAPCHAIN_LOCAL = 1000208001 };
    const struct instance_calls *calls = &physical_device_from(handle)->instance->calls;
    VkTimeDomainEXT domains[32];
    uint32_t total = COUNT_OF(domains);
    const VkResult result =
        calls->GetPhysicalDeviceCalibrateableTimeDomains(handle, &total, domains);
    if (result < 0)
        return result;
    struct out_array array = OUT_ARRAY(count, out);
    for (uint32_t i = 0; i < total; i++)
        if ((int)domains[i] != PRESENT_STAGE_LOCAL && (int)domains[i] != SWAPCHAIN_LOCAL)
            out_array_put(&array, &domains[i]);
    return out_array_finish(&array);
}

static void rebrand(const struct physical_device *physical, VkPhysicalDeviceProperties *properties)
{
    const struct settings *settings = &physical->instance->settings;
    text_format(properties->deviceName, sizeof properties->deviceName, "hdrsink (%.240s)",
                physical->renderer_name);
    if (settings->device_type == DEVICE_DISCRETE)
        properties->deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
    if (settings->device_type == DEVICE_INTEGRATED)
        properties->deviceType = VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU;
    if (settings->vendor_id != 0)
        properties->vendorID = settings->vendor_id;
}

void icd_GetPhysicalDeviceProperties(VkPhysicalDevice handle,
                                     VkPhysicalDeviceProperties *properties)
{
    const struct physical_device *physical = physical_device_from(handle);
    physical->instance->calls.GetPhysicalDeviceProperties(handle, properties);
    rebrand(physical, properties);
}

void icd_GetPhysicalDeviceProperties2(VkPhysicalDevice handle, VkPhysicalDeviceProperties2 *all)
{
    const struct physical_device *physical = physical_device_from(handle);
    physical->instance->calls.GetPhysicalDeviceProperties2(handle, all);
    rebrand(physical, &all->properties);
    /* The renderer may be certified, but hdrsink is not. */
    VkPhysicalDeviceDriverProperties *driver =
        chain_find_output(all, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES);
    VkPhysicalDeviceVulkan12Properties *core =
        chain_find_output(all, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES);
    if (driver)
        driver->conformanceVersion = (VkConformanceVersion){0};
    if (core)
        core->conformanceVersion = (VkConformanceVersion){0};
}
