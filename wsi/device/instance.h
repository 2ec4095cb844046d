/* Our state for an instance and its physical devices. It does not change after instance_start, so
 * it needs no lock. */
#ifndef HDRSINK_WSI_DEVICE_INSTANCE_H
#define HDRSINK_WSI_DEVICE_INSTANCE_H

#include "core/settings/settings.h"
#include "wsi/base/allocator.h"
#include "wsi/base/registry.h"
#include "wsi/base/renderer_calls.h"

enum { QUEUE_FAMILY_LIMIT = 32 };

/* Its address is the VkDisplayModeKHR. */
struct mode {
    struct registry_entry entry; /* the parent is the physical device */
    struct allocator allocator;
    struct display_mode parameters;
};

/* Each has one display, and its own address is that VkDisplayKHR. */
struct physical_device {
    struct registry_entry entry;
    struct instance *instance;
    VkPhysicalDevice handle;
    char renderer_name[VK_MAX_PHYSICAL_DEVICE_NAME_SIZE];
    char renderer_version[VK_MAX_DRIVER_INFO_SIZE];
    uint32_t renderer_vendor;
    bool is_cpu, is_lavapipe;
    uint32_t largest_extent;
    uint32_t drawable_formats; /* bit n: enum pixel_format n */
    uint32_t copying_families; /* bit n: queue family n */
    VkPhysicalDeviceMemoryProperties memory;
    struct mode modes[DISPLAY_MODE_LIMIT]; /* those of the display's profile */
};

struct instance {
    struct registry_entry entry;
    struct allocator allocator;
    VkInstance handle;
    struct instance_calls calls;
    struct settings settings;
    struct recorder *recorder;
    char application[256];     /* "" if it gave no name */
    bool enabled_color_spaces; /* VK_EXT_swapchain_colorspace */
    struct physical_device *physical_devices;
    uint32_t physical_device_count;
};

/* The first step, before the renderer's instance exists: loads the settings and the encoder. Finish
 * the zeroed `instance` even if one of these two fails. */
bool instance_init(struct instance *instance, struct error *error);
/* The second, once `handle` and `calls` are set. */
VkResult instance_start(struct instance *instance);
/* After its devices and surfaces. */
void instance_finish(struct instance *instance);

/* Whether `hdrsink run` is listening. */
bool instance_is_under_run(const struct instance *instance);

struct physical_device *physical_device_from(VkPhysicalDevice handle);
bool physical_device_can_present(const struct physical_device *physical, uint32_t family);

#endif
