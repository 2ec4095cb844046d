#include "icd/renderer.h"

#include <dlfcn.h>
#include <string.h>

#include "core/base/text.h"
#include "wsi/base/clock_link.h"

typedef VkResult negotiate_function(uint32_t *version);

static const char *const spellings[] = {"", "KHR", "EXT"};

/* From interface version 7 on, a driver need export only vk_icdGetInstanceProcAddr. */
static PFN_vkVoidFunction find_export(const struct renderer *renderer, const char *name)
{
    PFN_vkVoidFunction function = NULL;
    void *symbol = dlsym(renderer->manifest.library, name);
    memcpy(&function, &symbol, sizeof function);
    if (!function && renderer->get_instance_proc)
        function = renderer->get_instance_proc(VK_NULL_HANDLE, name);
    return function;
}

bool renderer_open(struct renderer *renderer, const char *name, struct error *error)
{
    *renderer = (struct renderer){0};
    if (!renderer_manifest_open(name, &renderer->manifest, error))
        return false;
    const char *path = renderer->manifest.path;
    const PFN_vkGetInstanceProcAddr get =
        (PFN_vkGetInstanceProcAddr)find_export(renderer, "vk_icdGetInstanceProcAddr");
    if (!get)
        return error_set(error, "%s: its library is not a Vulkan driver", path);
    renderer->get_instance_proc = get;
    clock_link_keep_real((const void *)(uintptr_t)get);
    negotiate_function *negotiate =
        (negotiate_function *)find_export(renderer, "vk_icdNegotiateLoaderICDInterfaceVersion");
    uint32_t version = ICD_INTERFACE_VERSION;
    if (negotiate && negotiate(&version) != VK_SUCCESS)
        return error_set(error, "%s: the driver speaks no loader interface that we do", path);
    if (get(VK_NULL_HANDLE, ICD_MARKER_COMMAND))
        return error_set(error, "%s: hdrsink cannot be its own renderer", path);
    renderer->get_physical_device_proc =
        (PFN_vkGetInstanceProcAddr)find_export(renderer, "vk_icdGetPhysicalDeviceProcAddr");
    renderer->create_instance = (PFN_vkCreateInstance)get(VK_NULL_HANDLE, "vkCreateInstance");
    renderer->enumerate_extensions = (PFN_vkEnumerateInstanceExtensionProperties)get(
        VK_NULL_HANDLE, "vkEnumerateInstanceExtensionProperties");
    renderer->enumerate_version =
        (PFN_vkEnumerateInstanceVersion)get(VK_NULL_HANDLE, "vkEnumerateInstanceVersion");
    return (renderer->create_instance && renderer->enumerate_extensions) ||
           error_set(error, "%s: the driver cannot create an instance", path);
}

void renderer_close(struct renderer *renderer)
{
    renderer_manifest_close(&renderer->manifest);
}

/* A driver of Vulkan 1.1 or later must take any apiVersion, but SwiftShader refuses one above its
 * own. Zink asks for the loader's. */
VkResult renderer_create_instance(const struct renderer *renderer, const VkInstanceCreateInfo *info,
                                  const VkAllocationCallbacks *callbacks, VkInstance *instance)
{
    const VkResult result = renderer->create_instance(info, callbacks, instance);
    uint32_t version = 0;
    if (result != VK_ERROR_INCOMPATIBLE_DRIVER || !info->pApplicationInfo ||
        !renderer->enumerate_version || renderer->enumerate_version(&version) != VK_SUCCESS ||
        info->pApplicationInfo->apiVersion <= version)
        return result;
    VkApplicationInfo application = *info->pApplicationInfo;
    VkInstanceCreateInfo lowered = *info;
    application.apiVersion = version;
    lowered.pApplicationInfo = &application;
    return renderer->create_instance(&lowered, callbacks, instance);
}

struct lookup {
    PFN_vkGetInstanceProcAddr get_instance_proc;
    VkInstance instance;
    PFN_vkGetDeviceProcAddr get_device_proc;
    VkDevice device;
};

static PFN_vkVoidFunction find_command(const struct lookup *lookup, const char *stem)
{
    PFN_vkVoidFunction function = NULL;
    for (size_t i = 0; !function && i < COUNT_OF(spellings); i++) {
        char name[96];
        text_format(name, sizeof name, "vk%s%s", stem, spellings[i]);
        if (lookup->get_device_proc)
            function = lookup->get_device_proc(lookup->device, name);
        else if (lookup->get_instance_proc)
            function = lookup->get_instance_proc(lookup->instance, name);
    }
    return function;
}

#define LOAD(name) calls->name = (PFN_vk##name)find_command(&lookup, #name);

void renderer_load_instance_calls(const struct renderer *renderer, VkInstance instance,
                                  struct instance_calls *calls)
{
    const struct lookup lookup = {renderer->get_instance_proc, instance};
    RENDERER_INSTANCE_CALLS(LOAD)
}

void renderer_load_device_calls(const struct instance_calls *instance_calls, VkDevice device,
                                struct device_calls *calls)
{
    const struct lookup lookup = {.get_device_proc = instance_calls->GetDeviceProcAddr,
                                  .device = device};
    RENDERER_DEVICE_CALLS(LOAD)
}
