/* The presentation extensions that are newer than Debian 12's headers. Their values and layouts are
 * taken from vk.xml, and not from the driver's own declarations. Each test runs under the
 * validation layer if that is new enough to know its extension. */
#include "tests/support/driver/window.h"

#define LATEST_READY ((VkPresentModeKHR)1000361000)
#define LATEST_READY_FEATURES ((VkStructureType)1000361000)
#define ID_CAPABILITIES ((VkStructureType)1000479000)
#define PRESENT_IDS ((VkStructureType)1000479001)
#define ID_FEATURES ((VkStructureType)1000479002)
#define WAIT_CAPABILITIES ((VkStructureType)1000480000)
#define WAIT_FEATURES ((VkStructureType)1000480001)
#define WAIT_INFO ((VkStructureType)1000480002)
#define WIDE_USAGE ((VkStructureType)1000668002)
#define MAINTENANCE_FEATURES VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT

enum { CREATE_WITH_IDS = 1 << 6, CREATE_WITH_WAITS = 1 << 7 };
/* The patches of Vulkan 1.4 by which a layer has to know them. */
enum { HAS_EXT_LATEST_READY = 303, HAS_SUCCESSORS = 321, HAS_EXTENDED_FLAGS = 353 };

struct one_flag {
    VkStructureType type;
    void *next;
    VkBool32 value;
};

struct wide_usage {
    VkStructureType type;
    void *next;
    uint64_t usage;
};

struct wait_info {
    VkStructureType type;
    const void *next;
    uint64_t id, timeout;
};

static void start_with_successors(struct app *app)
{
    static struct one_flag ids = {ID_FEATURES, NULL, VK_TRUE};
    static struct one_flag waits = {WAIT_FEATURES, &ids, VK_TRUE};
    static struct one_flag maintenance = {MAINTENANCE_FEATURES, &waits, VK_TRUE};
    static const struct one_flag timelines = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TIMELINE_SEMAPHORE_FEATURES, &maintenance, VK_TRUE};
    *app = (struct app){.successors = true,
                        .device_chain = &timelines,
                        .unvalidated = !app_layer_knows(HAS_SUCCESSORS)};
    app_start(app);
}

/* As an engine does, it asks the surface first. */
static struct window open_with_ids(struct app *app)
{
    struct window window = window_prepare(app, VK_NULL_HANDLE);
    struct one_flag ids = {ID_CAPABILITIES};
    struct one_flag waits = {WAIT_CAPABILITIES, &ids};
    window_query(&window, NULL, &waits);
    assert_true(ids.value == VK_TRUE && waits.value == VK_TRUE && waits.next == &ids);
    window.info.flags = CREATE_WITH_IDS | CREATE_WITH_WAITS;
    assert_ok(window_create_swapchain(&window));
    return window;
}

static VkResult present_as(const struct window *window, struct drawn drawn, uint64_t id)
{
    return window_present(window, drawn, &(VkPresentIdKHR){PRESENT_IDS, NULL, 1, &id});
}

typedef VkResult (*wait_command)(VkDevice, VkSwapchainKHR, const struct wait_info *);

static VkResult wait_for(const struct window *window, uint64_t id, uint64_t timeout)
{
    VkDevice device = window->app->device;
    const wait_command wait = (wait_command)vkGetDeviceProcAddr(device, "vkWaitForPresent2KHR");
    assert_non_null(wait);
    return wait(device, window->swapchain, &(struct wait_info){WAIT_INFO, NULL, id, timeout});
}

TEST(their_features_are_there_whatever_the_renderer_has)
{
    struct one_flag latest = {LATEST_READY_FEATURES};
    struct one_flag ids = {ID_FEATURES, &latest};
    struct one_flag waits = {WAIT_FEATURES, &ids};
    VkPhysicalDeviceFeatures2 all = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &waits};
    struct app app = {.unvalidated = !app_layer_knows(HAS_SUCCESSORS)};
    assert_ok(app_create_instance(&app));
    vkGetPhysicalDeviceFeatures2(app.physical, &all);
    assert_true(latest.value == VK_TRUE && ids.value == VK_TRUE && waits.value == VK_TRUE);
    app_finish(&app);
}

TEST(each_name_of_a_command_comes_with_its_own_extension_only)
{
    static const char *const names[][2] = {
        {"vkReleaseSwapchainImagesEXT", "vkReleaseSwapchainImagesKHR"},
        {"vkWaitForPresentKHR", "vkWaitForPresent2KHR"}};
    for (int successors = 0; successors < 2; successors++) {
        struct app app = {.successors = successors, .unvalidated = true};
        app_start(&app);
        for (size_t i = 0; i < COUNT_OF(names); i++) {
            assert_non_null(vkGetDeviceProcAddr(app.device, names[i][successors]));
            assert_null(vkGetDeviceProcAddr(app.device, names[i][!successors]));
        }
        app_finish(&app);
    }
}

/* So volk does, unless it is given the device. The loader may never have heard of the command. */
TEST(a_new_command_can_be_looked_up_on_the_instance_before_there_is_a_device)
{
    struct app app = {.successors = true, .unvalidated = true};
    assert_ok(app_create_instance(&app));
    const wait_command wait =
        (wait_command)vkGetInstanceProcAddr(app.instance, "vkWaitForPresent2KHR");
    assert_non_null(wait);
    app_start(&app);
    struct window window = open_with_ids(&app);
    assert_ok(present_as(&window, window_draw(&window, 400), 1));
    assert_ok(
        wait(app.device, window.swapchain, &(struct wait_info){WAIT_INFO, NULL, 1, UINT64_MAX}));
    EXPECT_FRAMES(0, 400);
    window_close(&window);
    app_finish(&app);
}

TEST(a_wait_ends_when_its_frame_is_on_disk_and_no_sooner)
{
    struct app app;
    start_with_successors(&app);
    struct window window = open_with_ids(&app);
    assert_ok(present_as(&window, window_draw(&window, 400), 5));
    assert_ok(wait_for(&window, 5, UINT64_MAX));
    EXPECT_FRAMES(0, 400);

    /* Without a semaphore, lavapipe's present does not block behind the stall. */
    const struct drawn drawn = {window_draw(&window, 500).index};
    VkSemaphore gate = app_timeline(&app);
    app_stall(&app, gate);
    assert_ok(present_as(&window, drawn, UINT64_C(1) << 40));
    assert_result(wait_for(&window, UINT64_C(1) << 40, 0), VK_TIMEOUT);
    assert_result(wait_for(&window, UINT64_C(1) << 40, MILLISECOND), VK_TIMEOUT);
    assert_ok(wait_for(&window, 5, 0));
    app_signal(&app, gate, 1);
    assert_ok(wait_for(&window, UINT64_C(1) << 40, UINT64_MAX));
    EXPECT_FRAMES(0, 400, 500);
    window_close(&window);
    app_finish(&app);
}

TEST(each_swapchain_of_a_present_has_its_own_id_or_none)
{
    struct app app;
    start_with_successors(&app);
    struct window windows[] = {open_with_ids(&app), open_with_ids(&app)};
    const uint64_t *const ids[] = {(uint64_t[]){0, 0}, (uint64_t[]){7, 0}, (uint64_t[]){8, 3}};
    for (uint32_t i = 0; i < COUNT_OF(ids); i++) {
        const struct drawn first = window_draw(&windows[0], 400 + i);
        const struct drawn second = window_draw(&windows[1], 600 + i);
        const VkPresentInfoKHR info = {
            .sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
            .pNext = &(VkPresentIdKHR){PRESENT_IDS, NULL, 2, ids[i]},
            .waitSemaphoreCount = 2,
            .pWaitSemaphores = (VkSemaphore[]){first.done, second.done},
            .swapchainCount = 2,
            .pSwapchains = (VkSwapchainKHR[]){windows[0].swapchain, windows[1].swapchain},
            .pImageIndices = (uint32_t[]){first.index, second.index},
        };
        assert_ok(vkQueuePresentKHR(app.queues[0], &info));
    }
    assert_ok(wait_for(&windows[0], 8, UINT64_MAX));
    assert_ok(wait_for(&windows[1], 3, UINT64_MAX));
    EXPECT_FRAMES(0, 400, 401, 402);
    EXPECT_FRAMES(1, 600, 601, 602);
    window_close(&windows[0]);
    window_close(&windows[1]);
    app_finish(&app);
}

TEST(both_generations_of_ids_and_waits_share_one_count)
{
    struct app app = {.device_extensions =
                          (const char *[]){"VK_KHR_present_id2", "VK_KHR_present_wait2", NULL},
                      .unvalidated = true};
    app_start(&app);
    struct window window = open_with_ids(&app);
    const PFN_vkWaitForPresentKHR old_wait = DEVICE_CALL(&app, vkWaitForPresentKHR);
    /* A null array is valid, though layer 1.4.341 crashes on it. */
    VkPresentIdKHR old = {VK_STRUCTURE_TYPE_PRESENT_ID_KHR,
                          &(VkPresentIdKHR){PRESENT_IDS, NULL, 1, NULL}, 1, &(uint64_t){1}};
    assert_ok(window_present(&window, window_draw(&window, 400), &old));
    assert_ok(wait_for(&window, 1, UINT64_MAX));
    old.pPresentIds = NULL;
    old.pNext = &(VkPresentIdKHR){PRESENT_IDS, NULL, 1, &(uint64_t){2}};
    assert_ok(window_present(&window, window_draw(&window, 500), &old));
    assert_ok(old_wait(app.device, window.swapchain, 2, UINT64_MAX));
    EXPECT_FRAMES(0, 400, 500);
    window_close(&window);
    app_finish(&app);
}

TEST(a_frame_that_came_before_the_swapchain_went_out_of_date_can_be_awaited)
{
    fixture_set("SCENARIO", "1:out-of-date");
    struct app app;
    start_with_successors(&app);
    struct window window = open_with_ids(&app);
    assert_ok(present_as(&window, window_draw(&window, 400), 1));
    assert_result(window_try_acquire(&window), VK_ERROR_OUT_OF_DATE_KHR);
    assert_ok(wait_for(&window, 1, UINT64_MAX));
    EXPECT_FRAMES(0, 400);
    window_close(&window);
    app_finish(&app);
}

/* These loaders answer in a driver's place unless the EXT name is enabled. */
static bool loader_overwrites_compatible_modes(void)
{
    uint32_t version = 0;
    assert_ok(vkEnumerateInstanceVersion(&version));
    return version >= VK_MAKE_API_VERSION(0, 1, 3, 297) &&
           version < VK_MAKE_API_VERSION(0, 1, 4, HAS_SUCCESSORS);
}

TEST(the_khr_maintenance_extensions_work_without_the_ext_ones)
{
    struct app app;
    start_with_successors(&app);
    struct window window = window_prepare(&app, VK_NULL_HANDLE);
    const VkPresentModeKHR modes[] = {VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_MAILBOX_KHR};
    VkSurfacePresentModeCompatibilityEXT compatible = {
        VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT};
    window_query(
        &window,
        &(VkSurfacePresentModeEXT){VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT, NULL, modes[0]},
        &compatible);
    assert_int_equal(compatible.presentModeCount, loader_overwrites_compatible_modes() ? 1 : 5);
    window.info.pNext = &(VkSwapchainPresentModesCreateInfoEXT){
        VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT, NULL, COUNT_OF(modes), modes};
    window.info.flags = VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_EXT;
    assert_ok(window_create_swapchain(&window));

    /* More acquires than images. */
    const PFN_vkReleaseSwapchainImagesEXT release =
        (PFN_vkReleaseSwapchainImagesEXT)vkGetDeviceProcAddr(app.device,
                                                             "vkReleaseSwapchainImagesKHR");
    for (uint32_t i = 0; i <= window.image_count; i++) {
        uint32_t index = 0;
        VkFence acquired = app_fence(&app);
        assert_ok(window_acquire(&window, 0, VK_NULL_HANDLE, acquired, &index));
        app_wait(&app, acquired);
        const VkReleaseSwapchainImagesInfoEXT info = {
            VK_STRUCTURE_TYPE_RELEASE_SWAPCHAIN_IMAGES_INFO_EXT, NULL, window.swapchain, 1, &index};
        assert_ok(release(app.device, &info));
    }

    VkFence presented = app_fence(&app);
    const VkSwapchainPresentModeInfoEXT mode = {VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT,
                                                NULL, 1, &modes[1]};
    const VkSwapchainPresentFenceInfoEXT fence = {
        VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, (void *)(uintptr_t)&mode, 1,
        &presented};
    assert_ok(window_present(&window, window_draw(&window, 500), &fence));
    app_wait(&app, presented);
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 500);
}

TEST(the_latest_ready_mode_captures_every_present_under_both_names)
{
    static const struct {
        const char *name;
        uint32_t since;
    } extensions[] = {{"VK_EXT_present_mode_fifo_latest_ready", HAS_EXT_LATEST_READY},
                      {"VK_KHR_present_mode_fifo_latest_ready", HAS_SUCCESSORS}};
    for (uint32_t i = 0; i < COUNT_OF(extensions); i++) {
        struct app app = {.device_extensions = (const char *[]){extensions[i].name, NULL},
                          .device_chain = &(struct one_flag){LATEST_READY_FEATURES, NULL, VK_TRUE},
                          .unvalidated = !app_layer_knows(extensions[i].since)};
        app_start(&app);
        struct window window = window_prepare(&app, VK_NULL_HANDLE);
        uint32_t codes[10];
        window.info.presentMode = LATEST_READY;
        assert_ok(window_create_swapchain(&window));
        for (uint32_t frame = 0; frame < COUNT_OF(codes); frame++)
            window_show(&window, codes[frame] = 300 + 20 * frame);
        window_close(&window);
        app_finish(&app);
        fixture_expect_frames(i, codes, COUNT_OF(codes));
        assert_string_equal(json_string_value(fixture_member(i, "swapchain", 0, "present_mode")),
                            "FIFO_LATEST_READY");
    }
}

/* Only the strict renderer offers the extension, and it checks the usage of what is cleared. */
TEST(extended_flags_tell_a_surfaces_usage_and_replace_a_swapchains)
{
    if (!fixture_is_strict())
        skip();
    struct app app = {.device_extensions = (const char *[]){"VK_KHR_extended_flags", NULL},
                      .unvalidated = !app_layer_knows(HAS_EXTENDED_FLAGS)};
    app_start(&app);
    struct window window = window_prepare(&app, VK_NULL_HANDLE);
    struct wide_usage wide = {WIDE_USAGE, NULL, UINT64_MAX};
    const VkImageUsageFlags narrow = window_query(&window, NULL, &wide).supportedUsageFlags;
    assert_int_equal(wide.usage, narrow);
    wide.usage = VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    window.info.imageUsage = 0;
    window.info.pNext = &wide;
    assert_ok(window_create_swapchain(&window));
    window_show(&window, 500);
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 500);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        DRIVER_TEST(their_features_are_there_whatever_the_renderer_has),
        DRIVER_TEST(each_name_of_a_command_comes_with_its_own_extension_only),
        DRIVER_TEST(a_new_command_can_be_looked_up_on_the_instance_before_there_is_a_device),
        DRIVER_TEST(a_wait_ends_when_its_frame_is_on_disk_and_no_sooner),
        DRIVER_TEST(each_swapchain_of_a_present_has_its_own_id_or_none),
        DRIVER_TEST(both_generations_of_ids_and_waits_share_one_count),
        DRIVER_TEST(a_frame_that_came_before_the_swapchain_went_out_of_date_can_be_awaited),
        DRIVER_TEST(the_khr_maintenance_extensions_work_without_the_ext_ones),
        DRIVER_TEST(the_latest_ready_mode_captures_every_present_under_both_names),
        DRIVER_TEST(extended_flags_tell_a_surfaces_usage_and_replace_a_swapchains),
    };
    return RUN_DRIVER_TESTS(tests);
}
