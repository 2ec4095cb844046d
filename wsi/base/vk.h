/* The Vulkan headers as the driver sees them. */
#ifndef HDRSINK_WSI_BASE_VK_H
#define HDRSINK_WSI_BASE_VK_H

#include <stdbool.h>
#include <stdint.h>

#define VK_NO_PROTOTYPES
#include <vulkan/vulkan_core.h>

/* VK_HUAWEI_hdr_vivid is extension 591, newer than headers 1.3.239. */
#ifndef VK_HUAWEI_hdr_vivid
#define VK_HUAWEI_HDR_VIVID_EXTENSION_NAME "VK_HUAWEI_hdr_vivid"
#define VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_HDR_VIVID_FEATURES_HUAWEI ((VkStructureType)1000590000)
#define VK_STRUCTURE_TYPE_HDR_VIVID_DYNAMIC_METADATA_HUAWEI ((VkStructureType)1000590001)

typedef struct VkHdrVividDynamicMetadataHUAWEI {
    VkStructureType sType;
    const void *pNext;
    size_t dynamicMetadataSize;
    const void *pDynamicMetadata;
} VkHdrVividDynamicMetadataHUAWEI;
#endif

/* The command has a KHR and an EXT name, and our tables go by the stem. */
typedef PFN_vkGetPhysicalDeviceCalibrateableTimeDomainsEXT
    PFN_vkGetPhysicalDeviceCalibrateableTimeDomains;

/* A non-dispatchable handle is a pointer on 64-bit targets and an integer on others. */
#if VK_USE_64_BIT_PTR_DEFINES
#define HANDLE_BITS(handle) ((uint64_t)(uintptr_t)(handle))
#define HANDLE_OF(Type, object) ((Type)(void *)(object))
#else
#define HANDLE_BITS(handle) ((uint64_t)(handle))
#define HANDLE_OF(Type, object) ((Type)(uintptr_t)(object))
#endif

#endif
