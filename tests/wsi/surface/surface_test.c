/* Headless surfaces, the queries on them, and VK_KHR_display. */
#include "tests/support/driver/window.h"

#define assert_extent(extent, w, h) assert_true((extent).width == (w) && (extent).height == (h))

TEST(a_headless_extent_stays_free_after_a_swapchain)
{
    struct app app = {0};
    app_start(&app);
    struct window window = window_prepare(&app, VK_NULL_HANDLE);
    window.info.imageExtent = (VkExtent2D){640, 480};
    assert_ok(window_create_swapchain(&window));
    window_show(&window, 400);
    const VkSurfaceCapabilitiesKHR capabilities = window_capabilities(&window);
    assert_extent(capabilities.currentExtent, UINT32_MAX, UINT32_MAX);
    assert_extent(capabilities.minImageExtent, 1, 1);
    window.info.imageExtent = (VkExtent2D){1920, 1080};
    window_recreate(&window);
    window_show(&window, 500);
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 400, 500);
    assert_int_equal(json_integer_value(fixture_member(0, "swapchain", 0, "width")), 640);
    assert_int_equal(json_integer_value(fixture_member(0, "swapchain", 1, "width")), 1920);
}

TEST(size_fixes_the_extent_and_a_resize_event_changes_it)
{
    fixture_set("SIZE", "64x48");
    fixture_set("SCENARIO", "1:resize=32x24");
    struct app app = {0};
    struct window window = window_open(&app);
    assert_extent(window_capabilities(&window).currentExtent, 64, 48);
    window_show(&window, 400);
    assert_result(window_try_acquire(&window), VK_ERROR_OUT_OF_DATE_KHR);
    const VkSurfaceCapabilitiesKHR capabilities = window_capabilities(&window);
    assert_extent(capabilities.currentExtent, 32, 24);
    assert_extent(capabilities.minImageExtent, 32, 24);
    assert_extent(capabilities.maxImageExtent, 32, 24);
    window.info.imageExtent = capabilities.currentExtent;
    window_recreate(&window);
    window_show(&window, 500);
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 400, 500);
}

TEST(only_families_that_can_copy_can_present)
{
    struct app app = {0};
    struct window window = window_open(&app);
    for (uint32_t family = 0; family < app.family_count; family++) {
        VkBool32 supported = 2;
        assert_ok(vkGetPhysicalDeviceSurfaceSupportKHR(app.physical, family, window.info.surface,
                                                       &supported));
        assert_int_equal(supported, family != FAMILY_SPARSE);
    }
    window_close(&window);
    app_finish(&app);
}

TEST(every_offered_format_presents_and_srgb_comes_first)
{
    fixture_set("DISPLAY", "reference");
    struct app app = {0};
    struct window window = window_open(&app);
    VkSurfaceFormatKHR formats[128];
    VkSurfaceFormat2KHR formats2[128];
    uint32_t count = 0;
    assert_ok(
        vkGetPhysicalDeviceSurfaceFormatsKHR(app.physical, window.info.surface, &count, NULL));
    assert_in_range(count, 16, COUNT_OF(formats));
    assert_ok(
        vkGetPhysicalDeviceSurfaceFormatsKHR(app.physical, window.info.surface, &count, formats));
    assert_int_equal(formats[0].colorSpace, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR);
    assert_in_range(formats[0].format, VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB);
    const VkPhysicalDeviceSurfaceInfo2KHR info = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, NULL, window.info.surface};
    for (uint32_t i = 0; i < count; i++)
        formats2[i] = (VkSurfaceFormat2KHR){VK_STRUCTURE_TYPE_SURFACE_FORMAT_2_KHR};
    assert_ok(vkGetPhysicalDeviceSurfaceFormats2KHR(app.physical, &info, &count, formats2));
    for (uint32_t i = 0; i < count; i++) {
        assert_memory_equal(&formats2[i].surfaceFormat, &formats[i], sizeof formats[i]);
        window.info.imageFormat = formats[i].format;
        window.info.imageColorSpace = formats[i].colorSpace;
        window_recreate(&window);
        window_show(&window, 500);
    }
    window_close(&window);
    app_finish(&app);
    assert_int_equal(json_integer_value(fixture_member(0, "end", 0, "written")), count);
}

TEST(a_short_array_is_filled_and_called_incomplete)
{
    struct app app = {0};
    struct window window = window_open(&app);
    VkPresentModeKHR modes[6] = {[2] = VK_PRESENT_MODE_MAX_ENUM_KHR};
    uint32_t count = 2;
    assert_result(
        vkGetPhysicalDeviceSurfacePresentModesKHR(app.physical, window.info.surface, &count, modes),
        VK_INCOMPLETE);
    assert_true(count == 2 && modes[2] == VK_PRESENT_MODE_MAX_ENUM_KHR);
    count = 6;
    assert_ok(vkGetPhysicalDeviceSurfacePresentModesKHR(app.physical, window.info.surface, &count,
                                                        modes));
    assert_int_equal(count, 5);
    assert_int_equal(1 << modes[0] | 1 << modes[1] | 1 << modes[2] | 1 << modes[3], 0xF);
    assert_int_equal(modes[4], 1000361000); /* FIFO_LATEST_READY */
    window_close(&window);
    app_finish(&app);
}

TEST(protection_and_scaling_are_denied_and_all_modes_are_compatible)
{
    struct app app = {0};
    struct window window = window_open(&app);
    const VkSurfacePresentModeEXT asked = {VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT, NULL,
                                           VK_PRESENT_MODE_IMMEDIATE_KHR};
    VkSurfaceProtectedCapabilitiesKHR protection = {
        VK_STRUCTURE_TYPE_SURFACE_PROTECTED_CAPABILITIES_KHR, NULL, VK_TRUE};
    VkSurfacePresentScalingCapabilitiesEXT scaling = {
        VK_STRUCTURE_TYPE_SURFACE_PRESENT_SCALING_CAPABILITIES_EXT, &protection, 1, 1, 1};
    VkSurfacePresentModeCompatibilityEXT compatible = {
        VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT, &scaling};
    const VkSurfaceCapabilitiesKHR capabilities = window_query(&window, &asked, &compatible);
    const VkSurfaceCapabilitiesKHR plain = window_capabilities(&window);
    assert_memory_equal(&capabilities, &plain, sizeof plain);
    assert_false(protection.supportsProtected);
    assert_false(scaling.supportedPresentScaling | scaling.supportedPresentGravityX |
                 scaling.supportedPresentGravityY);
    assert_int_equal(compatible.presentModeCount, 5);

    VkPresentModeKHR only = VK_PRESENT_MODE_FIFO_KHR;
    compatible.presentModeCount = 1;
    compatible.pPresentModes = &only;
    window_query(&window, &asked, &compatible);
    assert_true(compatible.presentModeCount == 1 && only == asked.presentMode);
    window_close(&window);
    app_finish(&app);
}

TEST(every_query_tells_of_a_lost_surface)
{
    fixture_set("SCENARIO", "1:surface-lost");
    /* The layer would judge the new swapchain by a query that failed. */
    struct app app = {.unvalidated = true};
    struct window window = window_open(&app);
    VkSurfaceKHR surface = window.info.surface;
    VkSurfaceCapabilitiesKHR capabilities;
    uint32_t number = 0;
    window_show(&window, 500);
    const VkResult results[] = {
        vkGetPhysicalDeviceSurfaceCapabilitiesKHR(app.physical, surface, &capabilities),
        vkGetPhysicalDeviceSurfaceFormatsKHR(app.physical, surface, &number, NULL),
        vkGetPhysicalDeviceSurfacePresentModesKHR(app.physical, surface, &number, NULL),
        vkGetPhysicalDeviceSurfaceSupportKHR(app.physical, 0, surface, &number),
        vkGetDeviceGroupSurfacePresentModesKHR(app.device, surface, &number),
        window_create_swapchain(&window),
    };
    for (size_t i = 0; i < COUNT_OF(results); i++)
        assert_result(results[i], VK_ERROR_SURFACE_LOST_KHR);
    window_close(&window);
    app_finish(&app);
}

TEST(a_surface_without_a_swapchain_claims_no_folder)
{
    struct app app = {0};
    app_start(&app);
    struct window unused = window_prepare(&app, VK_NULL_HANDLE);
    struct window window = window_open(&app);
    window_show(&window, 500);
    window_close(&window);
    window_close(&unused);
    app_finish(&app);
    EXPECT_FRAMES(0, 500);
}

static VkDisplayKHR only_display(const struct app *app)
{
    VkDisplayPropertiesKHR display;
    uint32_t count = 0;
    assert_ok(vkGetPhysicalDeviceDisplayPropertiesKHR(app->physical, &count, NULL));
    assert_int_equal(count, 1);
    assert_ok(vkGetPhysicalDeviceDisplayPropertiesKHR(app->physical, &count, &display));
    return display.display;
}

TEST(display_handles_are_the_same_in_every_query)
{
    fixture_set("SIZE", "320x200");
    fixture_set("DISPLAY", "oled");
    /* The layer gives a mode a new handle in each query. */
    struct app app = {.unvalidated = true};
    assert_ok(app_create_instance(&app));
    VkDisplayKHR display = only_display(&app);
    uint32_t one = 1;
    VkDisplayProperties2KHR again = {VK_STRUCTURE_TYPE_DISPLAY_PROPERTIES_2_KHR};
    assert_ok(vkGetPhysicalDeviceDisplayProperties2KHR(app.physical, &one, &again));
    assert_true(again.displayProperties.display == display);
    assert_string_equal(again.displayProperties.displayName, "oled");

    VkDisplayPlanePropertiesKHR plane;
    VkDisplayPlaneProperties2KHR plane2 = {VK_STRUCTURE_TYPE_DISPLAY_PLANE_PROPERTIES_2_KHR};
    VkDisplayKHR supported = VK_NULL_HANDLE;
    assert_ok(vkGetPhysicalDeviceDisplayPlanePropertiesKHR(app.physical, &one, &plane));
    assert_ok(vkGetPhysicalDeviceDisplayPlaneProperties2KHR(app.physical, &one, &plane2));
    assert_ok(vkGetDisplayPlaneSupportedDisplaysKHR(app.physical, 0, &one, &supported));
    assert_true(plane.currentDisplay == display && supported == display);
    assert_true(plane2.displayPlaneProperties.currentDisplay == display);

    VkDisplayModePropertiesKHR mode;
    VkDisplayModeProperties2KHR mode2 = {VK_STRUCTURE_TYPE_DISPLAY_MODE_PROPERTIES_2_KHR};
    assert_true(vkGetDisplayModePropertiesKHR(app.physical, display, &one, &mode) >= 0);
    assert_true(vkGetDisplayModeProperties2KHR(app.physical, display, &one, &mode2) >= 0);
    assert_true(mode2.displayModeProperties.displayMode == mode.displayMode);
    assert_extent(mode.parameters.visibleRegion, 320, 200);
    app_finish(&app);
}

TEST(a_mode_without_a_size_or_a_rate_is_refused)
{
    static const VkDisplayModeParametersKHR bad[] = {
        {{0, 48}, 60000}, {{64, 0}, 60000}, {{64, 48}, 0}, {{UINT32_MAX, 48}, 60000}};
    struct app app = {.unvalidated = true};
    assert_ok(app_create_instance(&app));
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        const VkDisplayModeCreateInfoKHR info = {VK_STRUCTURE_TYPE_DISPLAY_MODE_CREATE_INFO_KHR,
                                                 .parameters = bad[i]};
        VkDisplayModeKHR mode = VK_NULL_HANDLE;
        assert_result(vkCreateDisplayModeKHR(app.physical, only_display(&app), &info, NULL, &mode),
                      VK_ERROR_INITIALIZATION_FAILED);
    }
    app_finish(&app);
}

TEST(a_display_surface_presents_in_a_mode_of_the_applications)
{
    struct app app = {0};
    app_start(&app);
    const VkDisplayModeCreateInfoKHR wanted = {VK_STRUCTURE_TYPE_DISPLAY_MODE_CREATE_INFO_KHR,
                                               .parameters = {{64, 48}, 24000}};
    VkDisplayPlaneInfo2KHR plane = {VK_STRUCTURE_TYPE_DISPLAY_PLANE_INFO_2_KHR};
    VkDisplayPlaneCapabilities2KHR limits = {VK_STRUCTURE_TYPE_DISPLAY_PLANE_CAPABILITIES_2_KHR};
    assert_ok(vkGetPhysicalDeviceDisplayPlanePropertiesKHR(app.physical, &(uint32_t){0}, NULL));
    assert_ok(vkCreateDisplayModeKHR(app.physical, only_display(&app), &wanted, NULL, &plane.mode));
    assert_ok(vkGetDisplayPlaneCapabilities2KHR(app.physical, &plane, &limits));
    assert_extent(limits.capabilities.maxDstExtent, 64, 48);
    const VkDisplaySurfaceCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_DISPLAY_SURFACE_CREATE_INFO_KHR,
        .displayMode = plane.mode,
        .transform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
        .alphaMode = VK_DISPLAY_PLANE_ALPHA_OPAQUE_BIT_KHR,
        .imageExtent = {64, 48},
    };
    VkSurfaceKHR surface = VK_NULL_HANDLE;
    assert_ok(vkCreateDisplayPlaneSurfaceKHR(app.instance, &info, NULL, &surface));
    struct window window = window_prepare(&app, surface);
    assert_extent(window_capabilities(&window).currentExtent, 64, 48);
    assert_ok(window_create_swapchain(&window));
    window_show(&window, 500);
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 500);
    assert_string_equal(json_string_value(fixture_member(0, "surface", 0, "kind")), "display");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        DRIVER_TEST(a_headless_extent_stays_free_after_a_swapchain),
        DRIVER_TEST(size_fixes_the_extent_and_a_resize_event_changes_it),
        DRIVER_TEST(only_families_that_can_copy_can_present),
        DRIVER_TEST(every_offered_format_presents_and_srgb_comes_first),
        DRIVER_TEST(a_short_array_is_filled_and_called_incomplete),
        DRIVER_TEST(protection_and_scaling_are_denied_and_all_modes_are_compatible),
        DRIVER_TEST(every_query_tells_of_a_lost_surface),
        DRIVER_TEST(a_surface_without_a_swapchain_claims_no_folder),
        DRIVER_TEST(display_handles_are_the_same_in_every_query),
        DRIVER_TEST(a_mode_without_a_size_or_a_rate_is_refused),
        DRIVER_TEST(a_display_surface_presents_in_a_mode_of_the_applications),
    };
    return RUN_DRIVER_TESTS(tests);
}
