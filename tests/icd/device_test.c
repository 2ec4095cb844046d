/* What the device says of itself, and applications of every version and shape. */
#include "tests/support/driver/window.h"

/* VkPhysicalDeviceHdrVividFeaturesHUAWEI has the shape of every struct with one feature. */
#define VIVID_FEATURES ((VkStructureType)1000590000)
typedef VkPhysicalDevicePresentIdFeaturesKHR one_feature;

TEST(the_device_bears_our_name_and_no_certificate)
{
    struct app app = {0};
    assert_ok(app_create_instance(&app));
    VkPhysicalDeviceDriverProperties driver = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
    VkPhysicalDeviceVulkan12Properties core = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES, &driver};
    VkPhysicalDeviceProperties2 all = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &core};
    VkPhysicalDeviceProperties plain;
    INSTANCE_CALL(&app, vkGetPhysicalDeviceProperties2KHR)(app.physical, &all);
    vkGetPhysicalDeviceProperties(app.physical, &plain);
    assert_memory_equal(plain.deviceName, "hdrsink (", 9);
    assert_string_equal(all.properties.deviceName, plain.deviceName);
    assert_int_equal(plain.deviceType, VK_PHYSICAL_DEVICE_TYPE_CPU);
    assert_memory_equal(&driver.conformanceVersion, "\0\0\0", 4);
    assert_memory_equal(&core.conformanceVersion, "\0\0\0", 4);
    assert_true(driver.driverName[0]);
    app_finish(&app);
}

TEST(the_device_can_pass_for_a_vendors_gpu)
{
    fixture_set("DEVICE_TYPE", "discrete");
    fixture_set("VENDOR_ID", "0x1002");
    struct app app = {0};
    assert_ok(app_create_instance(&app));
    VkPhysicalDeviceProperties2 all = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2};
    vkGetPhysicalDeviceProperties2(app.physical, &all);
    assert_int_equal(all.properties.deviceType, VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU);
    assert_int_equal(all.properties.vendorID, 0x1002);
    app_finish(&app);
}

static uint32_t times_listed(const VkExtensionProperties *list, uint32_t count, const char *name)
{
    uint32_t times = 0;
    for (uint32_t i = 0; i < count; i++)
        times += strcmp(list[i].extensionName, name) == 0;
    return times;
}

TEST(the_renderers_presentation_extensions_are_hidden_and_its_others_shown)
{
    static const char *const hidden[] = {"VK_EXT_direct_mode_display",
                                         "VK_EXT_display_control",
                                         "VK_EXT_display_surface_counter",
                                         "VK_EXT_full_screen_exclusive",
                                         "VK_GOOGLE_display_timing",
                                         "VK_GOOGLE_surfaceless_query",
                                         "VK_EXT_present_timing",
                                         "VK_KHR_shared_presentable_image",
                                         "VK_NV_low_latency2",
                                         "VK_NV_present_barrier",
                                         "VK_NV_low_latency"};
    static const char *const shown[] = {"VK_KHR_surface",      "VK_KHR_device_group_creation",
                                        "VK_KHR_swapchain",    "VK_EXT_hdr_metadata",
                                        "VK_HUAWEI_hdr_vivid", "VK_KHR_timeline_semaphore",
                                        "VK_KHR_present_wait2"};
    static VkExtensionProperties list[1024];
    struct app app = {.unvalidated = true};
    assert_ok(app_create_instance(&app));
    uint32_t first = 512;
    uint32_t second = 512;
    assert_ok(vkEnumerateInstanceExtensionProperties(NULL, &first, list));
    assert_ok(vkEnumerateDeviceExtensionProperties(app.physical, NULL, &second, list + first));
    for (size_t i = 0; i < COUNT_OF(hidden); i++)
        assert_int_equal(times_listed(list, first + second, hidden[i]), 0);
    for (size_t i = 0; i < COUNT_OF(shown); i++)
        assert_int_equal(times_listed(list, first + second, shown[i]), 1);
    app.device_extensions = (const char *[]){"VK_GOOGLE_display_timing", NULL};
    assert_result(app_create_device(&app), VK_ERROR_EXTENSION_NOT_PRESENT);
    app_finish(&app);
}

TEST(our_features_are_filled_among_the_renderers)
{
    one_feature vivid = {VIVID_FEATURES};
    VkPhysicalDeviceTimelineSemaphoreFeatures timeline = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TIMELINE_SEMAPHORE_FEATURES, &vivid};
    one_feature id = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR, &timeline};
    one_feature wait = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR, &id};
    one_feature maintenance = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT, &wait};
    VkPhysicalDeviceFeatures2 all = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &maintenance};
    struct app app = {.unvalidated = true};
    assert_ok(app_create_instance(&app));
    vkGetPhysicalDeviceFeatures2(app.physical, &all);
    assert_true(vivid.presentId && id.presentId && wait.presentId && maintenance.presentId);
    assert_true(timeline.timelineSemaphore && all.features.robustBufferAccess);
    assert_true(all.pNext == &maintenance && maintenance.pNext == &wait && wait.pNext == &id &&
                id.pNext == &timeline && timeline.pNext == &vivid && !vivid.pNext);
    app_finish(&app);
}

TEST(applications_of_vulkan_1_0_to_1_5_present)
{
    for (uint32_t minor = 0; minor <= 5; minor++) {
        struct app app = {.version = VK_MAKE_API_VERSION(0, 1, minor, 0)};
        struct window window = window_open(&app);
        for (uint32_t i = 0; i < 4; i++)
            window_show(&window, 500 + i);
        window_close(&window);
        app_finish(&app);
        EXPECT_FRAMES(minor, 500, 501, 502, 503);
        assert_string_equal(json_string_value(fixture_member(minor, "surface", 0, "application")),
                            "driver test");
    }
}

TEST(a_device_group_of_one_presents_locally)
{
    fixture_set("SIZE", "64x48");
    struct app app = {.version = VK_API_VERSION_1_1};
    assert_ok(app_create_instance(&app));
    VkPhysicalDeviceGroupProperties group = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_GROUP_PROPERTIES};
    assert_ok(vkEnumeratePhysicalDeviceGroups(app.instance, &(uint32_t){1}, &group));
    assert_true(group.physicalDeviceCount == 1 && group.physicalDevices[0] == app.physical);
    app.device_chain = &(VkDeviceGroupDeviceCreateInfo){
        VK_STRUCTURE_TYPE_DEVICE_GROUP_DEVICE_CREATE_INFO, NULL, 1, group.physicalDevices};
    app_start(&app);
    struct window window = window_prepare(&app, VK_NULL_HANDLE);

    const VkDeviceGroupPresentModeFlagsKHR local = VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR;
    VkDeviceGroupPresentCapabilitiesKHR capabilities = {
        VK_STRUCTURE_TYPE_DEVICE_GROUP_PRESENT_CAPABILITIES_KHR, .presentMask = {7, 7}};
    VkDeviceGroupPresentModeFlagsKHR modes = 0;
    VkRect2D area;
    assert_ok(vkGetDeviceGroupPresentCapabilitiesKHR(app.device, &capabilities));
    assert_ok(vkGetDeviceGroupSurfacePresentModesKHR(app.device, window.info.surface, &modes));
    assert_ok(vkGetPhysicalDevicePresentRectanglesKHR(app.physical, window.info.surface,
                                                      &(uint32_t){1}, &area));
    assert_true(capabilities.presentMask[0] == 1 && capabilities.presentMask[1] == 0);
    assert_true(capabilities.modes == local && modes == local);
    assert_memory_equal(&area, (&(VkRect2D){{0, 0}, {64, 48}}), sizeof area);

    window.info.pNext = &(VkDeviceGroupSwapchainCreateInfoKHR){
        VK_STRUCTURE_TYPE_DEVICE_GROUP_SWAPCHAIN_CREATE_INFO_KHR, NULL, local};
    assert_ok(window_create_swapchain(&window));
    const VkAcquireNextImageInfoKHR acquire = {VK_STRUCTURE_TYPE_ACQUIRE_NEXT_IMAGE_INFO_KHR,
                                               .swapchain = window.swapchain, .timeout = UINT64_MAX,
                                               .semaphore = app_semaphore(&app), .deviceMask = 1};
    struct drawn drawn = {.done = app_semaphore(&app)};
    assert_ok(vkAcquireNextImage2KHR(app.device, &acquire, &drawn.index));
    VkCommandBuffer clear = app_record_clear(&app, window.images[drawn.index], 500);
    assert_ok(app_submit(&app, acquire.semaphore, clear, drawn.done, VK_NULL_HANDLE));
    const VkDeviceGroupPresentInfoKHR masks = {VK_STRUCTURE_TYPE_DEVICE_GROUP_PRESENT_INFO_KHR,
                                               NULL, 1, &acquire.deviceMask, local};
    assert_ok(window_present(&window, drawn, &masks));
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 500);
}

TEST(several_instances_devices_and_surfaces_work_at_once)
{
    static struct app apps[4];
    struct window windows[8];
    for (uint32_t i = 0; i < COUNT_OF(apps); i++) {
        apps[i] = (struct app){0};
        if (i % 2)
            apps[i] = (struct app){apps[i - 1].version, .instance = apps[i - 1].instance,
                                   .physical = apps[i - 1].physical};
        windows[2 * i] = window_open(&apps[i]);
        windows[2 * i + 1] = window_open(&apps[i]);
    }
    for (uint32_t i = 0; i < COUNT_OF(windows); i++)
        window_show(&windows[i], 400 + i);
    /* Each goes on working while those after it are destroyed. */
    for (uint32_t i = COUNT_OF(windows); i-- > 0;) {
        window_show(&windows[i], 600 + i);
        window_close(&windows[i]);
        if (i % 4 == 2)
            app_finish_device(windows[i].app);
        if (i % 4 == 0)
            app_finish(windows[i].app);
        EXPECT_FRAMES(i, 400 + i, 600 + i);
    }
}

TEST(a_surface_outlives_its_device_and_serves_the_next)
{
    struct app app = {0};
    struct window window = window_open(&app);
    window_show(&window, 400);
    window_destroy_swapchain(&window);
    app_finish_device(&app);
    app_start(&app);
    assert_ok(window_create_swapchain(&window));
    window_show(&window, 500);
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 400, 500);
}

TEST(the_features_of_hidden_extensions_read_as_false_and_cannot_be_enabled)
{
    /* From vk.xml: each struct's type, and how many features it has. */
    static const uint32_t hidden[][2] = {
        {1000208000, 3}, {1000292000, 1}, {1000437000, 1}, {1000613001, 1}, {1000616000, 1}};
    struct app app = {.unvalidated = true};
    assert_ok(app_create_instance(&app));
    for (size_t i = 0; i < COUNT_OF(hidden); i++) {
        struct {
            VkBaseOutStructure base;
            VkBool32 values[4];
        } asked = {{(VkStructureType)hidden[i][0]}, {7, 7, 7, 7}};
        VkPhysicalDeviceFeatures2 all = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &asked};
        vkGetPhysicalDeviceFeatures2(app.physical, &all);
        for (uint32_t n = 0; n < COUNT_OF(asked.values); n++)
            assert_int_equal(asked.values[n], n < hidden[i][1] ? VK_FALSE : 7);
        app.device_chain = &asked;
        assert_ok(app_create_device(&app));
        app_finish_device(&app);
        asked.values[hidden[i][1] - 1] = VK_TRUE;
        assert_result(app_create_device(&app), VK_ERROR_FEATURE_NOT_PRESENT);
    }
    app_finish(&app);
}

TEST(the_time_domains_of_swapchains_are_not_listed)
{
    if (!fixture_is_strict())
        skip();
    struct app app = {.unvalidated = true};
    assert_ok(app_create_instance(&app));
    const PFN_vkGetPhysicalDeviceCalibrateableTimeDomainsEXT list =
        INSTANCE_CALL(&app, vkGetPhysicalDeviceCalibrateableTimeDomainsEXT);
    VkTimeDomainEXT domains[2];
    uint32_t count = 0;
    assert_ok(list(app.physical, &count, NULL));
    assert_int_equal(count, 2);
    assert_result(list(app.physical, &(uint32_t){1}, domains), VK_INCOMPLETE);
    assert_ok(list(app.physical, &count, domains));
    assert_int_equal(domains[0], VK_TIME_DOMAIN_DEVICE_EXT);
    assert_int_equal(domains[1], VK_TIME_DOMAIN_CLOCK_MONOTONIC_EXT);
    app_finish(&app);
}

TEST(a_pipeline_caches_header_matches_the_device_and_loads_again)
{
    for (int disguised = 0; disguised < 2; disguised++) {
        if (disguised)
            fixture_set("VENDOR_ID", "0x1002");
        struct app app = {0};
        app_start(&app);
        VkPhysicalDeviceProperties properties;
        vkGetPhysicalDeviceProperties(app.physical, &properties);
        VkPipelineCacheHeaderVersionOne data[32];
        VkPipelineCacheCreateInfo info = {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO,
                                          .pInitialData = data};
        for (int turn = 0; turn < 2; turn++) {
            VkPipelineCache cache = VK_NULL_HANDLE;
            assert_ok(vkCreatePipelineCache(app.device, &info, NULL, &cache));
            assert_ok(vkGetPipelineCacheData(app.device, cache, &info.initialDataSize, NULL));
            assert_in_range(info.initialDataSize, sizeof *data, sizeof data);
            assert_ok(vkGetPipelineCacheData(app.device, cache, &info.initialDataSize, data));
            assert_int_equal(data->vendorID, properties.vendorID);
            assert_int_equal(data->deviceID, properties.deviceID);
            assert_memory_equal(data->pipelineCacheUUID, properties.pipelineCacheUUID,
                                VK_UUID_SIZE);
            vkDestroyPipelineCache(app.device, cache, NULL);
        }
        app_finish(&app);
    }
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        DRIVER_TEST(the_device_bears_our_name_and_no_certificate),
        DRIVER_TEST(the_device_can_pass_for_a_vendors_gpu),
        DRIVER_TEST(the_renderers_presentation_extensions_are_hidden_and_its_others_shown),
        DRIVER_TEST(our_features_are_filled_among_the_renderers),
        DRIVER_TEST(applications_of_vulkan_1_0_to_1_5_present),
        DRIVER_TEST(a_device_group_of_one_presents_locally),
        DRIVER_TEST(several_instances_devices_and_surfaces_work_at_once),
        DRIVER_TEST(a_surface_outlives_its_device_and_serves_the_next),
        DRIVER_TEST(the_features_of_hidden_extensions_read_as_false_and_cannot_be_enabled),
        DRIVER_TEST(the_time_domains_of_swapchains_are_not_listed),
        DRIVER_TEST(a_pipeline_caches_header_matches_the_device_and_loads_again),
    };
    return RUN_DRIVER_TESTS(tests);
}
