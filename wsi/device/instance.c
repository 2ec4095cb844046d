#include "wsi/device/instance.h"

#include "encoders/queue/recorder.h"
#include "wsi/base/clock_link.h"

static void warn_of_real_time(void)
{
    static atomic_flag has_warned = ATOMIC_FLAG_INIT;
    if (!atomic_flag_test_and_set(&has_warned))
        log_line(LOG_WARN, "the frame clock cannot take hold of this process, which keeps real "
                           "time: it needs 'hdrsink run', and the LD_PRELOAD and HDRSINK_RUN_CLOCK "
                           "that this sets");
}

bool instance_init(struct instance *instance, struct error *error)
{
    if (!settings_load(&instance->settings, error))
        return false;
    log_set_level(instance->settings.log);
    if (instance->settings.clock > 0 && !clock_link_holds())
        warn_of_real_time();
    instance->recorder = recorder_create(&instance->settings, error);
    return instance->recorder != NULL;
}

static void learn_identity(struct physical_device *physical)
{
    const struct instance_calls *calls = &physical->instance->calls;
    VkPhysicalDeviceDriverProperties driver = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
    VkPhysicalDeviceProperties2 all = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &driver};
    calls->GetPhysicalDeviceProperties(physical->handle, &all.properties);
    if (calls->GetPhysicalDeviceProperties2 && all.properties.apiVersion >= VK_API_VERSION_1_2)
        calls->GetPhysicalDeviceProperties2(physical->handle, &all);
    const uint32_t version = all.properties.driverVersion;
    char *text = physical->renderer_version;
    if (text_format(text, sizeof physical->renderer_version, "%s", driver.driverInfo) == 0)
        text_format(text, sizeof physical->renderer_version, "%u.%u.%u", version >> 22,
                    VK_API_VERSION_MINOR(version), VK_API_VERSION_PATCH(version));
    text_format(physical->renderer_name, sizeof physical->renderer_name, "%s",
                all.properties.deviceName);
    physical->renderer_vendor = all.properties.vendorID;
    physical->is_cpu = all.properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
    physical->is_lavapipe = physical->is_cpu && all.properties.vendorID == VK_VENDOR_ID_MESA;
    const uint32_t largest = all.properties.limits.maxImageDimension2D;
    physical->largest_extent = largest < FRAME_EXTENT_LIMIT ? largest : FRAME_EXTENT_LIMIT;
}

static void learn_abilities(struct physical_device *physical)
{
    const struct instance_calls *calls = &physical->instance->calls;
    for (uint32_t i = 0; i < PIXEL_FORMAT_COUNT; i++) {
        VkFormatProperties format;
        calls->GetPhysicalDeviceFormatProperties(physical->handle,
                                                 (VkFormat)pixel_formats[i].vulkan, &format);
        if (format.optimalTilingFeatures & VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT)
            physical->drawable_formats |= 1U << i;
    }
    VkQueueFamilyProperties families[QUEUE_FAMILY_LIMIT];
    uint32_t count = QUEUE_FAMILY_LIMIT;
    calls->GetPhysicalDeviceQueueFamilyProperties(physical->handle, &count, families);
    for (uint32_t i = 0; i < count; i++)
        if (families[i].queueFlags &
            (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT))
            physical->copying_families |= 1U << i;
    calls->GetPhysicalDeviceMemoryProperties(physical->handle, &physical->memory);
}

static void physical_device_init(struct physical_device *physical, struct instance *instance,
                                 VkPhysicalDevice handle)
{
    physical->instance = instance;
    physical->handle = handle;
    learn_identity(physical);
    learn_abilities(physical);
    const struct display *display = &instance->settings.display;
    for (uint32_t i = 0; i < display->mode_count; i++) {
        struct mode *mode = &physical->modes[i];
        mode->parameters = display->modes[i];
        registry_add(&mode->entry, OBJECT_DISPLAY_MODE, (uintptr_t)mode, physical);
    }
    registry_add(&physical->entry, OBJECT_PHYSICAL_DEVICE, (uintptr_t)handle, instance);
    log_line(LOG_INFO, "rendering with %s, %s", physical->renderer_name,
             physical->renderer_version);
}

static void physical_device_finish(struct physical_device *physical)
{
    for (size_t i = 0; i < DISPLAY_MODE_LIMIT; i++)
        registry_remove(&physical->modes[i].entry);
    /* Vulkan has no call to destroy the modes that an application made. */
    for (struct mode *mode; (mode = registry_find_child(OBJECT_DISPLAY_MODE, physical));) {
        registry_remove(&mode->entry);
        allocator_free(&mode->allocator, mode);
    }
    registry_remove(&physical->entry);
}

VkResult instance_start(struct instance *instance)
{
    VkPhysicalDevice handles[64];
    uint32_t count = COUNT_OF(handles);
    const VkResult result =
        instance->calls.EnumeratePhysicalDevices(instance->handle, &count, handles);
    /* Some drivers say in this way that they have no device. */
    if (result == VK_ERROR_INITIALIZATION_FAILED)
        count = 0;
    else if (result < 0)
        return result;
    instance->physical_devices =
        allocator_new(&instance->allocator, count * sizeof *instance->physical_devices,
                      VK_SYSTEM_ALLOCATION_SCOPE_INSTANCE);
    if (!instance->physical_devices)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    instance->physical_device_count = count;
    for (uint32_t i = 0; i < count; i++)
        physical_device_init(&instance->physical_devices[i], instance, handles[i]);
    registry_add(&instance->entry, OBJECT_INSTANCE, (uintptr_t)instance->handle, NULL);
    return VK_SUCCESS;
}

void instance_finish(struct instance *instance)
{
    registry_remove(&instance->entry);
    for (uint32_t i = 0; i < instance->physical_device_count; i++)
        physical_device_finish(&instance->physical_devices[i]);
    allocator_free(&instance->allocator, instance->physical_devices);
    recorder_destroy(instance->recorder);
    settings_finish(&instance->settings);
}

bool instance_is_under_run(const struct instance *instance)
{
    return run_link_is_open(recorder_link(instance->recorder));
}

struct physical_device *physical_device_from(VkPhysicalDevice handle)
{
    return registry_find(OBJECT_PHYSICAL_DEVICE, (uintptr_t)handle);
}

bool physical_device_can_present(const struct physical_device *physical, uint32_t family)
{
    return family < QUEUE_FAMILY_LIMIT && (physical->copying_families >> family & 1);
}
