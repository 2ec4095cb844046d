/* A swapchain's life, and the ways in which its handle and its images travel. */
#include "tests/support/driver/window.h"

TEST(a_surface_takes_one_live_swapchain)
{
    struct app app = {.unvalidated = true};
    struct window window = window_open(&app);
    struct window second = window;
    second.swapchain = VK_NULL_HANDLE;
    assert_result(window_create_swapchain(&second), VK_ERROR_NATIVE_WINDOW_IN_USE_KHR);
    window_show(&window, 400);
    window_destroy_swapchain(&window);
    assert_ok(window_create_swapchain(&second));
    window_show(&second, 500);
    window_close(&second);
    app_finish(&app);
    EXPECT_FRAMES(0, 400, 500);
}

TEST(a_retired_swapchains_acquired_image_can_be_presented)
{
    struct app app = {0};
    struct window window = window_open(&app);
    struct window old = window;
    const struct drawn drawn = window_draw(&old, 400);
    assert_ok(window_create_swapchain(&window));
    window_show(&window, 500);
    assert_ok(window_present(&old, drawn, NULL));
    window_destroy_swapchain(&old);
    window_show(&window, 600);
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 500, 400, 600);
    assert_int_equal(json_integer_value(fixture_member(0, "frame", 1, "swapchain")), 0);
    assert_int_equal(json_integer_value(fixture_member(0, "frame", 2, "swapchain")), 1);
}

TEST(the_old_swapchain_is_retired_even_if_creation_fails)
{
    struct app app = {.unvalidated = true};
    struct window window = window_open(&app);
    struct window second = window;
    window.info.imageExtent.width = 0;
    fixture_listen();
    assert_result(window_create_swapchain(&window), VK_ERROR_INITIALIZATION_FAILED);
    fixture_heard();
    assert_result(window_try_acquire(&window), VK_ERROR_OUT_OF_DATE_KHR);
    second.swapchain = VK_NULL_HANDLE;
    assert_ok(window_create_swapchain(&second));
    window_destroy_swapchain(&window);
    window_close(&second);
    app_finish(&app);
}

TEST(destroying_a_retired_swapchain_does_not_wait_for_its_successor)
{
    struct app app = {0};
    struct window window = window_open(&app);
    VkSwapchainKHR old = window.swapchain;
    window_show(&window, 400);
    assert_ok(window_create_swapchain(&window));
    const struct drawn drawn = window_draw(&window, 500);
    VkSemaphore timeline = app_timeline(&app);
    assert_ok(vkQueueWaitIdle(app.queues[0]));
    app_stall(&app, timeline);
    assert_ok(window_present(&window, drawn, NULL));
    vkDestroySwapchainKHR(app.device, old, NULL);
    assert_true(fixture_has_file(0, 0));
    app_signal(&app, timeline, 1);
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 400, 500);
}

TEST(a_destroyed_swapchains_unselected_frames_are_in_the_journal)
{
    fixture_set("FRAMES", "0");
    struct app app = {0};
    struct window window = window_open(&app);
    for (uint32_t round = 1; round <= 20; round++) {
        window_show(&window, 500);
        window_show(&window, 500);
        window_recreate(&window);
        assert_int_equal(json_array_size(fixture_events(0, "frame")), 2 * round);
    }
    window_close(&window);
    app_finish(&app);
}

TEST(an_extent_past_the_limit_is_refused_with_its_cause)
{
    struct app app = {.unvalidated = true};
    app_start(&app);
    struct window window = window_prepare(&app, VK_NULL_HANDLE);
    const uint32_t largest = window_capabilities(&window).maxImageExtent.width;
    const VkExtent2D extents[] = {{UINT32_MAX, UINT32_MAX}, {largest + 1, 1}, {1, largest + 1}};
    for (size_t i = 0; i < COUNT_OF(extents); i++) {
        char cause[64];
        text_format(cause, sizeof cause, "imageExtent is %ux%u", extents[i].width,
                    extents[i].height);
        window.info.imageExtent = extents[i];
        fixture_listen();
        const VkResult result = window_create_swapchain(&window);
        const char *log = fixture_heard();
        assert_result(result, VK_ERROR_INITIALIZATION_FAILED);
        assert_contains(log, cause);
    }
    window.info.imageExtent = (VkExtent2D){largest, 1};
    assert_ok(window_create_swapchain(&window));
    window_show(&window, 500);
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 500);
}

TEST(a_short_array_gets_the_first_images)
{
    struct app app = {0};
    struct window window = window_open(&app);
    VkImage images[2] = {VK_NULL_HANDLE, VK_NULL_HANDLE};
    uint32_t count = 1;
    assert_result(vkGetSwapchainImagesKHR(app.device, window.swapchain, &count, images),
                  VK_INCOMPLETE);
    assert_true(count == 1 && images[0] == window.images[0] && !images[1]);
    window_close(&window);
    app_finish(&app);
}

static VkImage make_alias(const struct window *window, uint32_t index, PFN_vkBindImageMemory2 bind)
{
    const VkImageSwapchainCreateInfoKHR of = {VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR,
                                              NULL, window->swapchain};
    const VkImageCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .pNext = &of,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = window->info.imageFormat,
        .extent = {window->info.imageExtent.width, window->info.imageExtent.height, 1},
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = window->info.imageUsage,
    };
    VkImage alias = VK_NULL_HANDLE;
    assert_ok(vkCreateImage(window->app->device, &info, NULL, &alias));
    const VkBindImageMemorySwapchainInfoKHR to = {
        VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR, NULL, window->swapchain, index};
    const VkBindImageMemoryDeviceGroupInfo group = {
        VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_DEVICE_GROUP_INFO, &to, 1, &(uint32_t){0}};
    const VkBindImageMemoryInfo binding = {VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, &group, alias};
    if (bind)
        assert_ok(bind(window->app->device, 1, &binding));
    return alias;
}

TEST(what_is_drawn_to_an_alias_is_captured)
{
    struct app app = {.device_extensions = (const char *[]){"VK_KHR_bind_memory2", NULL}};
    struct window window = window_open(&app);
    const PFN_vkBindImageMemory2 spellings[] = {vkBindImageMemory2,
                                                DEVICE_CALL(&app, vkBindImageMemory2KHR)};
    for (uint32_t i = 0; i < window.image_count; i++)
        window.images[i] = make_alias(&window, i, spellings[i % 2]);
    for (uint32_t i = 0; i < 4; i++)
        window_show(&window, 400 + 100 * i);
    assert_ok(vkDeviceWaitIdle(app.device));
    for (uint32_t i = 0; i < window.image_count; i++)
        vkDestroyImage(app.device, window.images[i], NULL);
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 400, 500, 600, 700);
}

TEST(an_image_of_the_null_swapchain_is_an_ordinary_one)
{
    struct app app = {0};
    app_start(&app);
    struct window window = window_prepare(&app, VK_NULL_HANDLE);
    VkImage image = make_alias(&window, 0, NULL);
    VkMemoryRequirements requirements;
    vkGetImageMemoryRequirements(app.device, image, &requirements);
    assert_true(requirements.size >= 64 * 48 * 4);
    vkDestroyImage(app.device, image, NULL);
    window_close(&window);
    app_finish(&app);
}

TEST(a_mutable_swapchain_is_viewed_in_another_format_and_decoded_in_its_own)
{
    static const VkFormat formats[] = {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB};
    const VkImageFormatListCreateInfo list = {VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO, NULL,
                                              2, formats};
    struct app app = {0};
    app_start(&app);
    struct window window = window_prepare(&app, VK_NULL_HANDLE);
    window.info.pNext = &list;
    window.info.flags = VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR;
    window.info.imageFormat = formats[0];
    window.info.imageColorSpace = VK_COLOR_SPACE_SRGB_NONLINEAR_KHR;
    window.info.imageUsage |= VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
    assert_ok(window_create_swapchain(&window));
    const VkImageViewCreateInfo info = {
        VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO, .image = window.images[0],
        .viewType = VK_IMAGE_VIEW_TYPE_2D, .format = formats[1],
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    VkImageView view = VK_NULL_HANDLE;
    assert_ok(vkCreateImageView(app.device, &info, NULL, &view));
    window_show(&window, 1023);
    vkDestroyImageView(app.device, view, NULL);
    window_close(&window);
    app_finish(&app);
    const json_t *measured = fixture_member(0, "frame", 0, "measured");
    assert_near(json_number_value(json_object_get(measured, "max_nits")), 203, 0.1);
    assert_string_equal(json_string_value(fixture_member(0, "swapchain", 0, "format")),
                        "B8G8R8A8_UNORM");
}

static VkPrivateDataSlot make_slot(const struct app *app)
{
    const VkPrivateDataSlotCreateInfo info = {VK_STRUCTURE_TYPE_PRIVATE_DATA_SLOT_CREATE_INFO};
    VkPrivateDataSlot slot = VK_NULL_HANDLE;
    assert_ok(vkCreatePrivateDataSlot(app->device, &info, NULL, &slot));
    return slot;
}

static uint64_t data_of(const struct window *window, VkPrivateDataSlot slot)
{
    uint64_t value = UINT64_MAX;
    vkGetPrivateData(window->app->device, VK_OBJECT_TYPE_SWAPCHAIN_KHR, (uint64_t)window->swapchain,
                     slot, &value);
    return value;
}

TEST(private_data_is_kept_by_swapchain_and_slot)
{
    struct app app = {.device_extensions = (const char *[]){"VK_EXT_private_data", NULL}};
    struct window windows[] = {window_open(&app), window_open(&app)};
    const VkPrivateDataSlot slots[] = {make_slot(&app), make_slot(&app)};
    const PFN_vkSetPrivateData spellings[] = {vkSetPrivateData,
                                              DEVICE_CALL(&app, vkSetPrivateDataEXT)};
    assert_int_equal(data_of(&windows[0], slots[0]), 0);
    for (uint32_t i = 0; i < 8; i++)
        assert_ok(spellings[i / 4](app.device, VK_OBJECT_TYPE_SWAPCHAIN_KHR,
                                   (uint64_t)windows[i % 2].swapchain, slots[i / 2 % 2], i));
    for (uint32_t i = 4; i < 8; i++)
        assert_int_equal(data_of(&windows[i % 2], slots[i / 2 % 2]), i);

    const uint64_t image = (uint64_t)windows[0].images[0];
    uint64_t value = 0;
    assert_ok(vkSetPrivateData(app.device, VK_OBJECT_TYPE_IMAGE, image, slots[0], 77));
    vkGetPrivateData(app.device, VK_OBJECT_TYPE_IMAGE, image, slots[0], &value);
    assert_int_equal(value, 77);
    for (uint32_t i = 0; i < 2; i++) {
        window_close(&windows[i]);
        vkDestroyPrivateDataSlot(app.device, slots[i], NULL);
    }
    app_finish(&app);
}

TEST(new_slots_and_swapchains_start_without_private_data)
{
    struct app app = {0};
    struct window window = window_open(&app);
    VkPrivateDataSlot slot = make_slot(&app);
    /* Often enough for the allocator to give a handle out again. */
    for (uint32_t i = 0; i < 20; i++) {
        assert_ok(vkSetPrivateData(app.device, VK_OBJECT_TYPE_SWAPCHAIN_KHR,
                                   (uint64_t)window.swapchain, slot, 1));
        if (i % 2) {
            vkDestroyPrivateDataSlot(app.device, slot, NULL);
            slot = make_slot(&app);
        } else {
            window_destroy_swapchain(&window);
            assert_ok(window_create_swapchain(&window));
        }
        assert_int_equal(data_of(&window, slot), 0);
    }
    vkDestroyPrivateDataSlot(app.device, slot, NULL);
    window_close(&window);
    app_finish(&app);
}

static void name_and_tag(const struct app *app, VkObjectType type,
                         VkDebugReportObjectTypeEXT report_type, uint64_t object)
{
    const VkDebugUtilsObjectNameInfoEXT name = {VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
                                                NULL, type, object, "name"};
    const VkDebugUtilsObjectTagInfoEXT tag = {
        VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_TAG_INFO_EXT, NULL, type, object, 1, 3, "tag"};
    assert_ok(INSTANCE_CALL(app, vkSetDebugUtilsObjectNameEXT)(app->device, &name));
    assert_ok(INSTANCE_CALL(app, vkSetDebugUtilsObjectTagEXT)(app->device, &tag));
    if (!app->device_extensions)
        return;
    const VkDebugMarkerObjectNameInfoEXT marker_name = {
        VK_STRUCTURE_TYPE_DEBUG_MARKER_OBJECT_NAME_INFO_EXT, NULL, report_type, object, "name"};
    const VkDebugMarkerObjectTagInfoEXT marker_tag = {
        VK_STRUCTURE_TYPE_DEBUG_MARKER_OBJECT_TAG_INFO_EXT, NULL, report_type, object, 1, 3, "tag"};
    assert_ok(DEVICE_CALL(app, vkDebugMarkerSetObjectNameEXT)(app->device, &marker_name));
    assert_ok(DEVICE_CALL(app, vkDebugMarkerSetObjectTagEXT)(app->device, &marker_tag));
}

#define NAME_AND_TAG(app, type, object)                                                            \
    name_and_tag(app, VK_OBJECT_TYPE_##type, VK_DEBUG_REPORT_OBJECT_TYPE_##type##_EXT,             \
                 (uint64_t)(object))

TEST(debug_names_and_tags_do_our_objects_no_harm)
{
    static const char *const marker[] = {"VK_EXT_debug_marker", NULL};
    /* Layer 1.4.309 rejects markers on the instance's objects. */
    struct app app = {.device_extensions = fixture_is_strict() ? marker : NULL,
                      .unvalidated = fixture_is_strict()};
    struct window window = window_open(&app);
    VkDisplayPropertiesKHR display;
    VkDisplayModePropertiesKHR mode;
    assert_ok(vkGetPhysicalDeviceDisplayPropertiesKHR(app.physical, &(uint32_t){1}, &display));
    assert_ok(vkGetDisplayModePropertiesKHR(app.physical, display.display, &(uint32_t){1}, &mode));
    NAME_AND_TAG(&app, SWAPCHAIN_KHR, window.swapchain);
    NAME_AND_TAG(&app, SURFACE_KHR, window.info.surface);
    NAME_AND_TAG(&app, DISPLAY_KHR, display.display);
    NAME_AND_TAG(&app, DISPLAY_MODE_KHR, mode.displayMode);
    NAME_AND_TAG(&app, IMAGE, window.images[0]);
    window_show(&window, 500);
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 500);
}

TEST(a_swapchain_left_to_its_device_and_a_surface_left_to_its_instance_are_written)
{
    struct app app = {.unvalidated = true};
    /* Static, as the loader never frees its part of such a surface. */
    static struct window window;
    window = window_open(&app);
    window_show(&window, 400);
    window_show(&window, 500);
    window.app = NULL;
    app_finish(&app);
    EXPECT_FRAMES(0, 400, 500);
    assert_int_equal(json_integer_value(fixture_member(0, "end", 0, "written")), 2);
}

static void check_forced_extent(struct window *window, const char *cause)
{
    window->info.imageExtent = window_capabilities(window).currentExtent;
    fixture_listen();
    const VkResult result = window_create_swapchain(window);
    const char *log = fixture_heard();
    assert_result(result, VK_ERROR_INITIALIZATION_FAILED);
    assert_contains(log, cause);
    assert_contains(log, " is 16385x16, but the renderer takes at most ");
    window_close(window);
    app_finish(window->app);
}

TEST(a_size_past_the_renderers_limit_is_blamed_on_the_setting)
{
    fixture_set("SIZE", "16385x16");
    struct app app = {.unvalidated = true};
    app_start(&app);
    struct window window = window_prepare(&app, VK_NULL_HANDLE);
    check_forced_extent(&window, "the setting `size`");
    assert_int_equal(json_array_size(fixture_events(0, "surface")), 1);
}

TEST(a_resize_past_the_renderers_limit_is_blamed_on_the_scenario)
{
    fixture_set("SCENARIO", "1:resize=16385x16");
    struct app app = {.unvalidated = true};
    struct window window = window_open(&app);
    window_show(&window, 500);
    check_forced_extent(&window, "the scenario's `resize`");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        DRIVER_TEST(a_surface_takes_one_live_swapchain),
        DRIVER_TEST(a_retired_swapchains_acquired_image_can_be_presented),
        DRIVER_TEST(the_old_swapchain_is_retired_even_if_creation_fails),
        DRIVER_TEST(destroying_a_retired_swapchain_does_not_wait_for_its_successor),
        DRIVER_TEST(a_destroyed_swapchains_unselected_frames_are_in_the_journal),
        DRIVER_TEST(an_extent_past_the_limit_is_refused_with_its_cause),
        DRIVER_TEST(a_short_array_gets_the_first_images),
        DRIVER_TEST(what_is_drawn_to_an_alias_is_captured),
        DRIVER_TEST(an_image_of_the_null_swapchain_is_an_ordinary_one),
        DRIVER_TEST(a_mutable_swapchain_is_viewed_in_another_format_and_decoded_in_its_own),
        DRIVER_TEST(private_data_is_kept_by_swapchain_and_slot),
        DRIVER_TEST(new_slots_and_swapchains_start_without_private_data),
        DRIVER_TEST(debug_names_and_tags_do_our_objects_no_harm),
        DRIVER_TEST(a_swapchain_left_to_its_device_and_a_surface_left_to_its_instance_are_written),
        DRIVER_TEST(a_size_past_the_renderers_limit_is_blamed_on_the_setting),
        DRIVER_TEST(a_resize_past_the_renderers_limit_is_blamed_on_the_scenario),
    };
    return RUN_DRIVER_TESTS(tests);
}
