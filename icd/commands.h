/* The Vulkan commands that icd/ implements, each as icd_<name without vk>. OWN and WRAPPED are as
 * in wsi/base/commands.h. */
#ifndef HDRSINK_ICD_COMMANDS_H
#define HDRSINK_ICD_COMMANDS_H

#include "wsi/base/commands.h"
#include "wsi/device/instance.h"

#define ICD_GLOBAL_COMMANDS(X)                                                                     \
    X(CreateInstance)                                                                              \
    X(EnumerateInstanceExtensionProperties)                                                        \
    X(EnumerateInstanceVersion)                                                                    \
    X(GetInstanceProcAddr)

#define ICD_WRAPPED_INSTANCE_COMMANDS(X)                                                           \
    X(DestroyInstance)                                                                             \
    X(EnumeratePhysicalDeviceGroups)                                                               \
    X(EnumeratePhysicalDevices)

#define ICD_WRAPPED_PHYSICAL_DEVICE_COMMANDS(X)                                                    \
    X(CreateDevice)                                                                                \
    X(EnumerateDeviceExtensionProperties)                                                          \
    X(GetPhysicalDeviceCalibrateableTimeDomains)                                                   \
    X(GetPhysicalDeviceFeatures2)                                                                  \
    X(GetPhysicalDeviceProperties)                                                                 \
    X(GetPhysicalDeviceProperties2)

#define ICD_WRAPPED_DEVICE_COMMANDS(X)                                                             \
    X(CreatePipelineCache)                                                                         \
    X(DestroyDevice)                                                                               \
    X(GetDeviceProcAddr)                                                                           \
    X(GetPipelineCacheData)

#define ICD_DECLARE(name) COMMAND_TYPE(name) icd_##name;

ICD_GLOBAL_COMMANDS(ICD_DECLARE)
ICD_WRAPPED_INSTANCE_COMMANDS(ICD_DECLARE)
ICD_WRAPPED_PHYSICAL_DEVICE_COMMANDS(ICD_DECLARE)
ICD_WRAPPED_DEVICE_COMMANDS(ICD_DECLARE)

#endif
