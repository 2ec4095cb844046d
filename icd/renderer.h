/* The ICD that draws for us, spoken to as the loader would. */
#ifndef HDRSINK_ICD_RENDERER_H
#define HDRSINK_ICD_RENDERER_H

#include "core/settings/renderer_manifest.h"
#include "wsi/base/renderer_calls.h"

enum { ICD_INTERFACE_VERSION = 7 };

/* A name that only we answer to, by which one copy of hdrsink knows another. */
#define ICD_MARKER_COMMAND "vk_hdrsinkMarker"

struct renderer {
    struct renderer_manifest manifest;
    PFN_vkGetInstanceProcAddr get_instance_proc;
    PFN_vkGetInstanceProcAddr get_physical_device_proc; /* may be NULL */
    PFN_vkCreateInstance create_instance;
    PFN_vkEnumerateInstanceExtensionProperties enumerate_extensions;
    PFN_vkEnumerateInstanceVersion enumerate_version; /* NULL in Vulkan 1.0 */
};

/* `name` is the `renderer` setting. Close the renderer even if this fails. */
bool renderer_open(struct renderer *renderer, const char *name, struct error *error);
void renderer_close(struct renderer *renderer);
VkResult renderer_create_instance(const struct renderer *renderer, const VkInstanceCreateInfo *info,
                                  const VkAllocationCallbacks *callbacks, VkInstance *instance);

/* These take a command's KHR or EXT spelling where its core one is not available. */
void renderer_load_instance_calls(const struct renderer *renderer, VkInstance instance,
                                  struct instance_calls *calls);
void renderer_load_device_calls(const struct instance_calls *instance_calls, VkDevice device,
                                struct device_calls *calls);

#endif
