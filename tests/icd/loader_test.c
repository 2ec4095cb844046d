/* The library as a loader sees it: its exports, its lookups, and when it wakes. */
#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>
#include <vulkan/vk_icd.h>

#include "core/base/file.h"
#include "core/settings/renderer_manifest.h"
#include "tests/support/driver/window.h"

/* The driver, opened without the loader. */
struct driver {
    void *library;
    PFN_vkGetInstanceProcAddr lookup;
    VkInstance instance;
    VkPhysicalDevice physical;
};

#define CALL(driver, name) ((PFN_##name)(driver)->lookup((driver)->instance, #name))

static struct driver open_driver(void)
{
    void *library = dlopen(DRIVER_LIBRARY, RTLD_NOW | RTLD_LOCAL);
    assert_non_null(library);
    return (struct driver){library, dlsym(library, "vk_icdGetInstanceProcAddr")};
}

static VkResult start_driver(struct driver *driver)
{
    static const char *const extensions[] = {"VK_KHR_surface", "VK_KHR_display",
                                             "VK_KHR_get_physical_device_properties2"};
    const VkApplicationInfo application = {VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                           .apiVersion = VK_API_VERSION_1_3};
    const VkInstanceCreateInfo info = {
        VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application,
        .enabledExtensionCount = COUNT_OF(extensions), .ppEnabledExtensionNames = extensions};
    const VkResult result = CALL(driver, vkCreateInstance)(&info, NULL, &driver->instance);
    if (result != VK_SUCCESS)
        return result;
    return CALL(driver, vkEnumeratePhysicalDevices)(driver->instance, &(uint32_t){1},
                                                    &driver->physical);
}

static void close_driver(struct driver *driver)
{
    if (driver->instance)
        CALL(driver, vkDestroyInstance)(driver->instance, NULL);
    dlclose(driver->library);
}

TEST(only_the_three_entry_points_are_exported)
{
    FILE *listing =
        popen("LC_ALL=C nm -D --defined-only '" DRIVER_LIBRARY "' | cut -d' ' -f3", "r");
    char names[512] = "";
    assert_non_null(listing);
    assert_true(fread(names, 1, sizeof names - 1, listing) > 0);
    pclose(listing);
    assert_string_equal(names, "vk_icdGetInstanceProcAddr\nvk_icdGetPhysicalDeviceProcAddr\n"
                               "vk_icdNegotiateLoaderICDInterfaceVersion\n");
}

TEST(interface_versions_3_to_7_are_spoken)
{
    struct driver driver = open_driver();
    const PFN_vkNegotiateLoaderICDInterfaceVersion negotiate =
        dlsym(driver.library, "vk_icdNegotiateLoaderICDInterfaceVersion");
    for (uint32_t offered = 0; offered < 10; offered++) {
        uint32_t version = offered;
        assert_result(negotiate(&version), offered < 3 ? VK_ERROR_INCOMPATIBLE_DRIVER : VK_SUCCESS);
        assert_int_equal(version, offered < 7 ? offered : 7);
    }
    assert_ptr_equal(driver.lookup(NULL, "vk_icdNegotiateLoaderICDInterfaceVersion"), negotiate);
    assert_ptr_equal(driver.lookup(NULL, "vk_icdGetPhysicalDeviceProcAddr"),
                     dlsym(driver.library, "vk_icdGetPhysicalDeviceProcAddr"));
    assert_null(driver.lookup(NULL, "vkCreateDevice"));
    close_driver(&driver);
}

static bool is_ours(PFN_vkVoidFunction function)
{
    Dl_info place;
    return dladdr(function, &place) && strcmp(place.dli_fname, DRIVER_LIBRARY) == 0;
}

TEST(the_physical_device_lookup_gives_our_hooks_and_no_other_kind_of_command)
{
    static const char *const hooked[] = {
        "vkGetPhysicalDeviceFeatures2", "vkGetPhysicalDeviceFeatures2KHR",
        "vkGetPhysicalDeviceProperties2KHR", "vkGetPhysicalDeviceSurfaceCapabilities2KHR"};
    static const char *const others[] = {"vkQueuePresentKHR", "vkCreateHeadlessSurfaceEXT",
                                         "vkCreateInstance", "vkCmdDraw", "vkNoSuchCommand"};
    struct driver driver = open_driver();
    assert_ok(start_driver(&driver));
    const PFN_vkGetInstanceProcAddr lookup =
        dlsym(driver.library, "vk_icdGetPhysicalDeviceProcAddr");
    for (size_t i = 0; i < COUNT_OF(hooked); i++) {
        assert_true(is_ours(lookup(driver.instance, hooked[i])));
        assert_ptr_equal(lookup(driver.instance, hooked[i]),
                         driver.lookup(driver.instance, hooked[i]));
    }
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_null(lookup(driver.instance, others[i]));
    close_driver(&driver);
}

static VkDevice create_device(const struct driver *driver, const char *const *extensions,
                              uint32_t count)
{
    const VkDeviceQueueCreateInfo queue = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                           .queueCount = 1, .pQueuePriorities = &(float){1}};
    const VkDeviceCreateInfo info = {
        VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, NULL, 0, 1, &queue, 0, NULL, count, extensions};
    VkDevice device = VK_NULL_HANDLE;
    assert_ok(CALL(driver, vkCreateDevice)(driver->physical, &info, NULL, &device));
    return device;
}

TEST(the_device_lookup_gives_hooks_by_extension_and_else_the_renderers_own_pointer)
{
    static const char *const extensions[] = {"VK_KHR_swapchain", "VK_KHR_bind_memory2"};
    static const char *const hooked[] = {"vkQueuePresentKHR", "vkQueueSubmit", "vkBindImageMemory2",
                                         "vkBindImageMemory2KHR", "vkGetDeviceProcAddr"};
    static const char *const absent[] = {
        "vkSetHdrMetadataEXT", "vkWaitForPresentKHR",     "vkCreateDevice",
        "vkDestroySurfaceKHR", "vkGetSwapchainStatusKHR", "vkGetPastPresentationTimingGOOGLE",
        "vkWaitForPresent2KHR"};
    struct driver driver = open_driver();
    assert_ok(start_driver(&driver));
    VkDevice device = create_device(&driver, extensions, COUNT_OF(extensions));
    const PFN_vkGetDeviceProcAddr lookup = CALL(&driver, vkGetDeviceProcAddr);
    for (size_t i = 0; i < COUNT_OF(hooked); i++) {
        assert_true(is_ours(lookup(device, hooked[i])));
        assert_ptr_equal(lookup(device, hooked[i]), driver.lookup(driver.instance, hooked[i]));
    }
    for (size_t i = 0; i < COUNT_OF(absent); i++)
        assert_null(lookup(device, absent[i]));
    assert_true(lookup(device, "vkCmdDraw") && !is_ours(lookup(device, "vkCmdDraw")));
    CALL(&driver, vkDestroyDevice)(device, NULL);
    close_driver(&driver);
}

TEST(a_device_group_has_its_surface_queries_without_the_swapchain_extension)
{
    static const char *const queries[] = {"vkGetDeviceGroupPresentCapabilitiesKHR",
                                          "vkGetDeviceGroupSurfacePresentModesKHR"};
    struct driver driver = open_driver();
    assert_ok(start_driver(&driver));
    const PFN_vkGetDeviceProcAddr lookup = CALL(&driver, vkGetDeviceProcAddr);
    for (uint32_t enabled = 0; enabled < 2; enabled++) {
        VkDevice device = create_device(&driver, (const char *[]){"VK_KHR_device_group"}, enabled);
        for (size_t i = 0; i < COUNT_OF(queries); i++)
            assert_ptr_equal(lookup(device, queries[i]),
                             enabled ? driver.lookup(driver.instance, queries[i]) : NULL);
        assert_null(lookup(device, "vkAcquireNextImage2KHR"));
        CALL(&driver, vkDestroyDevice)(device, NULL);
    }
    close_driver(&driver);
}

TEST(a_surface_or_a_mode_of_another_driver_is_never_read)
{
    struct driver driver = open_driver();
    assert_ok(start_driver(&driver));
    VkBool32 supported = VK_TRUE;
    VkSurfaceCapabilitiesKHR capabilities;
    VkSurfaceKHR foreign = (VkSurfaceKHR)8;
    assert_ok(CALL(&driver, vkGetPhysicalDeviceSurfaceSupportKHR)(driver.physical, 0, foreign,
                                                                  &supported));
    assert_false(supported);
    assert_result(CALL(&driver, vkGetPhysicalDeviceSurfaceCapabilitiesKHR)(driver.physical, foreign,
                                                                           &capabilities),
                  VK_ERROR_SURFACE_LOST_KHR);
    CALL(&driver, vkDestroySurfaceKHR)(driver.instance, foreign, NULL);
    const VkDisplaySurfaceCreateInfoKHR info = {VK_STRUCTURE_TYPE_DISPLAY_SURFACE_CREATE_INFO_KHR,
                                                .displayMode = (VkDisplayModeKHR)8,
                                                .imageExtent = {64, 48}};
    VkSurfaceKHR surface = VK_NULL_HANDLE;
    assert_ok(
        CALL(&driver, vkCreateDisplayPlaneSurfaceKHR)(driver.instance, &info, NULL, &surface));
    CALL(&driver, vkDestroySurfaceKHR)(driver.instance, surface, NULL);
    close_driver(&driver);
}

static bool wakes_with(const char *variable, const char *value)
{
    setenv(variable, value, 1);
    struct driver driver = open_driver();
    uint32_t count = 0;
    assert_ok(CALL(&driver, vkEnumerateInstanceExtensionProperties)(NULL, &count, NULL));
    assert_result(start_driver(&driver), count > 0 ? VK_SUCCESS : VK_ERROR_INCOMPATIBLE_DRIVER);
    close_driver(&driver);
    unsetenv(variable);
    return count > 0;
}

TEST(the_driver_wakes_only_when_a_variable_names_it)
{
    unsetenv("VK_DRIVER_FILES");
    assert_true(wakes_with("HDRSINK_OUTPUT", fixture_folder()));
    assert_false(wakes_with("HDRSINK_OUTPUT", ""));
    assert_false(wakes_with("HDRSINK_FORMAT", "png"));
    assert_true(wakes_with("VK_DRIVER_FILES", "/a/lvp_icd.json:/b/hdrsink_icd.x86_64.json"));
    assert_true(wakes_with("VK_ICD_FILENAMES", "hdrsink_icd.json"));
    assert_true(wakes_with("VK_ADD_DRIVER_FILES", DRIVER_MANIFEST));
    assert_true(wakes_with("VK_LOADER_DRIVERS_SELECT", "*lvp*,*hdrsink*"));
    /* The loader's patterns ignore letter case. */
    assert_true(wakes_with("VK_LOADER_DRIVERS_SELECT", "HDRSink*"));
    assert_false(wakes_with("VK_LOADER_DRIVERS_SELECT", "*"));
    assert_false(wakes_with("VK_DRIVER_FILES", "/home/hdrsink/lvp_icd.json"));
}

TEST(a_sleeping_driver_reads_no_setting_and_says_nothing)
{
    unsetenv("VK_DRIVER_FILES");
    unsetenv("HDRSINK_OUTPUT");
    fixture_set("MISSPELT", "1");
    fixture_listen();
    const bool woke = wakes_with("HDRSINK_RENDERER", "/no/such/manifest.json");
    assert_string_equal(fixture_heard(), "");
    assert_false(woke);
}

/* It comes before the next test, after which the library stays mapped as any renderer does. */
TEST(the_library_can_be_loaded_and_unloaded_again_and_again)
{
    for (uint32_t round = 0; round < 5; round++) {
        struct app app = {0};
        struct window window = window_open(&app);
        window_show(&window, 500 + round);
        window_close(&window);
        app_finish(&app);
        assert_null(dlopen(DRIVER_LIBRARY, RTLD_NOW | RTLD_NOLOAD));
        EXPECT_FRAMES(round, 500 + round);
    }
}

static void check_refused_renderer(const char *manifest, const char *cause)
{
    fixture_set("RENDERER", manifest);
    struct driver driver = open_driver();
    fixture_listen();
    const VkResult result = start_driver(&driver);
    const char *log = fixture_heard();
    close_driver(&driver);
    assert_result(result, VK_ERROR_INITIALIZATION_FAILED);
    assert_contains(log, manifest);
    assert_contains(log, cause);
}

static const char *write_manifest(const char *library)
{
    static char path[PATH_MAX];
    char text[PATH_MAX];
    struct error error;
    text_format(path, sizeof path, "%s/icd.json", fixture_folder());
    text_format(text, sizeof text, "{\"ICD\": {\"library_path\": \"%s\"}}", library);
    assert_true(file_replace(path, text, strlen(text), &error));
    return path;
}

TEST(the_driver_is_never_its_own_renderer_even_under_another_name)
{
    char link[PATH_MAX];
    text_format(link, sizeof link, "%s/libother.so", fixture_folder());
    assert_int_equal(symlink(DRIVER_LIBRARY, link), 0);
    check_refused_renderer(DRIVER_MANIFEST, "its own renderer");
    check_refused_renderer(write_manifest("./libother.so"), "its own renderer");
}

TEST(a_renderer_that_is_no_driver_is_named)
{
    check_refused_renderer(write_manifest("libm.so.6"), "not a Vulkan driver");
    check_refused_renderer("/no/such/manifest.json", "no such file");
}

TEST(a_renderer_without_a_device_is_named)
{
    static const char *const results[] = {"0", "-3"};
    if (!fixture_is_strict())
        skip();
    for (size_t i = 0; i < COUNT_OF(results); i++) {
        struct driver driver = open_driver();
        setenv(STRICT_NO_DEVICE, results[i], 1);
        fixture_listen();
        const VkResult result = start_driver(&driver);
        const char *log = fixture_heard();
        unsetenv(STRICT_NO_DEVICE);
        assert_ok(result);
        assert_null(driver.physical);
        assert_contains(log, STRICT_MANIFEST ": the renderer has no device");
        close_driver(&driver);
    }
}

TEST(the_renderers_symbols_stay_out_of_the_process)
{
    struct app app = {0};
    assert_ok(app_create_instance(&app));
    assert_null(dlsym(RTLD_DEFAULT, "vk_icdGetInstanceProcAddr"));
    app_finish(&app);
}

TEST(lavapipe_can_be_a_driver_of_its_own_beside_us)
{
    struct renderer_manifest lavapipe;
    struct error error;
    char both[2 * PATH_MAX];
    assert_true(renderer_manifest_open("lavapipe", &lavapipe, &error));
    text_format(both, sizeof both, "%s:%s", lavapipe.path, DRIVER_MANIFEST);
    renderer_manifest_close(&lavapipe);
    setenv("VK_DRIVER_FILES", both, 1);
    struct app app = {0};
    assert_result(app_create_instance(&app), VK_INCOMPLETE);
    VkPhysicalDevice devices[2];
    VkPhysicalDeviceProperties first;
    assert_ok(vkEnumeratePhysicalDevices(app.instance, &(uint32_t){2}, devices));
    vkGetPhysicalDeviceProperties(devices[0], &first);
    app.physical = devices[strncmp(first.deviceName, "hdrsink", 7) != 0];
    struct window window = window_open(&app);
    window_show(&window, 500);
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 500);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        DRIVER_TEST(only_the_three_entry_points_are_exported),
        DRIVER_TEST(interface_versions_3_to_7_are_spoken),
        DRIVER_TEST(the_physical_device_lookup_gives_our_hooks_and_no_other_kind_of_command),
        DRIVER_TEST(the_device_lookup_gives_hooks_by_extension_and_else_the_renderers_own_pointer),
        DRIVER_TEST(a_device_group_has_its_surface_queries_without_the_swapchain_extension),
        DRIVER_TEST(a_surface_or_a_mode_of_another_driver_is_never_read),
        DRIVER_TEST(the_driver_wakes_only_when_a_variable_names_it),
        DRIVER_TEST(a_sleeping_driver_reads_no_setting_and_says_nothing),
        DRIVER_TEST(the_library_can_be_loaded_and_unloaded_again_and_again),
        DRIVER_TEST(the_driver_is_never_its_own_renderer_even_under_another_name),
        DRIVER_TEST(a_renderer_that_is_no_driver_is_named),
        DRIVER_TEST(a_renderer_without_a_device_is_named),
        DRIVER_TEST(the_renderers_symbols_stay_out_of_the_process),
        DRIVER_TEST(lavapipe_can_be_a_driver_of_its_own_beside_us),
    };
    return RUN_DRIVER_TESTS(tests);
}
