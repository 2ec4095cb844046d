/* A Vulkan layer that counts presents from above the driver, as a witness that none is lost. It
 * appends to the file $PRESENT_COUNTER_FILE a '+' before each, and a '-' after one that failed. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vulkan/vk_layer.h>

/* The layer is last in its chain, where these are the same for every instance and device. */
static PFN_vkGetInstanceProcAddr next_instance_proc;
static PFN_vkGetDeviceProcAddr next_device_proc;
static PFN_vkCreateDevice next_create_device;
static PFN_vkQueuePresentKHR next_present;

static void mark(char sign)
{
    const int file = open(getenv("PRESENT_COUNTER_FILE"), O_WRONLY | O_APPEND | O_CLOEXEC);
    if (file < 0 || write(file, &sign, 1) != 1)
        abort();
    close(file);
}

static VkResult present(VkQueue queue, const VkPresentInfoKHR *info)
{
    mark('+');
    const VkResult result = next_present(queue, info);
    if (result < VK_SUCCESS)
        mark('-');
    return result;
}

static VkResult create_instance(const VkInstanceCreateInfo *info,
                                const VkAllocationCallbacks *allocator, VkInstance *instance)
{
    VkLayerInstanceCreateInfo *link = (VkLayerInstanceCreateInfo *)info->pNext;
    while (link->sType != VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO ||
           link->function != VK_LAYER_LINK_INFO)
        link = (VkLayerInstanceCreateInfo *)link->pNext;
    next_instance_proc = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    const VkResult result = ((PFN_vkCreateInstance)next_instance_proc(NULL, "vkCreateInstance"))(
        info, allocator, instance);
    if (result == VK_SUCCESS)
        next_create_device = (PFN_vkCreateDevice)next_instance_proc(*instance, "vkCreateDevice");
    return result;
}

static VkResult create_device(VkPhysicalDevice gpu, const VkDeviceCreateInfo *info,
                              const VkAllocationCallbacks *allocator, VkDevice *device)
{
    VkLayerDeviceCreateInfo *link = (VkLayerDeviceCreateInfo *)info->pNext;
    while (link->sType != VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO ||
           link->function != VK_LAYER_LINK_INFO)
        link = (VkLayerDeviceCreateInfo *)link->pNext;
    next_device_proc = link->u.pLayerInfo->pfnNextGetDeviceProcAddr;
    link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    return next_create_device(gpu, info, allocator, device);
}

PFN_vkVoidFunction vkGetDeviceProcAddr(VkDevice device, const char *name)
{
    if (!strcmp(name, "vkGetDeviceProcAddr"))
        return (PFN_vkVoidFunction)vkGetDeviceProcAddr;
    const PFN_vkVoidFunction next = next_device_proc(device, name);
    if (!next || strcmp(name, "vkQueuePresentKHR") != 0)
        return next;
    next_present = (PFN_vkQueuePresentKHR)next;
    return (PFN_vkVoidFunction)present;
}

PFN_vkVoidFunction vkGetInstanceProcAddr(VkInstance instance, const char *name)
{
    if (!strcmp(name, "vkGetInstanceProcAddr"))
        return (PFN_vkVoidFunction)vkGetInstanceProcAddr;
    if (!strcmp(name, "vkCreateInstance"))
        return (PFN_vkVoidFunction)create_instance;
    if (!strcmp(name, "vkCreateDevice"))
        return (PFN_vkVoidFunction)create_device;
    return next_instance_proc ? next_instance_proc(instance, name) : NULL;
}
