/* The application's allocation callbacks, with each allocation failing in turn. The layer is off,
 * as it keeps stale state after a call that failed. */
#include "tests/support/driver/heap.h"
#include "tests/support/driver/window.h"

/* Repeats a step, with a later allocation failing each time, until it meets no failure. `undo`
 * takes back a step that succeeded regardless. Returns how often the step failed. */
static uint32_t fail_each_in_turn(struct window *window, VkResult (*step)(struct window *),
                                  void (*undo)(struct window *))
{
    uint32_t failures = 0;
    for (long turn = 1;; turn++) {
        const long live = heap.live;
        heap.failing = heap.made + turn;
        const VkResult result = step(window);
        const bool met = heap.made >= heap.failing;
        heap.failing = 0;
        if (result == VK_SUCCESS && (!met || !undo))
            return failures;
        if (result == VK_SUCCESS) {
            undo(window);
            continue;
        }
        assert_true(met);
        assert_true(result == VK_ERROR_OUT_OF_HOST_MEMORY ||
                    result == VK_ERROR_OUT_OF_DEVICE_MEMORY);
        if (undo)
            assert_int_equal(heap.live, live);
        failures++;
    }
}

static void finish(struct window *window)
{
    window_close(window);
    app_finish(window->app);
    assert_int_equal(heap.live, 0);
    assert_false(heap.on_driver_thread);
}

static VkResult create_device(struct window *window)
{
    return app_create_device(window->app);
}

static void destroy_device(struct window *window)
{
    app_finish_device(window->app);
}

TEST(a_device_survives_each_failure)
{
    struct app app = {.unvalidated = true, .callbacks = &heap_callbacks};
    assert_ok(app_create_instance(&app));
    struct window window = window_prepare(&app, VK_NULL_HANDLE);
    assert_true(fail_each_in_turn(&window, create_device, destroy_device) > 0);
    finish(&window);
}

static VkResult create_surface(struct window *window)
{
    const VkHeadlessSurfaceCreateInfoEXT info = {
        VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
    return vkCreateHeadlessSurfaceEXT(window->app->instance, &info, &heap_callbacks,
                                      &window->info.surface);
}

static VkResult create_mode(struct window *window)
{
    const VkDisplayModeCreateInfoKHR info = {VK_STRUCTURE_TYPE_DISPLAY_MODE_CREATE_INFO_KHR,
                                             .parameters = {{64, 48}, 60000}};
    VkPhysicalDevice physical = window->app->physical;
    VkDisplayPropertiesKHR display;
    VkDisplayModeKHR mode = VK_NULL_HANDLE;
    assert_ok(vkGetPhysicalDeviceDisplayPropertiesKHR(physical, &(uint32_t){1}, &display));
    return vkCreateDisplayModeKHR(physical, display.display, &info, &heap_callbacks, &mode);
}

TEST(a_surface_and_a_display_mode_survive_each_failure)
{
    struct app app = {.unvalidated = true, .callbacks = &heap_callbacks};
    struct window window = {&app};
    assert_ok(app_create_instance(&app));
    /* Newer loaders keep a list of surfaces from the first one on. */
    assert_ok(create_surface(&window));
    window_close(&window);
    assert_true(fail_each_in_turn(&window, create_surface, window_close) > 0);
    assert_true(fail_each_in_turn(&window, create_mode, NULL) > 0);
    finish(&window);
}

TEST(a_swapchain_survives_each_failure)
{
    struct app app = {.unvalidated = true, .callbacks = &heap_callbacks};
    app_start(&app);
    struct window window = window_prepare(&app, VK_NULL_HANDLE);
    assert_true(fail_each_in_turn(&window, window_create_swapchain, window_destroy_swapchain) > 10);
    window_show(&window, 500);
    finish(&window);
    EXPECT_FRAMES(0, 500);
}

static struct frame_state {
    VkSemaphore acquired;
    VkFence fence;
    VkCommandBuffer commands;
    struct drawn drawn;
} frame;

static VkResult acquire(struct window *window)
{
    assert_result(vkGetFenceStatus(window->app->device, frame.fence), VK_NOT_READY);
    return window_acquire(window, 0, frame.acquired, frame.fence, &frame.drawn.index);
}

static VkResult submit(struct window *window)
{
    return app_submit(window->app, frame.acquired, frame.commands, frame.drawn.done,
                      VK_NULL_HANDLE);
}

static VkResult present(struct window *window)
{
    return window_present(window, frame.drawn, NULL);
}

TEST(a_frame_survives_each_failure_and_is_captured_once)
{
    struct app app = {.unvalidated = true, .callbacks = &heap_callbacks};
    struct window window = window_open(&app);
    frame = (struct frame_state){app_semaphore(&app), app_fence(&app),
                                 .drawn.done = app_semaphore(&app)};
    assert_true(fail_each_in_turn(&window, acquire, NULL) > 0);
    frame.commands = app_record_clear(&app, window.images[frame.drawn.index], 500);
    assert_true(fail_each_in_turn(&window, submit, NULL) > 0);
    assert_true(fail_each_in_turn(&window, present, NULL) > 0);
    for (uint32_t i = 0; i < 5; i++)
        window_show(&window, 600 + i);
    finish(&window);
    EXPECT_FRAMES(0, 500, 600, 601, 602, 603, 604);
}

static VkResult create_instance(struct window *window)
{
    const VkResult result = app_create_instance(window->app);
    if (result != VK_SUCCESS) {
        app_finish(window->app);
        window->app->instance = VK_NULL_HANDLE;
    }
    return result;
}

static void destroy_instance(struct window *window)
{
    app_finish(window->app);
    window->app->instance = VK_NULL_HANDLE;
}

TEST(an_instance_survives_each_failure)
{
    struct app app = {.unvalidated = true, .callbacks = &heap_callbacks};
    struct window window = {&app};
    assert_true(fail_each_in_turn(&window, create_instance, destroy_instance) > 0);
    finish(&window);
}

static __attribute__((noinline)) void soil_stack(void)
{
    volatile uint8_t bytes[65536];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = 0x7F;
}

static VkResult list_devices(struct window *window)
{
    uint32_t count = 0;
    soil_stack();
    return vkEnumeratePhysicalDevices(window->app->instance, &count, NULL);
}

/* Loader 1.3.239 sorts devices by their extensions, and trusts the count of a query that failed. */
TEST(listing_devices_survives_each_failure)
{
    struct app app = {.unvalidated = true, .callbacks = &heap_callbacks};
    struct window window = {&app};
    assert_ok(app_create_instance(&app));
    const long before = heap.made;
    assert_ok(list_devices(&window));
    for (long turn = heap.made - before; turn > 0; turn--) {
        heap.failing = heap.made + turn;
        const VkResult result = list_devices(&window);
        heap.failing = 0;
        assert_true(result == VK_SUCCESS || result == VK_ERROR_OUT_OF_HOST_MEMORY);
    }
    finish(&window);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        DRIVER_TEST(a_device_survives_each_failure),
        DRIVER_TEST(a_surface_and_a_display_mode_survive_each_failure),
        DRIVER_TEST(a_swapchain_survives_each_failure),
        DRIVER_TEST(a_frame_survives_each_failure_and_is_captured_once),
        DRIVER_TEST(an_instance_survives_each_failure),
        DRIVER_TEST(listing_devices_survives_each_failure),
    };
    return RUN_DRIVER_TESTS(tests);
}
