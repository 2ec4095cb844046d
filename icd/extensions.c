#include "icd/extensions.h"

#include "wsi/base/out_array.h"

/* Each list ends with an empty name. */
static const VkExtensionProperties our_instance_extensions[] = {
    {"VK_EXT_headless_surface", 1},
    {"VK_EXT_surface_maintenance1", 1},
    {"VK_EXT_swapchain_colorspace", 5},
    {"VK_KHR_display", 23},
    {"VK_KHR_get_display_properties2", 1},
    {"VK_KHR_get_surface_capabilities2", 1},
    {"VK_KHR_surface", 25},
    {"VK_KHR_surface_maintenance1", 1},
    {"VK_KHR_surface_protected_capabilities", 1},
    {"VK_KHR_wayland_surface", 6},
    {"VK_KHR_xcb_surface", 6},
    {"VK_KHR_xlib_surface", 6},
    {"", 0},
};

static const VkExtensionProperties our_device_extensions[] = {
    {"VK_AMD_display_native_hdr", 1},
    {"VK_EXT_hdr_metadata", 3},
    {"VK_EXT_present_mode_fifo_latest_ready", 1},
    {"VK_EXT_swapchain_maintenance1", 1},
    {"VK_HUAWEI_hdr_vivid", 1},
    {"VK_KHR_incremental_present", 2},
    {"VK_KHR_present_id", 1},
    {"VK_KHR_present_id2", 1},
    {"VK_KHR_present_mode_fifo_latest_ready", 1},
    {"VK_KHR_present_wait", 1},
    {"VK_KHR_present_wait2", 1},
    {"VK_KHR_swapchain", 70},
    {"VK_KHR_swapchain_maintenance1", 1},
    {"VK_KHR_swapchain_mutable_format", 1},
    {"", 0},
};

/* Every extension that vk.xml derives from VK_KHR_surface, or that times presents, has one of these
 * in its name. */
static const char *const presentation_words[] = {
    "_surface",      "_swapchain", "_present",     "_display",     "_full_screen_exclusive",
    "_hdr_metadata", "_hdr_vivid", "_low_latency", "_frame_token",
};

static const VkExtensionProperties *ours_for(const struct extension_list *list)
{
    return list->of_device ? our_device_extensions : our_instance_extensions;
}

static const VkExtensionProperties *find_ours(const VkExtensionProperties *ours, const char *name)
{
    while (ours->extensionName[0] && strcmp(ours->extensionName, name) != 0)
        ours++;
    return ours->extensionName[0] ? ours : NULL;
}

static bool renderer_has(const struct extension_list *list, const char *name)
{
    for (uint32_t i = 0; i < list->count; i++)
        if (strcmp(list->theirs[i].extensionName, name) == 0)
            return true;
    return false;
}

static bool is_hidden(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(presentation_words); i++)
        if (strstr(name, presentation_words[i]))
            return true;
    return false;
}

uint32_t extensions_device_bit(const char *name)
{
    if (strcmp(name, "VK_KHR_device_group") == 0)
        return 1U << COUNT_OF(our_device_extensions);
    const VkExtensionProperties *found = find_ours(our_device_extensions, name);
    return found ? 1U << (found - our_device_extensions) : 0;
}

static VkResult make_room(struct scratch *scratch, struct extension_list *list, VkResult counted)
{
    if (counted < 0)
        return counted;
    list->theirs = scratch_new(scratch, NULL, list->count * sizeof *list->theirs);
    return list->theirs ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

VkResult extensions_of_instance(struct scratch *scratch, const struct renderer *renderer,
                                struct extension_list *list)
{
    *list = (struct extension_list){.of_device = false};
    const VkResult result =
        make_room(scratch, list, renderer->enumerate_extensions(NULL, &list->count, NULL));
    return result < 0 ? result : renderer->enumerate_extensions(NULL, &list->count, list->theirs);
}

VkResult extensions_of_device(struct scratch *scratch, const struct physical_device *physical,
                              struct extension_list *list)
{
    const PFN_vkEnumerateDeviceExtensionProperties enumerate =
        physical->instance->calls.EnumerateDeviceExtensionProperties;
    *list = (struct extension_list){.of_device = true};
    const VkResult result =
        make_room(scratch, list, enumerate(physical->handle, NULL, &list->count, NULL));
    return result < 0 ? result : enumerate(physical->handle, NULL, &list->count, list->theirs);
}

VkResult extensions_enumerate(const struct extension_list *list, uint32_t *count,
                              VkExtensionProperties *out)
{
    struct out_array array = OUT_ARRAY(count, out);
    for (const VkExtensionProperties *ours = ours_for(list); ours->extensionName[0]; ours++)
        out_array_put(&array, ours);
    for (uint32_t i = 0; i < list->count; i++)
        if (!is_hidden(list->theirs[i].extensionName))
            out_array_put(&array, &list->theirs[i]);
    return out_array_finish(&array);
}

static void add_once(const char **names, uint32_t *count, const char *name)
{
    for (uint32_t i = 0; i < *count; i++)
        if (strcmp(names[i], name) == 0)
            return;
    names[(*count)++] = name;
}

VkResult extensions_forward(struct scratch *scratch, const struct extension_list *list,
                            uint32_t *count, const char *const **names)
{
    /* The first tells us the renderer's version, and the rest let it copy into our memory. */
    static const char *const for_ourselves[] = {
        "VK_KHR_get_physical_device_properties2", "VK_KHR_external_memory_capabilities",
        "VK_KHR_external_memory", "VK_EXT_external_memory_host"};
    /* These keep PRESENT_SRC a legal layout. */
    const char *underneath = list->of_device ? "VK_KHR_swapchain" : "VK_KHR_surface";
    const char **forwarded =
        scratch_new(scratch, NULL, (*count + COUNT_OF(for_ourselves)) * sizeof *forwarded);
    uint32_t kept = 0;
    if (!forwarded)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    for (uint32_t i = 0; i < *count; i++) {
        const char *name = (*names)[i];
        const bool ours = find_ours(ours_for(list), name) != NULL;
        if (!ours && is_hidden(name))
            return VK_ERROR_EXTENSION_NOT_PRESENT;
        if (!ours || (strcmp(name, underneath) == 0 && renderer_has(list, name)))
            add_once(forwarded, &kept, name);
    }
    for (size_t i = 0; i < (list->wants_host_memory ? COUNT_OF(for_ourselves) : 1); i++)
        if (renderer_has(list, for_ourselves[i]))
            add_once(forwarded, &kept, for_ourselves[i]);
    *count = kept;
    *names = forwarded;
    return VK_SUCCESS;
}
