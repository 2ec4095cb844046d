/* The client's Vulkan objects. */
#include <string.h>
#include <unistd.h>

#include "tests/client/client.h"

struct gpu gpu = {.validate = true, .window = gpu.windows};

const char *gpu_result_name(VkResult result)
{
    static char other[16];
    switch (result) {
    case VK_SUCCESS:
        return "SUCCESS";
    case VK_SUBOPTIMAL_KHR:
        return "SUBOPTIMAL";
    case VK_ERROR_OUT_OF_DATE_KHR:
        return "OUT_OF_DATE";
    case VK_ERROR_SURFACE_LOST_KHR:
        return "SURFACE_LOST";
    case VK_ERROR_INITIALIZATION_FAILED:
        return "INITIALIZATION_FAILED";
    case VK_ERROR_INCOMPATIBLE_DRIVER:
        return "INCOMPATIBLE_DRIVER";
    default:
        text_format(other, sizeof other, "%d", result);
        return other;
    }
}

static void must(VkResult result, const char *call)
{
    if (result < 0)
        FAIL("%.*s gave %s", (int)strcspn(call, "("), call, gpu_result_name(result));
}
#define MUST(call) must(call, #call)

static VkBool32 on_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                           VkDebugUtilsMessageTypeFlagsEXT type,
                           const VkDebugUtilsMessengerCallbackDataEXT *data, void *user)
{
    (void)severity, (void)type, (void)user;
    /* A layer that is older than HDR Vivid does not know its struct. */
    if (strstr(data->pMessage, "VUID-VkHdrMetadataEXT-pNext-pNext"))
        return VK_FALSE;
    fprintf(stderr, "client: %s\n", data->pMessage);
    _exit(STATUS_CLIENT_FAILED);
}

static void create_instance(void)
{
    const char *extensions[] = {"VK_KHR_surface",
                                "VK_EXT_headless_surface",
                                "VK_KHR_xcb_surface",
                                "VK_KHR_wayland_surface",
                                "VK_KHR_get_surface_capabilities2",
                                "VK_EXT_debug_utils",
                                "VK_EXT_swapchain_colorspace"};
    const char *name = getenv("HDRSINKTEST_APPLICATION");
    const VkInstanceCreateInfo info = {
        VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
        .pApplicationInfo = &(VkApplicationInfo){VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                                 .pApplicationName = name ? name : "client",
                                                 .apiVersion = VK_API_VERSION_1_1},
        .enabledLayerCount = gpu.validate,
        .ppEnabledLayerNames = &(const char *){"VK_LAYER_KHRONOS_validation"},
        .enabledExtensionCount = COUNT_OF(extensions) - gpu.omits_color_spaces,
        .ppEnabledExtensionNames = extensions};
    MUST(vkCreateInstance(&info, NULL, &gpu.instance));
    const VkDebugUtilsMessengerCreateInfoEXT listener = {
        VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                           VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
        .pfnUserCallback = on_message};
    MUST(((PFN_vkCreateDebugUtilsMessengerEXT)vkGetInstanceProcAddr(
        gpu.instance, "vkCreateDebugUtilsMessengerEXT"))(gpu.instance, &listener, NULL,
                                                         &gpu.messenger));
    MUST(vkEnumeratePhysicalDevices(gpu.instance, &(uint32_t){1}, &gpu.physical));
}

static void create_device(void)
{
    const char *extensions[] = {"VK_KHR_swapchain", "VK_EXT_hdr_metadata",
                                "VK_AMD_display_native_hdr"};
    const VkDeviceCreateInfo info = {
        VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, .queueCreateInfoCount = 1,
        .pQueueCreateInfos =
            &(VkDeviceQueueCreateInfo){VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1,
                                       .pQueuePriorities = &(float){1}},
        .enabledExtensionCount = COUNT_OF(extensions), .ppEnabledExtensionNames = extensions};
    MUST(vkCreateDevice(gpu.physical, &info, NULL, &gpu.device));
    vkGetDeviceQueue(gpu.device, 0, 0, &gpu.queue);
    const VkCommandPoolCreateInfo pool = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                          .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT};
    MUST(vkCreateCommandPool(gpu.device, &pool, NULL, &gpu.pool));
    const VkCommandBufferAllocateInfo commands = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                                  .commandPool = gpu.pool, .commandBufferCount = 1};
    MUST(vkAllocateCommandBuffers(gpu.device, &commands, &gpu.commands));
    const VkSemaphoreCreateInfo semaphore = {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
    MUST(vkCreateSemaphore(gpu.device, &semaphore, NULL, &gpu.acquired));
    for (size_t i = 0; i < IMAGE_LIMIT; i++)
        MUST(vkCreateSemaphore(gpu.device, &semaphore, NULL, &gpu.drawn[i]));
    const VkFenceCreateInfo fence = {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    MUST(vkCreateFence(gpu.device, &fence, NULL, &gpu.fence));
}

void gpu_start(void)
{
    if (!gpu.instance) {
        create_instance();
        create_device();
    }
    const VkHeadlessSurfaceCreateInfoEXT info = {
        VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
    if (!gpu.window->surface)
        MUST(gpu.create_surface
                 ? gpu.create_surface(&gpu.window->surface)
                 : vkCreateHeadlessSurfaceEXT(gpu.instance, &info, NULL, &gpu.window->surface));
}

static void destroy_swapchain(struct window *window)
{
    vkDestroySwapchainKHR(gpu.device, window->swapchain, NULL);
    vkDestroyBuffer(gpu.device, window->buffer, NULL);
    vkFreeMemory(gpu.device, window->memory, NULL);
    *window = (struct window){.surface = window->surface};
}

void gpu_stop(void)
{
    if (!gpu.instance)
        return;
    MUST(vkDeviceWaitIdle(gpu.device));
    for (size_t i = 0; i < WINDOW_LIMIT; i++) {
        destroy_swapchain(&gpu.windows[i]);
        vkDestroySurfaceKHR(gpu.instance, gpu.windows[i].surface, NULL);
    }
    for (size_t i = 0; i < IMAGE_LIMIT; i++)
        vkDestroySemaphore(gpu.device, gpu.drawn[i], NULL);
    vkDestroySemaphore(gpu.device, gpu.acquired, NULL);
    vkDestroyFence(gpu.device, gpu.fence, NULL);
    vkDestroyCommandPool(gpu.device, gpu.pool, NULL);
    vkDestroyDevice(gpu.device, NULL);
    ((PFN_vkDestroyDebugUtilsMessengerEXT)vkGetInstanceProcAddr(
        gpu.instance, "vkDestroyDebugUtilsMessengerEXT"))(gpu.instance, gpu.messenger, NULL);
    vkDestroyInstance(gpu.instance, NULL);
    gpu = (struct gpu){.validate = gpu.validate, .window = gpu.windows};
}

static void create_pixels(struct window *window)
{
    const VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                     .size = (VkDeviceSize)window->extent.width *
                                             window->extent.height * window->format->size,
                                     .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT};
    MUST(vkCreateBuffer(gpu.device, &info, NULL, &window->buffer));
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(gpu.device, window->buffer, &needs);
    /* The CPU renderers have one type of memory, which is coherent. */
    const VkMemoryAllocateInfo memory = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, needs.size};
    MUST(vkAllocateMemory(gpu.device, &memory, NULL, &window->memory));
    MUST(vkBindBufferMemory(gpu.device, window->buffer, window->memory, 0));
    MUST(vkMapMemory(gpu.device, window->memory, 0, VK_WHOLE_SIZE, 0, (void **)&window->pixels));
    memset(window->pixels, 0, info.size);
}

VkResult gpu_swapchain(VkExtent2D extent, enum pixel_format format, VkColorSpaceKHR space,
                       int dimming)
{
    gpu_start();
    struct window *window = gpu.window;
    VkSurfaceCapabilitiesKHR capabilities;
    VkResult result =
        vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu.physical, window->surface, &capabilities);
    if (result != VK_SUCCESS)
        return result;
    const VkSwapchainDisplayNativeHdrCreateInfoAMD native = {
        VK_STRUCTURE_TYPE_SWAPCHAIN_DISPLAY_NATIVE_HDR_CREATE_INFO_AMD, NULL, dimming == 1};
    const VkSwapchainCreateInfoKHR info = {VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                           dimming < 0 ? NULL : &native,
                                           .surface = window->surface,
                                           .minImageCount = capabilities.minImageCount + 1,
                                           .imageFormat = pixel_formats[format].vulkan,
                                           .imageColorSpace = space,
                                           .imageExtent =
                                               extent.width ? extent : capabilities.currentExtent,
                                           .imageArrayLayers = 1,
                                           .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                                           .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
                                           .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                                           .presentMode = VK_PRESENT_MODE_FIFO_KHR,
                                           .oldSwapchain = window->swapchain};
    VkSwapchainKHR swapchain = VK_NULL_HANDLE;
    result = vkCreateSwapchainKHR(gpu.device, &info, NULL, &swapchain);
    MUST(vkQueueWaitIdle(gpu.queue));
    destroy_swapchain(window);
    if (result != VK_SUCCESS)
        return result;
    window->swapchain = swapchain;
    window->extent = info.imageExtent;
    window->format = &pixel_formats[format];
    uint32_t count = 0;
    MUST(vkGetSwapchainImagesKHR(gpu.device, swapchain, &count, NULL));
    if (count > IMAGE_LIMIT)
        FAIL("too many images");
    MUST(vkGetSwapchainImagesKHR(gpu.device, swapchain, &count, window->images));
    create_pixels(window);
    return VK_SUCCESS;
}

static void change_layout(VkImage image, VkImageLayout from, VkImageLayout to)
{
    const VkImageMemoryBarrier barrier = {
        VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
        .srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
        .oldLayout = from,
        .newLayout = to,
        .image = image,
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    vkCmdPipelineBarrier(gpu.commands, VK_PIPELINE_STAGE_TRANSFER_BIT,
                         VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 0, NULL, 0, NULL, 1, &barrier);
}

static void draw(const struct window *window, uint32_t index)
{
    VkImage image = window->images[index];
    const VkCommandBufferBeginInfo begin = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    MUST(vkBeginCommandBuffer(gpu.commands, &begin));
    change_layout(image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    const VkBufferImageCopy whole = {
        .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
        .imageExtent = {window->extent.width, window->extent.height, 1}};
    vkCmdCopyBufferToImage(gpu.commands, window->buffer, image,
                           VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &whole);
    change_layout(image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    MUST(vkEndCommandBuffer(gpu.commands));
    const VkSubmitInfo submit = {VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                 .waitSemaphoreCount = 1,
                                 .pWaitSemaphores = &gpu.acquired,
                                 .pWaitDstStageMask =
                                     &(VkPipelineStageFlags){VK_PIPELINE_STAGE_TRANSFER_BIT},
                                 .commandBufferCount = 1,
                                 .pCommandBuffers = &gpu.commands,
                                 .signalSemaphoreCount = 1,
                                 .pSignalSemaphores = &gpu.drawn[index]};
    MUST(vkQueueSubmit(gpu.queue, 1, &submit, gpu.fence));
    MUST(vkWaitForFences(gpu.device, 1, &gpu.fence, VK_TRUE, UINT64_MAX));
    MUST(vkResetFences(gpu.device, 1, &gpu.fence));
}

VkResult gpu_acquire(void)
{
    struct window *window = gpu.window;
    uint32_t index = 0;
    if (!window->swapchain)
        FAIL("there is no swapchain");
    const VkResult result = vkAcquireNextImageKHR(gpu.device, window->swapchain, UINT64_MAX,
                                                  gpu.acquired, VK_NULL_HANDLE, &index);
    if (result < 0)
        return result;
    draw(window, index);
    window->held[window->held_count++] = index;
    return result;
}

VkResult gpu_present_image(uint32_t index, VkSemaphore drawn)
{
    const VkPresentInfoKHR info = {VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                   .waitSemaphoreCount = drawn != VK_NULL_HANDLE,
                                   .pWaitSemaphores = &drawn,
                                   .swapchainCount = 1,
                                   .pSwapchains = &gpu.window->swapchain,
                                   .pImageIndices = &index};
    return vkQueuePresentKHR(gpu.queue, &info);
}

VkResult gpu_present(const char **call)
{
    struct window *window = gpu.window;
    *call = "acquire";
    const VkResult acquired = window->held_count > 0 ? VK_SUCCESS : gpu_acquire();
    if (acquired < 0)
        return acquired;
    const uint32_t index = window->held[0];
    memmove(window->held, window->held + 1, --window->held_count * sizeof index);
    *call = "present";
    return gpu_present_image(index, gpu.drawn[index]);
}
