#include "icd/features.h"

#include "icd/commands.h"
#include "wsi/chain.h"

/* Each holds one feature, which we have. */
static const VkStructureType ours[] = {
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_HDR_VIVID_FEATURES_HUAWEI,
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR,
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR,
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT,
};

const void *features_strip(struct scratch *scratch, const void *chain)
{
    return chain_without(scratch, chain, ours, COUNT_OF(ours));
}

/* This chain is ours to write, so each of our structs is unlinked while the renderer fills it. */
static void query_without(const struct physical_device *physical,
                          VkPhysicalDeviceFeatures2 *features, size_t first_type)
{
    if (first_type == COUNT_OF(ours)) {
        physical->instance->calls.GetPhysicalDeviceFeatures2(physical->handle, features);
        return;
    }
    VkBaseOutStructure *before = (VkBaseOutStructure *)features;
    while (before->pNext && before->pNext->sType != ours[first_type])
        before = before->pNext;
    VkBaseOutStructure *feature = before->pNext;
    if (feature)
        before->pNext = feature->pNext;
    query_without(physical, features, first_type + 1);
    if (feature) {
        before->pNext = feature;
        *(VkBool32 *)(feature + 1) = VK_TRUE;
    }
}

void icd_GetPhysicalDeviceFeatures2(VkPhysicalDevice handle, VkPhysicalDeviceFeatures2 *features)
{
    query_without(physical_device_from(handle), features, 0);
}
