/* The Vulkan headers as the driver sees them: with what it needs of later ones than 1.3.239. */
#ifndef HDRSINK_WSI_BASE_VK_H
#define HDRSINK_WSI_BASE_VK_H

#include <stdbool.h>
#include <stdint.h>

#define VK_NO_PROTOTYPES
#include <vulkan/vulkan_core.h>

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

#ifndef VK_KHR_extended_flags
#define VK_STRUCTURE_TYPE_IMAGE_USAGE_FLAGS_2_CREATE_INFO_KHR ((VkStructureType)1000668002)

typedef struct VkImageUsageFlags2CreateInfoKHR {
    VkStructureType sType;
    void *pNext;
    VkFlags64 usage;
} VkImageUsageFlags2CreateInfoKHR;
#endif

#ifndef VK_KHR_present_id2
#define VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_PRESENT_ID_2_KHR ((VkStructureType)1000479000)
#define VK_STRUCTURE_TYPE_PRESENT_ID_2_KHR ((VkStructureType)1000479001)
#define VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_2_FEATURES_KHR ((VkStructureType)1000479002)

typedef struct VkSurfaceCapabilitiesPresentId2KHR {
    VkStructureType sType;
    void *pNext;
    VkBool32 presentId2Supported;
} VkSurfaceCapabilitiesPresentId2KHR;

typedef VkPresentIdKHR VkPresentId2KHR;
#endif

#ifndef VK_KHR_present_mode_fifo_latest_ready
#define VK_PRESENT_MODE_FIFO_LATEST_READY_KHR ((VkPresentModeKHR)1000361000)
#define VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_MODE_FIFO_LATEST_READY_FEATURES_KHR              \
    ((VkStructureType)1000361000)
#endif

#ifndef VK_KHR_present_wait2
#define VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_PRESENT_WAIT_2_KHR ((VkStructureType)1000480000)
#define VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_2_FEATURES_KHR ((VkStructureType)1000480001)

typedef struct VkSurfaceCapabilitiesPresentWait2KHR {
    VkStructureType sType;
    void *pNext;
    VkBool32 presentWait2Supported;
} VkSurfaceCapabilitiesPresentWait2KHR;

typedef struct VkPresentWait2InfoKHR {
    VkStructureType sType;
    const void *pNext;
    uint64_t presentId;
    uint64_t timeout;
} VkPresentWait2InfoKHR;

typedef VkResult (*PFN_vkWaitForPresent2KHR)(VkDevice device, VkSwapchainKHR swapchain,
                                             const VkPresentWait2InfoKHR *info);
#endif

/* The KHR maintenance extensions keep the structs and the values of the EXT ones. */
#ifndef VK_KHR_swapchain_maintenance1
typedef PFN_vkReleaseSwapchainImagesEXT PFN_vkReleaseSwapchainImagesKHR;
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
