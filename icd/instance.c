/* Waking up, and the life of an instance. */
#include "icd/instance.h"

#include <stdlib.h>
#include <string.h>

#include "icd/commands.h"
#include "icd/device.h"
#include "icd/extensions.h"
#include "wsi/surface/surface.h"

/* Only an entry's file name counts: its folder may be named after us for other reasons. */
static bool names_us(const char *list)
{
    static const char name[] = "hdrsink";
    for (const char *rest = list; rest && strnlen(rest, sizeof name) >= sizeof name - 1; rest++)
        if (span_is((struct span){rest, sizeof name - 1}, name) &&
            rest[strcspn(rest, ":,/")] != '/')
            return true;
    return false;
}

/* An installed driver is loaded by every Vulkan process, and must stay out of their way. */
static bool is_asked_for(void)
{
    static const char *const variables[] = {"VK_DRIVER_FILES", "VK_ICD_FILENAMES",
                                            "VK_ADD_DRIVER_FILES", "VK_LOADER_DRIVERS_SELECT"};
    const char *output = secure_getenv("HDRSINK_OUTPUT");
    bool asked = output && output[0];
    for (size_t i = 0; !asked && i < COUNT_OF(variables); i++)
        asked = names_us(secure_getenv(variables[i]));
    return asked;
}

/* For the queries that come before an instance. A fault is left for vkCreateInstance to report. */
static bool open_quietly(struct renderer *renderer)
{
    struct settings settings;
    struct error ignored;
    *renderer = (struct renderer){0};
    const bool ok =
        settings_load(&settings, &ignored) && renderer_open(renderer, settings.renderer, &ignored);
    settings_finish(&settings);
    return ok;
}

VkResult icd_EnumerateInstanceVersion(uint32_t *version)
{
    struct renderer renderer = {0};
    VkResult result = VK_SUCCESS;
    *version = VK_API_VERSION_1_3;
    if (is_asked_for() && open_quietly(&renderer)) {
        *version = VK_API_VERSION_1_0;
        if (renderer.enumerate_version)
            result = renderer.enumerate_version(version);
    }
    renderer_close(&renderer);
    return result;
}

VkResult icd_EnumerateInstanceExtensionProperties(const char *layer, uint32_t *count,
                                                  VkExtensionProperties *out)
{
    if (layer)
        return VK_ERROR_LAYER_NOT_PRESENT;
    if (!is_asked_for()) {
        *count = 0;
        return VK_SUCCESS;
    }
    struct renderer renderer;
    struct scratch scratch = {.allocator = &(struct allocator){{0}}};
    struct extension_list list = {0};
    VkResult result =
        open_quietly(&renderer) ? extensions_of_instance(&scratch, &renderer, &list) : VK_SUCCESS;
    if (result >= 0)
        result = extensions_enumerate(&list, count, out);
    scratch_finish(&scratch);
    renderer_close(&renderer);
    return result;
}

static VkResult create_renderers(struct icd_instance *instance, const VkInstanceCreateInfo *info)
{
    struct instance *base = &instance->base;
    struct scratch scratch = {.allocator = &base->allocator};
    struct extension_list list;
    VkInstanceCreateInfo forwarded = *info;
    VkInstance handle = VK_NULL_HANDLE;
    VkResult result = extensions_of_instance(&scratch, &instance->renderer, &list);
    list.wants_host_memory = instance_is_under_run(base);
    if (result >= 0)
        result = extensions_forward(&scratch, &list, &forwarded.enabledExtensionCount,
                                    &forwarded.ppEnabledExtensionNames);
    if (result >= 0)
        result = renderer_create_instance(&instance->renderer, &forwarded,
                                          allocator_callbacks(&base->allocator), &handle);
    scratch_finish(&scratch);
    if (result != VK_SUCCESS)
        return result;
    base->handle = handle;
    renderer_load_instance_calls(&instance->renderer, handle, &base->calls);
    return instance_start(base);
}

static void destroy(struct icd_instance *instance)
{
    struct instance *base = &instance->base;
    for (struct device *left; (left = registry_find_child(OBJECT_DEVICE, base));)
        icd_device_abandon(left);
    for (struct surface *left; (left = registry_find_child(OBJECT_SURFACE, base));)
        surface_destroy(left);
    instance_finish(base);
    if (base->handle)
        base->calls.DestroyInstance(base->handle, allocator_callbacks(&base->allocator));
    renderer_close(&instance->renderer);
    allocator_free(&base->allocator, instance);
}

VkResult icd_CreateInstance(const VkInstanceCreateInfo *info,
                            const VkAllocationCallbacks *callbacks, VkInstance *handle)
{
    if (!is_asked_for())
        return VK_ERROR_INCOMPATIBLE_DRIVER;
    const struct allocator allocator = allocator_choose(callbacks, NULL);
    struct icd_instance *instance =
        allocator_new(&allocator, sizeof *instance, VK_SYSTEM_ALLOCATION_SCOPE_INSTANCE);
    if (!instance)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    struct instance *base = &instance->base;
    base->allocator = allocator;
    if (info->pApplicationInfo && info->pApplicationInfo->pApplicationName)
        text_format(base->application, sizeof base->application, "%s",
                    info->pApplicationInfo->pApplicationName);
    for (uint32_t i = 0; i < info->enabledExtensionCount; i++)
        base->enabled_color_spaces |=
            strcmp(info->ppEnabledExtensionNames[i], "VK_EXT_swapchain_colorspace") == 0;

    struct error error;
    VkResult result = VK_ERROR_INITIALIZATION_FAILED;
    if (!instance_init(base, &error) ||
        !renderer_open(&instance->renderer, base->settings.renderer, &error)) {
        log_line(LOG_ERROR, "%s", error.text);
    } else {
        result = create_renderers(instance, info);
        if (result != VK_SUCCESS && result != VK_ERROR_OUT_OF_HOST_MEMORY)
            log_line(LOG_ERROR, "%s: the renderer gives no instance (VkResult %d)",
                     instance->renderer.manifest.path, (int)result);
        if (result == VK_SUCCESS && base->physical_device_count == 0)
            log_line(LOG_ERROR,
                     "%s: the renderer has no device on this machine; the setting "
                     "`renderer` picks another, such as lavapipe",
                     instance->renderer.manifest.path);
    }
    /* `hdrsink run` has given these warnings already. */
    if (!secure_getenv(RUN_CHANNEL_VARIABLE))
        settings_warn_unknown();
    if (result == VK_SUCCESS)
        *handle = base->handle;
    else
        destroy(instance);
    return result;
}

void icd_DestroyInstance(VkInstance handle, const VkAllocationCallbacks *callbacks)
{
    (void)callbacks;
    struct icd_instance *instance = registry_find(OBJECT_INSTANCE, (uintptr_t)handle);
    if (instance)
        destroy(instance);
}
