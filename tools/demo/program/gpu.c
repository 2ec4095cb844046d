#include "tools/demo/program/gpu.h"

#include <stddef.h>

#include "tools/demo/program/must.h"

static void create_instance(struct gpu *gpu)
{
    /* Without the last of these, a surface lists sRGB only. */
    static const char *const extensions[] = {VK_KHR_SURFACE_EXTENSION_NAME,
                                             VK_EXT_HEADLESS_SURFACE_EXTENSION_NAME,
                                             VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME};
    const VkApplicationInfo application = {
        .sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
        .pApplicationName = "demo",
        .apiVersion = VK_API_VERSION_1_1,
    };
    const VkInstanceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
        .pApplicationInfo = &application,
        .enabledExtensionCount = sizeof extensions / sizeof *extensions,
        .ppEnabledExtensionNames = extensions,
    };
    uint32_t count = 1;
    MUST(vkCreateInstance(&info, NULL, &gpu->instance));
    MUST(vkEnumeratePhysicalDevices(gpu->instance, &count, &gpu->physical));
    must_succeed(count > 0 ? VK_SUCCESS : VK_ERROR_INITIALIZATION_FAILED, "finding a device");
}

static uint32_t graphics_family(VkPhysicalDevice physical)
{
    VkQueueFamilyProperties families[16];
    uint32_t count = sizeof families / sizeof *families;
    vkGetPhysicalDeviceQueueFamilyProperties(physical, &count, families);
    uint32_t family = 0;
    while (family + 1 < count && !(families[family].queueFlags & VK_QUEUE_GRAPHICS_BIT))
        family++;
    return family;
}

static void create_device(struct gpu *gpu, uint32_t family)
{
    static const char *const extensions[] = {VK_KHR_SWAPCHAIN_EXTENSION_NAME,
                                             VK_EXT_HDR_METADATA_EXTENSION_NAME};
    const float priority = 1;
    const VkDeviceQueueCreateInfo queue = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
        .queueFamilyIndex = family,
        .queueCount = 1,
        .pQueuePriorities = &priority,
    };
    const VkDeviceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .queueCreateInfoCount = 1,
        .pQueueCreateInfos = &queue,
        .enabledExtensionCount = sizeof extensions / sizeof *extensions,
        .ppEnabledExtensionNames = extensions,
    };
    MUST(vkCreateDevice(gpu->physical, &info, NULL, &gpu->device));
    vkGetDeviceQueue(gpu->device, family, 0, &gpu->queue);
}

void gpu_init(struct gpu *gpu)
{
    create_instance(gpu);
    const uint32_t family = graphics_family(gpu->physical);
    create_device(gpu, family);
    const VkCommandPoolCreateInfo pool = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
        .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT,
        .queueFamilyIndex = family,
    };
    MUST(vkCreateCommandPool(gpu->device, &pool, NULL, &gpu->pool));
    const VkCommandBufferAllocateInfo commands = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandPool = gpu->pool,
        .commandBufferCount = 1,
    };
    MUST(vkAllocateCommandBuffers(gpu->device, &commands, &gpu->commands));
    const VkSemaphoreCreateInfo semaphore = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
    MUST(vkCreateSemaphore(gpu->device, &semaphore, NULL, &gpu->acquired));
    const VkFenceCreateInfo fence = {
        .sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO,
        .flags = VK_FENCE_CREATE_SIGNALED_BIT,
    };
    MUST(vkCreateFence(gpu->device, &fence, NULL, &gpu->idle));
}

/* An application with a window makes its own kind of surface here; nothing else differs. */
void gpu_renew_surface(struct gpu *gpu)
{
    const PFN_vkCreateHeadlessSurfaceEXT create =
        (PFN_vkCreateHeadlessSurfaceEXT)vkGetInstanceProcAddr(gpu->instance,
                                                              "vkCreateHeadlessSurfaceEXT");
    const VkHeadlessSurfaceCreateInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT,
    };
    vkDestroySurfaceKHR(gpu->instance, gpu->surface, NULL);
    MUST(create(gpu->instance, &info, NULL, &gpu->surface));
}

void gpu_finish(const struct gpu *gpu)
{
    vkDestroyFence(gpu->device, gpu->idle, NULL);
    vkDestroySemaphore(gpu->device, gpu->acquired, NULL);
    vkDestroyCommandPool(gpu->device, gpu->pool, NULL);
    vkDestroyDevice(gpu->device, NULL);
    vkDestroySurfaceKHR(gpu->instance, gpu->surface, NULL);
    vkDestroyInstance(gpu->instance, NULL);
}
