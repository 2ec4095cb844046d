#include "icd/features.h"

#include "icd/commands.h"
#include "wsi/base/chain.h"

struct feature_struct {
    uint32_t type;
    uint32_t count; /* of the VkBool32 members, which are all that follows pNext */
    VkBool32 supported;
};

/* Those of every presentation extension in vk.xml 1.4.360: ours, then the hidden ones. */
static const struct feature_struct structs[] = {
    {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_HDR_VIVID_FEATURES_HUAWEI, 1, VK_TRUE},
    {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR, 1, VK_TRUE},
    {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_2_FEATURES_KHR, 1, VK_TRUE},
    {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_MODE_FIFO_LATEST_READY_FEATURES_KHR, 1, VK_TRUE},
    {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR, 1, VK_TRUE},
    {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_2_FEATURES_KHR, 1, VK_TRUE},
    {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT, 1, VK_TRUE},
    {1000208000, 3, VK_FALSE}, /* VK_EXT_present_timing */
    {1000292000, 1, VK_FALSE}, /* VK_NV_present_barrier */
    {1000437000, 1, VK_FALSE}, /* VK_EXT_image_compression_control_swapchain */
    {1000613001, 1, VK_FALSE}, /* VK_NV_present_metering */
    {1000616000, 1, VK_FALSE}, /* VK_EXT_multisampled_render_to_swapchain */
};

VkResult features_strip(struct scratch *scratch, const void **chain)
{
    VkStructureType types[COUNT_OF(structs)];
    for (size_t i = 0; i < COUNT_OF(structs); i++) {
        types[i] = (VkStructureType)structs[i].type;
        const VkBaseInStructure *asked = chain_find(*chain, types[i]);
        for (uint32_t n = 0; asked && !structs[i].supported && n < structs[i].count; n++)
            if (((const VkBool32 *)(asked + 1))[n])
                return VK_ERROR_FEATURE_NOT_PRESENT;
    }
    *chain = chain_without(scratch, *chain, types, COUNT_OF(types));
    return scratch->failed ? VK_ERROR_OUT_OF_HOST_MEMORY : VK_SUCCESS;
}

/* This chain is ours to write, so each of those structs is unlinked while the renderer fills it. */
static void query_without(const struct physical_device *physical,
                          VkPhysicalDeviceFeatures2 *features, size_t first)
{
    if (first == COUNT_OF(structs)) {
        physical->instance->calls.GetPhysicalDeviceFeatures2(physical->handle, features);
        return;
    }
    VkBaseOutStructure *before = (VkBaseOutStructure *)features;
    while (before->pNext && (uint32_t)before->pNext->sType != structs[first].type)
        before = before->pNext;
    VkBaseOutStructure *feature = before->pNext;
    if (feature)
        before->pNext = feature->pNext;
    query_without(physical, features, first + 1);
    if (!feature)
        return;
    before->pNext = feature;
    for (uint32_t n = 0; n < structs[first].count; n++)
        ((VkBool32 *)(feature + 1))[n] = structs[first].supported;
}

void icd_GetPhysicalDeviceFeatures2(VkPhysicalDevice handle, VkPhysicalDeviceFeatures2 *features)
{
    query_without(physical_device_from(handle), features, 0);
}
