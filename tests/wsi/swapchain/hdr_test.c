/* The HDR state that a swapchain carries to its presents, and AMD's queries. */
#include "tests/support/driver/window.h"

/* VkHdrVividDynamicMetadataHUAWEI, which is newer than headers 1.3.239. */
struct vivid {
    VkStructureType type;
    const void *next;
    size_t size;
    const void *data;
};

static VkHdrMetadataEXT with_max_cll(float nits, const void *chain)
{
    return (VkHdrMetadataEXT){VK_STRUCTURE_TYPE_HDR_METADATA_EXT, chain,
                              .maxContentLightLevel = nits};
}

static void set(const struct window *window, VkHdrMetadataEXT metadata)
{
    const struct app *app = window->app;
    DEVICE_CALL(app, vkSetHdrMetadataEXT)(app->device, 1, &window->swapchain, &metadata);
}

static double max_cll_of(uint32_t surface, size_t frame)
{
    return json_number_value(
        json_object_get(fixture_member(surface, "frame", frame, "metadata"), "max_cll"));
}

TEST(the_last_metadata_before_a_present_applies_until_it_is_replaced)
{
    struct app app = {0};
    struct window window = window_open(&app);
    window_show(&window, 500);
    set(&window, with_max_cll(100, NULL));
    const struct drawn drawn = window_draw(&window, 500);
    set(&window, with_max_cll(200, NULL));
    assert_ok(window_present(&window, drawn, NULL));
    window_show(&window, 500);
    set(&window, with_max_cll(300, NULL));
    window_show(&window, 500);
    window_close(&window);
    app_finish(&app);
    assert_true(json_is_null(fixture_member(0, "frame", 0, "metadata")));
    assert_true(max_cll_of(0, 1) == 200 && max_cll_of(0, 2) == 200 && max_cll_of(0, 3) == 300);
}

TEST(the_snapshot_is_taken_at_the_present_and_not_when_the_copy_ends)
{
    struct app app = {0};
    struct window window = window_open(&app);
    window_show(&window, 400);
    const struct drawn drawn = window_draw(&window, 500);
    VkSemaphore timeline = app_timeline(&app);
    assert_ok(vkQueueWaitIdle(app.queues[0]));
    app_stall(&app, timeline);
    set(&window, with_max_cll(100, NULL));
    assert_ok(window_present(&window, drawn, NULL));
    set(&window, with_max_cll(200, NULL));
    app_signal(&app, timeline, 1);
    window_close(&window);
    app_finish(&app);
    assert_true(max_cll_of(0, 1) == 100);
}

TEST(one_call_gives_each_swapchain_its_own_metadata)
{
    struct app app = {0};
    struct window windows[] = {window_open(&app), window_open(&app)};
    const VkSwapchainKHR swapchains[] = {windows[1].swapchain, windows[0].swapchain};
    const VkHdrMetadataEXT metadata[] = {with_max_cll(200, NULL), with_max_cll(100, NULL)};
    DEVICE_CALL(&app, vkSetHdrMetadataEXT)(app.device, 2, swapchains, metadata);
    for (uint32_t i = 0; i < 2; i++) {
        window_show(&windows[i], 500);
        window_close(&windows[i]);
    }
    app_finish(&app);
    assert_true(max_cll_of(0, 0) == 100 && max_cll_of(1, 0) == 200);
}

static void set_dimming(const struct window *window, VkBool32 on)
{
    DEVICE_CALL(window->app, vkSetLocalDimmingAMD)(window->app->device, window->swapchain, on);
}

static bool was_dimmed(size_t frame)
{
    return json_is_true(fixture_member(0, "frame", frame, "local_dimming"));
}

TEST(a_new_swapchain_inherits_nothing)
{
    struct app app = {0};
    struct window window = window_open(&app);
    set(&window, with_max_cll(100, NULL));
    set_dimming(&window, VK_FALSE);
    window_show(&window, 500);
    window_recreate(&window);
    window_show(&window, 500);
    window_close(&window);
    app_finish(&app);
    assert_true(max_cll_of(0, 0) == 100 && !was_dimmed(0));
    assert_true(json_is_null(fixture_member(0, "frame", 1, "metadata")) && was_dimmed(1));
}

TEST(local_dimming_starts_as_asked_and_changes_from_the_next_present)
{
    const VkSwapchainDisplayNativeHdrCreateInfoAMD off = {
        VK_STRUCTURE_TYPE_SWAPCHAIN_DISPLAY_NATIVE_HDR_CREATE_INFO_AMD, NULL, VK_FALSE};
    struct app app = {0};
    app_start(&app);
    struct window window = window_prepare(&app, VK_NULL_HANDLE);
    window.info.pNext = &off;
    assert_ok(window_create_swapchain(&window));
    window_show(&window, 500);
    set_dimming(&window, VK_TRUE);
    window_show(&window, 500);
    window_close(&window);
    app_finish(&app);
    assert_true(!was_dimmed(0) && was_dimmed(1));
    assert_int_equal(json_array_size(fixture_events(0, "misuse")), 0);
}

TEST(asking_for_local_dimming_where_there_is_none_is_recorded)
{
    const VkSwapchainDisplayNativeHdrCreateInfoAMD on = {
        VK_STRUCTURE_TYPE_SWAPCHAIN_DISPLAY_NATIVE_HDR_CREATE_INFO_AMD, NULL, VK_TRUE};
    fixture_set("DISPLAY", "oled");
    fixture_set("LOG", "error");
    struct app app = {.unvalidated = true};
    app_start(&app);
    struct window window = window_prepare(&app, VK_NULL_HANDLE);
    VkDisplayNativeHdrSurfaceCapabilitiesAMD native = {
        VK_STRUCTURE_TYPE_DISPLAY_NATIVE_HDR_SURFACE_CAPABILITIES_AMD, NULL, VK_TRUE};
    window_query(&window, NULL, &native);
    assert_false(native.localDimmingSupport);
    window.info.pNext = &on;
    assert_ok(window_create_swapchain(&window));
    window_show(&window, 500);
    set_dimming(&window, VK_TRUE);
    window_show(&window, 500);
    window_close(&window);
    app_finish(&app);
    assert_true(!was_dimmed(0) && !was_dimmed(1));
    assert_contains(json_string_value(fixture_member(0, "misuse", 0, "vuid")), "04449");
    assert_contains(json_string_value(fixture_member(0, "misuse", 1, "vuid")), "04618");
}

TEST(amds_query_fills_both_structs_in_either_order)
{
    struct app app = {.unvalidated = true};
    struct window window = window_open(&app);
    for (uint32_t order = 0; order < 2; order++) {
        VkHdrMetadataEXT display = {VK_STRUCTURE_TYPE_HDR_METADATA_EXT};
        VkDisplayNativeHdrSurfaceCapabilitiesAMD native = {
            VK_STRUCTURE_TYPE_DISPLAY_NATIVE_HDR_SURFACE_CAPABILITIES_AMD, order ? &display : NULL};
        display.pNext = order ? NULL : &native;
        window_query(&window, NULL, order ? (void *)&native : &display);
        assert_true(native.localDimmingSupport);
        assert_true(display.displayPrimaryRed.x == 0.68F && display.displayPrimaryGreen.y == 0.69F);
        assert_true(display.displayPrimaryBlue.y == 0.06F && display.whitePoint.x == 0.3127F);
        assert_true(display.maxLuminance == 1000 && display.minLuminance == 0.005F);
        assert_true(display.maxFrameAverageLightLevel == 600);
    }
    window_close(&window);
    app_finish(&app);
}

TEST(amds_query_follows_local_dimming_at_once)
{
    struct app app = {.unvalidated = true};
    struct window window = window_open(&app);
    VkHdrMetadataEXT display = {VK_STRUCTURE_TYPE_HDR_METADATA_EXT};
    set_dimming(&window, VK_FALSE);
    window_query(&window, NULL, &display);
    assert_true(display.maxLuminance == 600 && display.minLuminance == 0.1F);
    set_dimming(&window, VK_TRUE);
    window_query(&window, NULL, &display);
    assert_true(display.maxLuminance == 1000);
    window_close(&window);
    app_finish(&app);
}

TEST(amds_query_follows_a_change_of_display)
{
    fixture_set("SCENARIO", "1:display=hdr400");
    struct app app = {.unvalidated = true};
    struct window window = window_open(&app);
    VkHdrMetadataEXT display = {VK_STRUCTURE_TYPE_HDR_METADATA_EXT};
    window_show(&window, 500);
    assert_result(window_try_acquire(&window), VK_ERROR_OUT_OF_DATE_KHR);
    window_query(&window, NULL, &display);
    assert_true(display.maxLuminance == 400 && display.displayPrimaryRed.x == 0.64F);
    window_close(&window);
    app_finish(&app);
}

TEST(a_vivid_payload_is_copied_during_the_call_and_cleared_by_a_call_without_one)
{
    uint8_t bytes[] = {0x26, 0x00, 0xFF};
    const struct vivid vivid = {(VkStructureType)1000590001, NULL, sizeof bytes, bytes};
    struct app app = {.unvalidated = true};
    struct window window = window_open(&app);
    set(&window, with_max_cll(100, &vivid));
    memset(bytes, 0, sizeof bytes);
    window_show(&window, 500);
    window_show(&window, 500);
    set(&window, with_max_cll(100, NULL));
    window_show(&window, 500);
    window_close(&window);
    app_finish(&app);
    assert_string_equal(json_string_value(fixture_member(0, "frame", 0, "hdr_vivid")), "2600ff");
    assert_string_equal(json_string_value(fixture_member(0, "frame", 1, "hdr_vivid")), "2600ff");
    assert_true(json_is_null(fixture_member(0, "frame", 2, "hdr_vivid")));
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        DRIVER_TEST(the_last_metadata_before_a_present_applies_until_it_is_replaced),
        DRIVER_TEST(the_snapshot_is_taken_at_the_present_and_not_when_the_copy_ends),
        DRIVER_TEST(one_call_gives_each_swapchain_its_own_metadata),
        DRIVER_TEST(a_new_swapchain_inherits_nothing),
        DRIVER_TEST(local_dimming_starts_as_asked_and_changes_from_the_next_present),
        DRIVER_TEST(asking_for_local_dimming_where_there_is_none_is_recorded),
        DRIVER_TEST(amds_query_fills_both_structs_in_either_order),
        DRIVER_TEST(amds_query_follows_local_dimming_at_once),
        DRIVER_TEST(amds_query_follows_a_change_of_display),
        DRIVER_TEST(a_vivid_payload_is_copied_during_the_call_and_cleared_by_a_call_without_one),
    };
    return RUN_DRIVER_TESTS(tests);
}
