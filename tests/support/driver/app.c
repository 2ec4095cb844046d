#include "tests/support/driver/app.h"

static VkBool32 hear(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                     VkDebugUtilsMessageTypeFlagsEXT types,
                     const VkDebugUtilsMessengerCallbackDataEXT *data, void *user)
{
    (void)severity;
    (void)types;
    (void)user;
    fixture_complain(data->pMessage);
    return VK_FALSE;
}

static const char *const layer = "VK_LAYER_KHRONOS_validation";

bool app_layer_knows(uint32_t patch)
{
    VkLayerProperties layers[32];
    uint32_t count = COUNT_OF(layers);
    assert_ok(vkEnumerateInstanceLayerProperties(&count, layers));
    for (uint32_t i = 0; i < count; i++)
        if (strcmp(layers[i].layerName, layer) == 0)
            return layers[i].specVersion >= VK_MAKE_API_VERSION(0, 1, 4, patch);
    return false;
}

VkResult app_create_instance(struct app *app)
{
    const char *const extensions[] = {
        "VK_EXT_debug_report",
        "VK_EXT_debug_utils",
        "VK_EXT_headless_surface",
        app->successors ? "VK_KHR_surface_maintenance1" : "VK_EXT_surface_maintenance1",
        "VK_EXT_swapchain_colorspace",
        "VK_KHR_display",
        "VK_KHR_get_display_properties2",
        "VK_KHR_get_physical_device_properties2",
        "VK_KHR_get_surface_capabilities2",
        "VK_KHR_surface",
        "VK_KHR_wayland_surface",
        "VK_KHR_xcb_surface",
        "VK_KHR_xlib_surface",
        "VK_KHR_surface_protected_capabilities", /* last, as it needs Vulkan 1.1 */
    };
    const VkDebugUtilsMessengerCreateInfoEXT messenger = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                           VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
        .pfnUserCallback = hear,
    };
    app->version = app->version ? app->version : VK_API_VERSION_1_3;
    const VkApplicationInfo application = {VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                           .pApplicationName = "driver test",
                                           .apiVersion = app->version};
    const VkInstanceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
        .pNext = app->unvalidated ? NULL : &messenger,
        .pApplicationInfo = &application,
        .enabledLayerCount = !app->unvalidated,
        .ppEnabledLayerNames = &layer,
        .enabledExtensionCount = COUNT_OF(extensions) - (app->version == VK_API_VERSION_1_0),
        .ppEnabledExtensionNames = extensions,
    };
    VkInstance instance = VK_NULL_HANDLE;
    VkResult result = vkCreateInstance(&info, app->callbacks, &instance);
    if (result != VK_SUCCESS)
        return result;
    app->instance = instance;
    if (!app->unvalidated)
        assert_ok(INSTANCE_CALL(app, vkCreateDebugUtilsMessengerEXT)(instance, &messenger, NULL,
                                                                     &app->messenger));
    return vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &app->physical);
}

static uint32_t list_extensions(const struct app *app, const char **names)
{
    const char *const usual[] = {
        "VK_AMD_display_native_hdr",
        "VK_EXT_hdr_metadata",
        app->successors ? "VK_KHR_swapchain_maintenance1" : "VK_EXT_swapchain_maintenance1",
        "VK_KHR_image_format_list",
        "VK_KHR_incremental_present",
        "VK_KHR_maintenance2",
        app->successors ? "VK_KHR_present_id2" : "VK_KHR_present_id",
        app->successors ? "VK_KHR_present_wait2" : "VK_KHR_present_wait",
        "VK_KHR_swapchain",
        "VK_KHR_swapchain_mutable_format",
    };
    uint32_t count = COUNT_OF(usual);
    memcpy(names, usual, sizeof usual);
    if (app->unvalidated)
        names[count++] = "VK_HUAWEI_hdr_vivid";
    for (const char *const *more = app->device_extensions; more && *more; more++)
        names[count++] = *more;
    return count;
}

VkResult app_create_device(struct app *app)
{
    VkPhysicalDeviceVulkan13Features core13 = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES, .privateData = VK_TRUE,
        .synchronization2 = VK_TRUE};
    VkPhysicalDevicePresentIdFeaturesKHR id = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR,
        app->version >= VK_API_VERSION_1_3 ? &core13 : NULL, VK_TRUE};
    VkPhysicalDevicePresentWaitFeaturesKHR wait = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR, &id, VK_TRUE};
    VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT maintenance = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT, &wait, VK_TRUE};
    VkPhysicalDeviceVulkan12Features core12 = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES, &maintenance,
        .timelineSemaphore = VK_TRUE};
    const void *features = app->version >= VK_API_VERSION_1_2 ? (void *)&core12 : &maintenance;

    VkQueueFamilyProperties families[FAMILY_COUNT];
    vkGetPhysicalDeviceQueueFamilyProperties(app->physical, &app->family_count, NULL);
    assert_in_range(app->family_count, 1, FAMILY_COUNT);
    vkGetPhysicalDeviceQueueFamilyProperties(app->physical, &app->family_count, families);
    static const float priority = 1;
    VkDeviceQueueCreateInfo queues[FAMILY_COUNT];
    for (uint32_t i = 0; i < FAMILY_COUNT; i++)
        queues[i] = (VkDeviceQueueCreateInfo){
            VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, NULL, 0, i, 1, &priority};
    const char *names[32];
    const VkDeviceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .pNext = app->device_chain ? app->device_chain : features,
        .queueCreateInfoCount = app->family_count - app->first_family,
        .pQueueCreateInfos = &queues[app->first_family],
        .enabledExtensionCount = list_extensions(app, names),
        .ppEnabledExtensionNames = names,
    };
    VkDevice device = VK_NULL_HANDLE;
    const VkResult result = vkCreateDevice(app->physical, &info, app->callbacks, &device);
    if (result != VK_SUCCESS)
        return result;
    app->device = device;
    for (uint32_t i = app->first_family; i < app->family_count; i++)
        vkGetDeviceQueue(device, i, 0, &app->queues[i]);
    return VK_SUCCESS;
}

void app_start(struct app *app)
{
    if (!app->instance)
        assert_ok(app_create_instance(app));
    assert_ok(app_create_device(app));
    const VkCommandPoolCreateInfo info = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                          .queueFamilyIndex = app->first_family};
    assert_ok(vkCreateCommandPool(app->device, &info, NULL, &app->pool));
}

void app_finish_device(struct app *app)
{
    if (!app->device)
        return;
    assert_ok(vkDeviceWaitIdle(app->device));
    while (app->semaphore_count > 0)
        vkDestroySemaphore(app->device, app->semaphores[--app->semaphore_count], NULL);
    while (app->fence_count > 0)
        vkDestroyFence(app->device, app->fences[--app->fence_count], NULL);
    vkDestroyCommandPool(app->device, app->pool, NULL);
    vkDestroyDevice(app->device, app->callbacks);
    app->pool = VK_NULL_HANDLE;
    app->device = VK_NULL_HANDLE;
}

void app_finish(struct app *app)
{
    app_finish_device(app);
    if (app->messenger)
        INSTANCE_CALL(app, vkDestroyDebugUtilsMessengerEXT)(app->instance, app->messenger, NULL);
    vkDestroyInstance(app->instance, app->callbacks);
}

VkSemaphore app_create_semaphore(const struct app *app, const void *chain,
                                 const VkAllocationCallbacks *callbacks)
{
    const VkSemaphoreCreateInfo info = {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, chain};
    VkSemaphore semaphore = VK_NULL_HANDLE;
    assert_ok(vkCreateSemaphore(app->device, &info, callbacks, &semaphore));
    return semaphore;
}

VkSemaphore app_create_timeline(const struct app *app, const VkAllocationCallbacks *callbacks)
{
    const VkSemaphoreTypeCreateInfo type = {VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, NULL,
                                            VK_SEMAPHORE_TYPE_TIMELINE};
    return app_create_semaphore(app, &type, callbacks);
}

static VkSemaphore keep(struct app *app, VkSemaphore semaphore)
{
    assert_true(app->semaphore_count < COUNT_OF(app->semaphores));
    return app->semaphores[app->semaphore_count++] = semaphore;
}

VkSemaphore app_semaphore(struct app *app)
{
    return keep(app, app_create_semaphore(app, NULL, NULL));
}

VkSemaphore app_timeline(struct app *app)
{
    return keep(app, app_create_timeline(app, NULL));
}

VkFence app_fence(struct app *app)
{
    const VkFenceCreateInfo info = {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    assert_true(app->fence_count < COUNT_OF(app->fences));
    assert_ok(vkCreateFence(app->device, &info, NULL, &app->fences[app->fence_count]));
    return app->fences[app->fence_count++];
}

void app_wait(const struct app *app, VkFence fence)
{
    assert_ok(vkWaitForFences(app->device, 1, &fence, VK_TRUE, UINT64_MAX));
}

static const VkPipelineStageFlags every_stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;

VkResult app_submit(const struct app *app, VkSemaphore wait, VkCommandBuffer commands,
                    VkSemaphore signal, VkFence fence)
{
    const VkSubmitInfo batch = {VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                NULL,
                                !!wait,
                                &wait,
                                &every_stage,
                                !!commands,
                                &commands,
                                !!signal,
                                &signal};
    return vkQueueSubmit(app->queues[app->first_family], 1, &batch, fence);
}

void app_stall(const struct app *app, VkSemaphore timeline)
{
    const VkTimelineSemaphoreSubmitInfo values = {VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO,
                                                  NULL, 1, &(uint64_t){1}};
    const VkSubmitInfo batch = {VK_STRUCTURE_TYPE_SUBMIT_INFO, &values, 1, &timeline, &every_stage};
    assert_ok(vkQueueSubmit(app->queues[app->first_family], 1, &batch, VK_NULL_HANDLE));
}

void app_signal(const struct app *app, VkSemaphore timeline, uint64_t value)
{
    const VkSemaphoreSignalInfo info = {VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, NULL, timeline,
                                        value};
    assert_ok(vkSignalSemaphore(app->device, &info));
}

VkCommandBuffer app_record_clear(const struct app *app, VkImage image, uint32_t code)
{
    const VkCommandBufferAllocateInfo info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, NULL,
                                              app->pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    const VkCommandBufferBeginInfo begin = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    VkCommandBuffer commands = VK_NULL_HANDLE;
    assert_ok(vkAllocateCommandBuffers(app->device, &info, &commands));
    assert_ok(vkBeginCommandBuffer(commands, &begin));
    VkImageMemoryBarrier barrier = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
        .dstAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
        .newLayout = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .image = image,
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1},
    };
    vkCmdPipelineBarrier(commands, every_stage, every_stage, 0, 0, NULL, 0, NULL, 1, &barrier);
    const float level = (float)code / 1023;
    vkCmdClearColorImage(commands, image, barrier.newLayout,
                         &(VkClearColorValue){{level, level, level, 1}}, 1,
                         &barrier.subresourceRange);
    barrier.srcAccessMask = barrier.dstAccessMask;
    barrier.dstAccessMask = 0;
    barrier.oldLayout = barrier.newLayout;
    barrier.newLayout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR;
    vkCmdPipelineBarrier(commands, every_stage, every_stage, 0, 0, NULL, 0, NULL, 1, &barrier);
    assert_ok(vkEndCommandBuffer(commands));
    return commands;
}
