#include "icd/device.h"

#include "core/base/thread.h"
#include "icd/commands.h"
#include "icd/extensions.h"
#include "icd/features.h"
#include "wsi/swapchain/swapchain.h"

static VkResult create_renderers(struct device *device, const VkDeviceCreateInfo *info)
{
    const struct instance_calls *calls = &device->physical->instance->calls;
    struct scratch scratch = {.allocator = &device->allocator};
    struct extension_list list;
    VkDeviceCreateInfo forwarded = *info;
    VkResult result = extensions_of_device(&scratch, device->physical, &list);
    list.wants_host_memory =
        device->physical->is_cpu && instance_is_under_run(device->physical->instance);
    if (result >= 0)
        result = extensions_forward(&scratch, &list, &forwarded.enabledExtensionCount,
                                    &forwarded.ppEnabledExtensionNames);
    if (result >= 0)
        result = features_strip(&scratch, &forwarded.pNext);
    /* The renderer's threads inherit this. Else one of them would get a signal that a present holds
     * back, and a handler's exit would run there while the application goes on. */
    sigset_t signals;
    thread_hold_signals(&signals);
    if (result >= 0)
        result = calls->CreateDevice(device->physical->handle, &forwarded,
                                     allocator_callbacks(&device->allocator), &device->handle);
    thread_release_signals(&signals);
    if (result == VK_SUCCESS)
        renderer_load_device_calls(calls, device->handle, &device->calls);
    device->imports_memory =
        list.wants_host_memory && device->calls.GetMemoryHostPointerPropertiesEXT != NULL;
    scratch_finish(&scratch);
    return result;
}

/* Destroying the swapchains that the application left writes their frames. */
static void finish(struct device *device)
{
    for (struct swapchain *left; (left = registry_find_child(OBJECT_SWAPCHAIN, device));)
        swapchain_destroy(left);
    present_waits_finish(&device->present_waits);
    device_finish(device);
}

static void destroy(struct device *device)
{
    quarantine_empty(&device->quarantine, &device->calls, device->handle);
    finish(device);
    device->calls.DestroyDevice(device->handle, allocator_callbacks(&device->allocator));
    allocator_free(&device->allocator, device);
}

void icd_device_abandon(struct device *device)
{
    finish(device);
    allocator_free(&device->allocator, device);
}

VkResult icd_CreateDevice(VkPhysicalDevice physical_handle, const VkDeviceCreateInfo *info,
                          const VkAllocationCallbacks *callbacks, VkDevice *handle)
{
    struct physical_device *physical = physical_device_from(physical_handle);
    const struct allocator allocator = allocator_choose(callbacks, &physical->instance->allocator);
    struct device *device =
        allocator_new(&allocator, sizeof *device, VK_SYSTEM_ALLOCATION_SCOPE_DEVICE);
    if (!device)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    device->allocator = allocator;
    device->physical = physical;
    for (uint32_t i = 0; i < info->enabledExtensionCount; i++)
        device->extensions |= extensions_device_bit(info->ppEnabledExtensionNames[i]);
    VkResult result = create_renderers(device, info);
    if (result != VK_SUCCESS) {
        allocator_free(&allocator, device);
        return result;
    }
    result = device_start(device, info);
    if (result == VK_SUCCESS)
        *handle = device->handle;
    else
        destroy(device);
    return result;
}

void icd_DestroyDevice(VkDevice handle, const VkAllocationCallbacks *callbacks)
{
    (void)callbacks;
    struct device *device = device_from(handle);
    if (device)
        destroy(device);
}
