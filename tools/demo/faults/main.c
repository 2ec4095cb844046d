/* The demo with one fault: hdrsink-demo-faults FRAMES NAME. The build compiles the demo's own
 * sources with planted.frag, and with the calls below in place of Vulkan's. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tools/demo/faults/faults.h"
#include "tools/demo/program/chart.h"

int planted_main(int argc, char **argv);
__typeof__(vkCreateInstance) planted_vkCreateInstance;
__typeof__(vkGetPhysicalDeviceSurfaceFormatsKHR) planted_vkGetPhysicalDeviceSurfaceFormatsKHR;
__typeof__(vkGetDeviceProcAddr) planted_vkGetDeviceProcAddr;
__typeof__(vkCmdPushConstants) planted_vkCmdPushConstants;

static enum fault fault;

VkResult planted_vkCreateInstance(const VkInstanceCreateInfo *info,
                                  const VkAllocationCallbacks *callbacks, VkInstance *instance)
{
    VkInstanceCreateInfo fewer = *info;
    fewer.enabledExtensionCount -= fault == FAULT_COLORSPACE_NOT_ENABLED; /* it is the last */
    return vkCreateInstance(&fewer, callbacks, instance);
}

/* A fault of scRGB shows only if the demo does not see HDR10. */
VkResult planted_vkGetPhysicalDeviceSurfaceFormatsKHR(VkPhysicalDevice physical,
                                                      VkSurfaceKHR surface, uint32_t *count,
                                                      VkSurfaceFormatKHR *formats)
{
    const VkResult result = vkGetPhysicalDeviceSurfaceFormatsKHR(physical, surface, count, formats);
    for (uint32_t i = 0; fault == FAULT_GAMMA_IN_SCRGB && result >= 0 && i < *count; i++)
        if (formats[i].colorSpace == VK_COLOR_SPACE_HDR10_ST2084_EXT)
            formats[i].format = VK_FORMAT_UNDEFINED;
    return result;
}

/* With true metadata a display could fit the highlights itself. */
static void set_modest_metadata(VkDevice device, uint32_t count, const VkSwapchainKHR *swapchains,
                                const VkHdrMetadataEXT *metadata)
{
    VkHdrMetadataEXT modest = *metadata;
    modest.maxLuminance = 1000;
    modest.maxContentLightLevel = 0;
    ((PFN_vkSetHdrMetadataEXT)vkGetDeviceProcAddr(device, "vkSetHdrMetadataEXT"))(
        device, count, swapchains, &modest);
}

PFN_vkVoidFunction planted_vkGetDeviceProcAddr(VkDevice device, const char *name)
{
    return fault == FAULT_DISPLAY_PEAK_IGNORED && strcmp(name, "vkSetHdrMetadataEXT") == 0
               ? (PFN_vkVoidFunction)set_modest_metadata
               : vkGetDeviceProcAddr(device, name);
}

void planted_vkCmdPushConstants(VkCommandBuffer commands, VkPipelineLayout layout,
                                VkShaderStageFlags stages, uint32_t offset, uint32_t size,
                                const void *values)
{
    struct chart_constants constants = *(const struct chart_constants *)values;
    constants.encoding |= (uint32_t)fault << 8;
    vkCmdPushConstants(commands, layout, stages, offset, size, &constants);
}

int main(int argc, char **argv)
{
    static const char *const names[] = {FAULT_NAMES, NULL};
    while (names[fault] && (argc != 3 || strcmp(names[fault], argv[2]) != 0))
        fault++;
    if (!names[fault]) {
        fputs("usage: hdrsink demo --fault NAME\n", stderr);
        return EXIT_FAILURE;
    }
    fault = fault == FAULT_TRANSFER_MISMATCH ? FAULT_SRGB_AS_PQ
            : fault == FAULT_GAMUT_MISMATCH  ? FAULT_GAMUT_UNCONVERTED
                                             : fault;
    return planted_main(argc, argv);
}
