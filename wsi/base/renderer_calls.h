/* All that the driver asks of the renderer. icd/ fills these tables. A command beyond Vulkan 1.0
 * is NULL unless the application's version or extensions give it. */
#ifndef HDRSINK_WSI_BASE_RENDERER_CALLS_H
#define HDRSINK_WSI_BASE_RENDERER_CALLS_H

#include "wsi/base/vk.h"

#define RENDERER_INSTANCE_CALLS(X)                                                                 \
    X(CreateDevice)                                                                                \
    X(DestroyInstance)                                                                             \
    X(EnumerateDeviceExtensionProperties)                                                          \
    X(EnumeratePhysicalDevices)                                                                    \
    X(GetDeviceProcAddr)                                                                           \
    X(GetPhysicalDeviceCalibrateableTimeDomains)                                                   \
    X(GetPhysicalDeviceFeatures2)                                                                  \
    X(GetPhysicalDeviceFormatProperties)                                                           \
    X(GetPhysicalDeviceMemoryProperties)                                                           \
    X(GetPhysicalDeviceProperties)                                                                 \
    X(GetPhysicalDeviceProperties2)                                                                \
    X(GetPhysicalDeviceQueueFamilyProperties)

#define RENDERER_DEVICE_CALLS(X)                                                                   \
    X(AllocateCommandBuffers)                                                                      \
    X(AllocateMemory)                                                                              \
    X(BeginCommandBuffer)                                                                          \
    X(BindBufferMemory)                                                                            \
    X(BindImageMemory)                                                                             \
    X(BindImageMemory2)                                                                            \
    X(CmdCopyImageToBuffer)                                                                        \
    X(CmdPipelineBarrier)                                                                          \
    X(CreateBuffer)                                                                                \
    X(CreateCommandPool)                                                                           \
    X(CreateFence)                                                                                 \
    X(CreateImage)                                                                                 \
    X(CreatePipelineCache)                                                                         \
    X(DebugMarkerSetObjectNameEXT)                                                                 \
    X(DebugMarkerSetObjectTagEXT)                                                                  \
    X(DestroyBuffer)                                                                               \
    X(DestroyCommandPool)                                                                          \
    X(DestroyDevice)                                                                               \
    X(DestroyFence)                                                                                \
    X(DestroyImage)                                                                                \
    X(DestroyPrivateDataSlot)                                                                      \
    X(DestroySemaphore)                                                                            \
    X(DeviceWaitIdle)                                                                              \
    X(EndCommandBuffer)                                                                            \
    X(FreeMemory)                                                                                  \
    X(GetBufferMemoryRequirements)                                                                 \
    X(GetDeviceQueue)                                                                              \
    X(GetDeviceQueue2)                                                                             \
    X(GetFenceFdKHR)                                                                               \
    X(GetFenceStatus)                                                                              \
    X(GetImageMemoryRequirements)                                                                  \
    X(GetMemoryHostPointerPropertiesEXT)                                                           \
    X(GetPipelineCacheData)                                                                        \
    X(GetPrivateData)                                                                              \
    X(GetSemaphoreFdKHR)                                                                           \
    X(ImportFenceFdKHR)                                                                            \
    X(ImportSemaphoreFdKHR)                                                                        \
    X(InvalidateMappedMemoryRanges)                                                                \
    X(MapMemory)                                                                                   \
    X(QueueBindSparse)                                                                             \
    X(QueueInsertDebugUtilsLabelEXT)                                                               \
    X(QueueSubmit)                                                                                 \
    X(QueueSubmit2)                                                                                \
    X(ResetFences)                                                                                 \
    X(SetDebugUtilsObjectNameEXT)                                                                  \
    X(SetDebugUtilsObjectTagEXT)                                                                   \
    X(SetPrivateData)                                                                              \
    X(WaitForFences)

#define RENDERER_CALL_MEMBER(name) PFN_vk##name name;

struct instance_calls {
    RENDERER_INSTANCE_CALLS(RENDERER_CALL_MEMBER)
};

struct device_calls {
    RENDERER_DEVICE_CALLS(RENDERER_CALL_MEMBER)
};

#endif
