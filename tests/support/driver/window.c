#include "tests/support/driver/window.h"

struct window window_prepare(struct app *app, VkSurfaceKHR surface)
{
    const VkHeadlessSurfaceCreateInfoEXT headless = {
        VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
    if (!surface)
        assert_ok(vkCreateHeadlessSurfaceEXT(app->instance, &headless, app->callbacks, &surface));
    return (struct window){
        .app = app,
        .info = {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                 .surface = surface,
                 .minImageCount = 3,
                 .imageFormat = VK_FORMAT_A2B10G10R10_UNORM_PACK32,
                 .imageColorSpace = VK_COLOR_SPACE_HDR10_ST2084_EXT,
                 .imageExtent = {64, 48},
                 .imageArrayLayers = 1,
                 .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                 .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
                 .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                 .presentMode = VK_PRESENT_MODE_FIFO_KHR},
    };
}

VkResult window_create_swapchain(struct window *window)
{
    const struct app *app = window->app;
    VkSwapchainKHR made = VK_NULL_HANDLE;
    window->info.oldSwapchain = window->swapchain;
    const VkResult result = vkCreateSwapchainKHR(app->device, &window->info, app->callbacks, &made);
    if (result != VK_SUCCESS)
        return result;
    window->swapchain = made;
    assert_ok(vkGetSwapchainImagesKHR(app->device, made, &window->image_count, NULL));
    assert_in_range(window->image_count, window->info.minImageCount, COUNT_OF(window->images));
    return vkGetSwapchainImagesKHR(app->device, made, &window->image_count, window->images);
}

struct window window_open(struct app *app)
{
    if (!app->device)
        app_start(app);
    struct window window = window_prepare(app, VK_NULL_HANDLE);
    assert_ok(window_create_swapchain(&window));
    return window;
}

void window_recreate(struct window *window)
{
    struct window old = *window;
    assert_ok(window_create_swapchain(window));
    window_destroy_swapchain(&old);
}

void window_destroy_swapchain(struct window *window)
{
    if (!window->swapchain)
        return;
    assert_ok(vkDeviceWaitIdle(window->app->device));
    vkDestroySwapchainKHR(window->app->device, window->swapchain, window->app->callbacks);
    window->swapchain = VK_NULL_HANDLE;
}

void window_close(struct window *window)
{
    window_destroy_swapchain(window);
    vkDestroySurfaceKHR(window->app->instance, window->info.surface, window->app->callbacks);
}

VkSurfaceCapabilitiesKHR window_capabilities(const struct window *window)
{
    VkSurfaceCapabilitiesKHR capabilities;
    assert_ok(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(window->app->physical, window->info.surface,
                                                        &capabilities));
    return capabilities;
}

VkSurfaceCapabilitiesKHR window_query(const struct window *window, const void *in, void *out)
{
    const VkPhysicalDeviceSurfaceInfo2KHR info = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, in, window->info.surface};
    VkSurfaceCapabilities2KHR all = {VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, out};
    assert_ok(vkGetPhysicalDeviceSurfaceCapabilities2KHR(window->app->physical, &info, &all));
    return all.surfaceCapabilities;
}

VkResult window_acquire(const struct window *window, uint64_t timeout, VkSemaphore semaphore,
                        VkFence fence, uint32_t *index)
{
    return vkAcquireNextImageKHR(window->app->device, window->swapchain, timeout, semaphore, fence,
                                 index);
}

/* An endless timeout is not valid once the application holds more than its share of images. */
#define LONG_WAIT (200 * SECOND)

VkResult window_try_acquire(const struct window *window)
{
    return window_acquire(window, LONG_WAIT, app_semaphore(window->app), VK_NULL_HANDLE,
                          &(uint32_t){0});
}

struct drawn window_draw(const struct window *window, uint32_t code)
{
    struct app *app = window->app;
    VkSemaphore acquired = app_semaphore(app);
    struct drawn drawn = {.done = app_semaphore(app)};
    assert_true(window_acquire(window, LONG_WAIT, acquired, VK_NULL_HANDLE, &drawn.index) >= 0);
    VkCommandBuffer commands = app_record_clear(app, window->images[drawn.index], code);
    assert_ok(app_submit(app, acquired, commands, drawn.done, VK_NULL_HANDLE));
    return drawn;
}

VkResult window_present(const struct window *window, struct drawn drawn, const void *chain)
{
    const VkPresentInfoKHR info = {VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                   chain,
                                   !!drawn.done,
                                   &drawn.done,
                                   1,
                                   &window->swapchain,
                                   &drawn.index};
    return vkQueuePresentKHR(window->app->queues[window->app->first_family], &info);
}

void window_show(const struct window *window, uint32_t code)
{
    assert_ok(window_present(window, window_draw(window, code), NULL));
}
