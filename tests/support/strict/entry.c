/* The entry points, the instance, and what the physical device claims to be. */
#include <dlfcn.h>
#include <pthread.h>

#include "core/settings/renderer_manifest.h"
#include "tests/support/strict/strict.h"

static PFN_vkGetInstanceProcAddr real_lookup;
/* Mesa hides the commands that an instance's version lacks, so they are found through this one. */
static VkInstance full_instance;

static const char *const instance_extensions[] = {
    "VK_KHR_surface", "VK_KHR_get_physical_device_properties2", "VK_EXT_debug_utils",
    "VK_EXT_debug_report", "VK_KHR_device_group_creation", "VK_KHR_external_fence_capabilities",
    "VK_KHR_external_semaphore_capabilities",
    /* Claimed only, to be hidden. */
    "VK_GOOGLE_surfaceless_query", "VK_EXT_direct_mode_display", "VK_EXT_display_surface_counter"};

static const char *const device_extensions[] = {
    "VK_KHR_swapchain", "VK_KHR_maintenance2", "VK_KHR_image_format_list", "VK_EXT_private_data",
    "VK_KHR_bind_memory2", "VK_KHR_synchronization2", "VK_KHR_timeline_semaphore",
    "VK_KHR_device_group", "VK_EXT_calibrated_timestamps",
    /* Done here, and not by lavapipe. */
    "VK_EXT_debug_marker", "VK_KHR_external_fence_fd", "VK_KHR_external_semaphore_fd",
    /* Claimed only, so that hdrsink's half of it can be used. */
    "VK_KHR_extended_flags",
    /* Claimed only, to be hidden or replaced. */
    "VK_EXT_display_control", "VK_EXT_full_screen_exclusive", "VK_EXT_hdr_metadata",
    "VK_EXT_present_timing", "VK_GOOGLE_display_timing", "VK_KHR_present_wait2",
    "VK_KHR_shared_presentable_image", "VK_NV_low_latency", "VK_NV_low_latency2",
    "VK_NV_present_barrier"};

static void load_lavapipe(void)
{
    static struct renderer_manifest manifest;
    struct error error;
    strict_require(renderer_manifest_open("lavapipe", &manifest, &error), error.text);
    real_lookup = (PFN_vkGetInstanceProcAddr)dlsym(manifest.library, "vk_icdGetInstanceProcAddr");
    const VkApplicationInfo application = {VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                           .apiVersion = VK_API_VERSION_1_3};
    const VkInstanceCreateInfo info = {VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                       .pApplicationInfo = &application};
    strict_require(REAL(CreateInstance)(&info, NULL, &full_instance) == VK_SUCCESS,
                   "lavapipe gives an instance");
}

PFN_vkVoidFunction strict_real(const char *name)
{
    return real_lookup(full_instance, name);
}

bool strict_is_presentation(const char *extension)
{
    static const char *const words[] = {"surface", "swapchain", "present",    "display",
                                        "hdr",     "latency",   "full_screen"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strstr(extension, words[i]))
            return true;
    return false;
}

void strict_check_chain(const void *chain)
{
    static const uint32_t foreign[] = {
        VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR,
        VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR,
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR,
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR,
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT,
        VK_STRUCTURE_TYPE_PRESENT_ID_KHR,
        VK_STRUCTURE_TYPE_PRESENT_REGIONS_KHR,
        VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT,
        VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT,
        VK_STRUCTURE_TYPE_SWAPCHAIN_DISPLAY_NATIVE_HDR_CREATE_INFO_AMD,
        1000361000, /* VK_KHR_present_mode_fifo_latest_ready */
        1000479001, /* VK_KHR_present_id2 */
        1000479002,
        1000480001, /* VK_KHR_present_wait2 */
        1000590000, /* VK_HUAWEI_hdr_vivid */
        1000590001,
    };
    for (const VkBaseInStructure *link = chain; link; link = link->pNext)
        for (size_t i = 0; i < COUNT_OF(foreign); i++)
            strict_require(link->sType != foreign[i], "no struct of hdrsink's is passed on");
}

static VkResult list(const char *const *names, uint32_t total, uint32_t *count,
                     VkExtensionProperties *out)
{
    if (!out || *count > total)
        *count = total;
    for (uint32_t i = 0; out && i < *count; i++) {
        out[i].specVersion = 1;
        text_format(out[i].extensionName, sizeof out[i].extensionName, "%s", names[i]);
    }
    return *count < total ? VK_INCOMPLETE : VK_SUCCESS;
}

static VkResult strict_EnumerateInstanceExtensionProperties(const char *layer, uint32_t *count,
                                                            VkExtensionProperties *out)
{
    (void)layer;
    return list(instance_extensions, COUNT_OF(instance_extensions), count, out);
}

static VkResult strict_EnumerateDeviceExtensionProperties(VkPhysicalDevice physical,
                                                          const char *layer, uint32_t *count,
                                                          VkExtensionProperties *out)
{
    (void)physical;
    (void)layer;
    return list(device_extensions, COUNT_OF(device_extensions), count, out);
}

static VkResult strict_CreateInstance(const VkInstanceCreateInfo *info,
                                      const VkAllocationCallbacks *callbacks, VkInstance *instance)
{
    for (uint32_t i = 0; i < info->enabledExtensionCount; i++) {
        const char *name = info->ppEnabledExtensionNames[i];
        strict_require(!strict_is_presentation(name) || strcmp(name, "VK_KHR_surface") == 0,
                       "no instance extension of hdrsink's is passed on");
    }
    return REAL(CreateInstance)(info, callbacks, instance);
}

static void strict_GetPhysicalDeviceFeatures2(VkPhysicalDevice physical,
                                              VkPhysicalDeviceFeatures2 *features)
{
    strict_check_chain(features);
    REAL(GetPhysicalDeviceFeatures2)(physical, features);
    /* As a newer renderer would, it has every feature that came after Vulkan 1.2's timelines. */
    for (VkBaseOutStructure *link = features->pNext; link; link = link->pNext)
        if (link->sType > VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TIMELINE_SEMAPHORE_FEATURES)
            *(VkBool32 *)(link + 1) = VK_TRUE;
}

static VkResult strict_GetPhysicalDeviceCalibrateableTimeDomains(VkPhysicalDevice physical,
                                                                 uint32_t *count, uint32_t *out)
{
    static const uint32_t domains[] = {VK_TIME_DOMAIN_DEVICE_EXT, 1000208000, 1000208001,
                                       VK_TIME_DOMAIN_CLOCK_MONOTONIC_EXT};
    (void)physical;
    if (!out || *count > COUNT_OF(domains))
        *count = COUNT_OF(domains);
    if (out)
        memcpy(out, domains, *count * sizeof *out);
    return *count < COUNT_OF(domains) ? VK_INCOMPLETE : VK_SUCCESS;
}

static VkResult strict_EnumeratePhysicalDevices(VkInstance instance, uint32_t *count,
                                                VkPhysicalDevice *out)
{
    const char *result = getenv(STRICT_NO_DEVICE);
    if (!result)
        return REAL(EnumeratePhysicalDevices)(instance, count, out);
    *count = 0;
    return (VkResult)strtol(result, NULL, 10);
}

/* Lavapipe would drop another vendor's cache in silence. */
static VkResult strict_CreatePipelineCache(VkDevice device, const VkPipelineCacheCreateInfo *info,
                                           const VkAllocationCallbacks *callbacks,
                                           VkPipelineCache *cache)
{
    const VkPipelineCacheHeaderVersionOne *header = info->pInitialData;
    strict_require(info->initialDataSize < sizeof *header || header->vendorID == VK_VENDOR_ID_MESA,
                   "a pipeline cache comes back with the renderer's own vendor");
    return REAL(CreatePipelineCache)(device, info, callbacks, cache);
}

static const VkQueueFamilyProperties families[FAMILY_COUNT] = {
    {VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT, 1, 0, {1, 1, 1}},
    {VK_QUEUE_TRANSFER_BIT, 1, 0, {1, 1, 1}},
    {VK_QUEUE_SPARSE_BINDING_BIT, 1, 0, {1, 1, 1}},
};

static void strict_GetPhysicalDeviceQueueFamilyProperties(VkPhysicalDevice physical,
                                                          uint32_t *count,
                                                          VkQueueFamilyProperties *out)
{
    (void)physical;
    if (!out || *count > FAMILY_COUNT)
        *count = FAMILY_COUNT;
    for (uint32_t i = 0; out && i < *count; i++)
        out[i] = families[i];
}

static void strict_GetPhysicalDeviceQueueFamilyProperties2(VkPhysicalDevice physical,
                                                           uint32_t *count,
                                                           VkQueueFamilyProperties2 *out)
{
    (void)physical;
    if (!out || *count > FAMILY_COUNT)
        *count = FAMILY_COUNT;
    for (uint32_t i = 0; out && i < *count; i++)
        out[i].queueFamilyProperties = families[i];
}

static PFN_vkVoidFunction strict_GetDeviceProcAddr(VkDevice device, const char *name);

static const struct hook entry_hooks[] = {
    HOOK(CreateInstance),
    HOOK(CreatePipelineCache),
    HOOK(EnumerateDeviceExtensionProperties),
    HOOK(EnumerateInstanceExtensionProperties),
    HOOK(EnumeratePhysicalDevices),
    HOOK(GetDeviceProcAddr),
    HOOK(GetPhysicalDeviceCalibrateableTimeDomains),
    HOOK(GetPhysicalDeviceFeatures2),
    HOOK(GetPhysicalDeviceQueueFamilyProperties),
    HOOK(GetPhysicalDeviceQueueFamilyProperties2),
    {NULL},
};

static void trap(void)
{
    strict_require(false, "the renderer's own window-system commands are never called");
}

static bool is_spelling_of(const char *name, const char *core)
{
    const size_t length = strlen(core);
    return strncmp(name, core, length) == 0 &&
           (!name[length] || strcmp(name + length, "KHR") == 0 ||
            strcmp(name + length, "EXT") == 0);
}

/* A hook exists where lavapipe's command does, or where lavapipe has no such command at all. */
static PFN_vkVoidFunction choose(const char *name, PFN_vkVoidFunction real)
{
    static const struct hook *const tables[] = {entry_hooks, strict_device_hooks,
                                                strict_memory_hooks, strict_queue_hooks};
    static const char *const traps[] = {"Surface",     "Swapchain", "Present",
                                        "AcquireNext", "Display",   "HdrMetadata"};
    for (size_t t = 0; t < COUNT_OF(tables); t++)
        for (const struct hook *hook = tables[t]; hook->name; hook++)
            if (is_spelling_of(name, hook->name))
                return real || strstr(name, "FdKHR") || strstr(name, "Marker") ||
                               strstr(name, "Strict")
                           ? hook->function
                           : NULL;
    for (size_t i = 0; i < COUNT_OF(traps); i++)
        if (strstr(name, traps[i]))
            return trap;
    return real;
}

static PFN_vkVoidFunction strict_GetDeviceProcAddr(VkDevice device, const char *name)
{
    return choose(name, REAL(GetDeviceProcAddr)(device, name));
}

/* The one export, as interface version 7 allows. */
__attribute__((visibility("default"))) PFN_vkVoidFunction
vk_icdGetInstanceProcAddr(VkInstance instance, const char *name)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_lavapipe);
    if (strncmp(name, "vk_icd", 6) == 0)
        return NULL;
    return choose(name, real_lookup(instance, name));
}
