/* The three exports, and the three ways in which a command is looked up. What is not hooked here is
 * the renderer's own pointer, so a draw call costs nothing extra. */
#include <string.h>

#include "icd/commands.h"
#include "icd/extensions.h"
#include "icd/instance.h"
#include "wsi/device/device.h"

#define EXPORT __attribute__((visibility("default")))

EXPORT VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version);
EXPORT PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *name);
EXPORT PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance instance, const char *name);

enum level { LEVEL_GLOBAL, LEVEL_INSTANCE, LEVEL_PHYSICAL_DEVICE, LEVEL_DEVICE };

struct hook {
    const char *name;
    PFN_vkVoidFunction function;
    enum level level;
    bool wraps;
    const char *extensions[2]; /* either brings an own device command */
};

#define HOOK(prefix, name, ...) {"vk" #name, (PFN_vkVoidFunction)prefix##name, __VA_ARGS__},
#define ICD_GLOBAL(name) HOOK(icd_, name, LEVEL_GLOBAL)
#define ICD_INSTANCE(name) HOOK(icd_, name, LEVEL_INSTANCE, true)
#define ICD_PHYSICAL_DEVICE(name) HOOK(icd_, name, LEVEL_PHYSICAL_DEVICE, true)
#define ICD_DEVICE(name) HOOK(icd_, name, LEVEL_DEVICE, true)
#define WSI_INSTANCE(name) HOOK(wsi_, name, LEVEL_INSTANCE)
#define WSI_PHYSICAL_DEVICE(name) HOOK(wsi_, name, LEVEL_PHYSICAL_DEVICE)
#define WSI_DEVICE(name, ...) HOOK(wsi_, name, LEVEL_DEVICE, false, {__VA_ARGS__})
#define WSI_WRAPPED(name) HOOK(wsi_, name, LEVEL_DEVICE, true)

/* clang-format off */
static const struct hook hooks[] = {
    HOOK(vk, _icdNegotiateLoaderICDInterfaceVersion, LEVEL_GLOBAL)
    HOOK(vk, _icdGetInstanceProcAddr, LEVEL_GLOBAL)
    HOOK(vk, _icdGetPhysicalDeviceProcAddr, LEVEL_GLOBAL)
    {ICD_MARKER_COMMAND, (PFN_vkVoidFunction)vk_icdGetInstanceProcAddr, LEVEL_GLOBAL},
    ICD_GLOBAL_COMMANDS(ICD_GLOBAL)
    ICD_WRAPPED_INSTANCE_COMMANDS(ICD_INSTANCE)
    ICD_WRAPPED_PHYSICAL_DEVICE_COMMANDS(ICD_PHYSICAL_DEVICE)
    ICD_WRAPPED_DEVICE_COMMANDS(ICD_DEVICE)
    WSI_OWN_INSTANCE_COMMANDS(WSI_INSTANCE)
    WSI_OWN_PHYSICAL_DEVICE_COMMANDS(WSI_PHYSICAL_DEVICE)
    WSI_OWN_DEVICE_COMMANDS(WSI_DEVICE)
    WSI_WRAPPED_DEVICE_COMMANDS(WSI_WRAPPED)
};
/* clang-format on */

static const struct hook *find_hook(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(hooks); i++) {
        const size_t length = strlen(hooks[i].name);
        if (strncmp(name, hooks[i].name, length) != 0)
            continue;
        const char *suffix = name + length;
        if (!suffix[0] ||
            (hooks[i].wraps && (strcmp(suffix, "KHR") == 0 || strcmp(suffix, "EXT") == 0)))
            return &hooks[i];
    }
    return NULL;
}

/* Every command of a hidden extension that we do not hook has one of these in its name. */
static const char *const presentation_words[] = {
    "Surface",     "Swapchain",           "Display",      "Present",
    "Latency",     "FullScreenExclusive", "RefreshCycle", "OutOfBand",
    "SleepStatus", "RegisterDeviceEvent"};

/* Chooses between our command and the renderer's, which may be NULL. */
static PFN_vkVoidFunction choose(const struct hook *hook, const char *name,
                                 PFN_vkVoidFunction renderers)
{
    if (hook)
        return hook->wraps && !renderers ? NULL : hook->function;
    for (size_t i = 0; i < COUNT_OF(presentation_words); i++)
        if (strstr(name, presentation_words[i]))
            return NULL;
    return renderers;
}

PFN_vkVoidFunction icd_GetInstanceProcAddr(VkInstance handle, const char *name)
{
    const struct hook *hook = name ? find_hook(name) : NULL;
    const struct icd_instance *instance = registry_find(OBJECT_INSTANCE, (uintptr_t)handle);
    if (!instance || !name)
        return hook && hook->level == LEVEL_GLOBAL ? hook->function : NULL;
    return choose(hook, name, instance->renderer.get_instance_proc(handle, name));
}

static bool is_enabled(const struct device *device, const struct hook *hook)
{
    uint32_t bits = 0;
    for (size_t i = 0; i < COUNT_OF(hook->extensions) && hook->extensions[i]; i++)
        bits |= extensions_device_bit(hook->extensions[i]);
    return hook->level == LEVEL_DEVICE && (hook->wraps || (device->extensions & bits));
}

PFN_vkVoidFunction icd_GetDeviceProcAddr(VkDevice handle, const char *name)
{
    const struct device *device = device_from(handle);
    if (!device || !name)
        return NULL;
    const struct hook *hook = find_hook(name);
    if (hook && !is_enabled(device, hook))
        return NULL;
    return choose(hook, name, device->physical->instance->calls.GetDeviceProcAddr(handle, name));
}

PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *name)
{
    return icd_GetInstanceProcAddr(instance, name);
}

PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance handle, const char *name)
{
    const struct icd_instance *instance = registry_find(OBJECT_INSTANCE, (uintptr_t)handle);
    if (!instance || !name)
        return NULL;
    const struct hook *hook = find_hook(name);
    if (hook)
        return hook->level == LEVEL_PHYSICAL_DEVICE ? icd_GetInstanceProcAddr(handle, name) : NULL;
    const PFN_vkGetInstanceProcAddr get = instance->renderer.get_physical_device_proc;
    return choose(NULL, name, get ? get(handle, name) : NULL);
}

VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version)
{
    /* Below version 3 the loader keeps surfaces to itself. */
    if (*version < 3)
        return VK_ERROR_INCOMPATIBLE_DRIVER;
    if (*version > ICD_INTERFACE_VERSION)
        *version = ICD_INTERFACE_VERSION;
    return VK_SUCCESS;
}
