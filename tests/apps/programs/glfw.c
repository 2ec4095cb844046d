/* Plain Vulkan in a GLFW window. GLFW knows nothing of HDR, so the peak is asked of Vulkan. */
#define GLFW_INCLUDE_VULKAN
#include "scene.h"

#include <GLFW/glfw3.h>
#include <stdbool.h>
#include <stdio.h>

#define CHECK(call) scene_require((call) >= VK_SUCCESS, #call)

enum { MAX_ITEMS = 64 };

struct program {
    VkInstance instance;
    VkSurfaceKHR surface;
    VkPhysicalDevice gpu;
    VkDevice device;
    VkQueue queue;
    VkCommandPool pool;
    VkCommandBuffer commands;
    VkFence acquired;
    VkBuffer buffer;
    VkDeviceMemory memory;
    void *pixels;
    VkSwapchainKHR swapchain;
    VkImage images[MAX_ITEMS];
    VkExtent2D extent;
    float peak; /* 0 for SDR */
};

static void create_instance(struct program *program)
{
    const char *names[MAX_ITEMS] = {VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME,
                                    VK_KHR_GET_SURFACE_CAPABILITIES_2_EXTENSION_NAME};
    uint32_t count;
    const char **required = glfwGetRequiredInstanceExtensions(&count);
    for (uint32_t i = 0; i < count; i++)
        names[2 + i] = required[i];
    const VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                           .apiVersion = VK_API_VERSION_1_1};
    const VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                       .pApplicationInfo = &application,
                                       .enabledExtensionCount = 2 + count,
                                       .ppEnabledExtensionNames = names};
    CHECK(vkCreateInstance(&info, NULL, &program->instance));
    CHECK(vkEnumeratePhysicalDevices(program->instance, &(uint32_t){1}, &program->gpu));
}

static void create_device(struct program *program)
{
    const char *const names[] = {VK_KHR_SWAPCHAIN_EXTENSION_NAME,
                                 VK_EXT_HDR_METADATA_EXTENSION_NAME,
                                 VK_AMD_DISPLAY_NATIVE_HDR_EXTENSION_NAME};
    const VkDeviceQueueCreateInfo queue = {.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                           .queueCount = 1,
                                           .pQueuePriorities = &(float){1}};
    const VkDeviceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                     .queueCreateInfoCount = 1,
                                     .pQueueCreateInfos = &queue,
                                     .enabledExtensionCount = 3,
                                     .ppEnabledExtensionNames = names};
    CHECK(vkCreateDevice(program->gpu, &info, NULL, &program->device));
    vkGetDeviceQueue(program->device, 0, 0, &program->queue);

    const VkCommandPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO};
    CHECK(vkCreateCommandPool(program->device, &pool, NULL, &program->pool));
    const VkCommandBufferAllocateInfo commands = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandPool = program->pool,
        .commandBufferCount = 1};
    CHECK(vkAllocateCommandBuffers(program->device, &commands, &program->commands));
    const VkFenceCreateInfo fence = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    CHECK(vkCreateFence(program->device, &fence, NULL, &program->acquired));
}

/* The first memory type of a CPU renderer is visible and coherent. */
static void create_buffer(struct program *program)
{
    const VkBufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                     .size = SCENE_PIXELS * sizeof(uint32_t),
                                     .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT};
    CHECK(vkCreateBuffer(program->device, &info, NULL, &program->buffer));
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(program->device, program->buffer, &needs);
    const VkMemoryAllocateInfo memory = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                         .allocationSize = needs.size};
    CHECK(vkAllocateMemory(program->device, &memory, NULL, &program->memory));
    CHECK(vkBindBufferMemory(program->device, program->buffer, program->memory, 0));
    CHECK(vkMapMemory(program->device, program->memory, 0, VK_WHOLE_SIZE, 0, &program->pixels));
}

static bool offers_hdr10(const struct program *program)
{
    VkSurfaceFormatKHR formats[MAX_ITEMS];
    uint32_t count = MAX_ITEMS;
    CHECK(vkGetPhysicalDeviceSurfaceFormatsKHR(program->gpu, program->surface, &count, formats));
    for (uint32_t i = 0; i < count; i++) {
        if (formats[i].colorSpace == VK_COLOR_SPACE_HDR10_ST2084_EXT &&
            formats[i].format == VK_FORMAT_A2B10G10R10_UNORM_PACK32)
            return true;
    }
    return false;
}

static void create_swapchain(struct program *program)
{
    VkHdrMetadataEXT range = {.sType = VK_STRUCTURE_TYPE_HDR_METADATA_EXT};
    VkDisplayNativeHdrSurfaceCapabilitiesAMD native = {
        .sType = VK_STRUCTURE_TYPE_DISPLAY_NATIVE_HDR_SURFACE_CAPABILITIES_AMD, .pNext = &range};
    VkSurfaceCapabilities2KHR capabilities = {.sType = VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR,
                                              .pNext = &native};
    const VkPhysicalDeviceSurfaceInfo2KHR surface = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, .surface = program->surface};
    CHECK(vkGetPhysicalDeviceSurfaceCapabilities2KHR(program->gpu, &surface, &capabilities));
    printf("peak %.1f\n", (double)range.maxLuminance);
    fflush(stdout);

    const bool hdr = offers_hdr10(program);
    const VkExtent2D extent = capabilities.surfaceCapabilities.currentExtent;
    const VkSwapchainCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
        .surface = program->surface,
        .minImageCount = capabilities.surfaceCapabilities.minImageCount,
        .imageFormat = hdr ? VK_FORMAT_A2B10G10R10_UNORM_PACK32 : VK_FORMAT_R8G8B8A8_UNORM,
        .imageColorSpace =
            hdr ? VK_COLOR_SPACE_HDR10_ST2084_EXT : VK_COLOR_SPACE_SRGB_NONLINEAR_KHR,
        .imageExtent =
            extent.width == UINT32_MAX ? (VkExtent2D){SCENE_WIDTH, SCENE_HEIGHT} : extent,
        .imageArrayLayers = 1,
        .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
        .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
        .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
        .presentMode = VK_PRESENT_MODE_FIFO_KHR,
    };
    vkDestroySwapchainKHR(program->device, program->swapchain, NULL);
    CHECK(vkCreateSwapchainKHR(program->device, &info, NULL, &program->swapchain));
    CHECK(vkGetSwapchainImagesKHR(program->device, program->swapchain, &(uint32_t){MAX_ITEMS},
                                  program->images));
    program->extent = info.imageExtent;
    program->peak = hdr ? range.maxLuminance : 0;
    if (hdr) {
        range.maxContentLightLevel = range.maxLuminance;
        range.maxFrameAverageLightLevel = 60;
        const PFN_vkSetHdrMetadataEXT set_metadata =
            (PFN_vkSetHdrMetadataEXT)vkGetDeviceProcAddr(program->device, "vkSetHdrMetadataEXT");
        set_metadata(program->device, 1, &program->swapchain, &range);
    }
}

static void change_layout(VkCommandBuffer commands, VkImage image, VkImageLayout from,
                          VkImageLayout to)
{
    const VkImageMemoryBarrier barrier = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .oldLayout = from,
        .newLayout = to,
        .image = image,
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL, 0, NULL, 1, &barrier);
}

static void copy_scene(const struct program *program, VkImage image)
{
    const VkImageLayout writable = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
    const VkExtent2D extent = program->extent;
    const VkBufferImageCopy region = {
        .bufferRowLength = SCENE_WIDTH,
        .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
        .imageExtent = {extent.width < SCENE_WIDTH ? extent.width : SCENE_WIDTH,
                        extent.height < SCENE_HEIGHT ? extent.height : SCENE_HEIGHT, 1}};
    const VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    CHECK(vkResetCommandPool(program->device, program->pool, 0));
    CHECK(vkBeginCommandBuffer(program->commands, &begin));
    change_layout(program->commands, image, VK_IMAGE_LAYOUT_UNDEFINED, writable);
    vkCmdClearColorImage(program->commands, image, writable, &(VkClearColorValue){{0, 0, 0, 1}}, 1,
                         &(VkImageSubresourceRange){VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1});
    change_layout(program->commands, image, writable, writable);
    vkCmdCopyBufferToImage(program->commands, program->buffer, image, writable, 1, &region);
    change_layout(program->commands, image, writable, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    CHECK(vkEndCommandBuffer(program->commands));
    const VkSubmitInfo submit = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                 .commandBufferCount = 1,
                                 .pCommandBuffers = &program->commands};
    CHECK(vkQueueSubmit(program->queue, 1, &submit, VK_NULL_HANDLE));
    CHECK(vkQueueWaitIdle(program->queue));
}

static VkResult draw(const struct program *program)
{
    uint32_t index;
    const VkResult result = vkAcquireNextImageKHR(program->device, program->swapchain, UINT64_MAX,
                                                  VK_NULL_HANDLE, program->acquired, &index);
    if (result < VK_SUCCESS)
        return result;
    CHECK(vkWaitForFences(program->device, 1, &program->acquired, VK_TRUE, UINT64_MAX));
    CHECK(vkResetFences(program->device, 1, &program->acquired));
    if (program->peak > 0)
        scene_hdr10(program->pixels, glfwGetTime(), program->peak);
    else
        scene_srgb(program->pixels, glfwGetTime());
    copy_scene(program, program->images[index]);
    const VkPresentInfoKHR present = {.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                      .swapchainCount = 1,
                                      .pSwapchains = &program->swapchain,
                                      .pImageIndices = &index};
    return vkQueuePresentKHR(program->queue, &present);
}

int main(int argc, char **argv)
{
    scene_require(glfwInit(), "glfwInit");
    glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
    GLFWwindow *window = glfwCreateWindow(SCENE_WIDTH, SCENE_HEIGHT, "scene", NULL, NULL);
    scene_require(window != NULL, "glfwCreateWindow");

    struct program program = {0};
    create_instance(&program);
    CHECK(glfwCreateWindowSurface(program.instance, window, NULL, &program.surface));
    create_device(&program);
    create_buffer(&program);
    create_swapchain(&program);
    for (long left = scene_frame_count(argc, argv); left > 0;) {
        glfwPollEvents();
        const VkResult result = draw(&program);
        scene_require(result >= VK_SUCCESS || result == VK_ERROR_OUT_OF_DATE_KHR, "draw");
        left -= result >= VK_SUCCESS;
        if (result != VK_SUCCESS)
            create_swapchain(&program);
    }
    vkDestroySwapchainKHR(program.device, program.swapchain, NULL);
    vkDestroyBuffer(program.device, program.buffer, NULL);
    vkFreeMemory(program.device, program.memory, NULL);
    vkDestroyFence(program.device, program.acquired, NULL);
    vkDestroyCommandPool(program.device, program.pool, NULL);
    vkDestroyDevice(program.device, NULL);
    vkDestroySurfaceKHR(program.instance, program.surface, NULL);
    vkDestroyInstance(program.instance, NULL);
    glfwTerminate();
    return 0;
}
