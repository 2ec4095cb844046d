/* The Vulkan commands that wsi/ implements, each as wsi_<name without vk>.
 *
 * OWN commands replace the renderer's; the later arguments are the extensions that bring them.
 * WRAPPED commands exist only where the renderer's do, and call them. */
#ifndef HDRSINK_WSI_BASE_COMMANDS_H
#define HDRSINK_WSI_BASE_COMMANDS_H

#include "wsi/base/vk.h"

#include <X11/Xlib.h>
#include <xcb/xcb.h>

struct wl_display;
struct wl_surface;

#include <vulkan/vulkan_wayland.h>
#include <vulkan/vulkan_xcb.h>
#include <vulkan/vulkan_xlib.h>

#define WSI_OWN_INSTANCE_COMMANDS(X)                                                               \
    X(CreateDisplayPlaneSurfaceKHR)                                                                \
    X(CreateHeadlessSurfaceEXT)                                                                    \
    X(CreateWaylandSurfaceKHR)                                                                     \
    X(CreateXcbSurfaceKHR)                                                                         \
    X(CreateXlibSurfaceKHR)                                                                        \
    X(DestroySurfaceKHR)

#define WSI_OWN_PHYSICAL_DEVICE_COMMANDS(X)                                                        \
    X(CreateDisplayModeKHR)                                                                        \
    X(GetDisplayModeProperties2KHR)                                                                \
    X(GetDisplayModePropertiesKHR)                                                                 \
    X(GetDisplayPlaneCapabilities2KHR)                                                             \
    X(GetDisplayPlaneCapabilitiesKHR)                                                              \
    X(GetDisplayPlaneSupportedDisplaysKHR)                                                         \
    X(GetPhysicalDeviceDisplayPlaneProperties2KHR)                                                 \
    X(GetPhysicalDeviceDisplayPlanePropertiesKHR)                                                  \
    X(GetPhysicalDeviceDisplayProperties2KHR)                                                      \
    X(GetPhysicalDeviceDisplayPropertiesKHR)                                                       \
    X(GetPhysicalDevicePresentRectanglesKHR)                                                       \
    X(GetPhysicalDeviceSurfaceCapabilities2KHR)                                                    \
    X(GetPhysicalDeviceSurfaceCapabilitiesKHR)                                                     \
    X(GetPhysicalDeviceSurfaceFormats2KHR)                                                         \
    X(GetPhysicalDeviceSurfaceFormatsKHR)                                                          \
    X(GetPhysicalDeviceSurfacePresentModesKHR)                                                     \
    X(GetPhysicalDeviceSurfaceSupportKHR)                                                          \
    X(GetPhysicalDeviceWaylandPresentationSupportKHR)                                              \
    X(GetPhysicalDeviceXcbPresentationSupportKHR)                                                  \
    X(GetPhysicalDeviceXlibPresentationSupportKHR)

#define WSI_OWN_DEVICE_COMMANDS(X)                                                                 \
    X(AcquireNextImage2KHR, "VK_KHR_swapchain")                                                    \
    X(AcquireNextImageKHR, "VK_KHR_swapchain")                                                     \
    X(CreateSwapchainKHR, "VK_KHR_swapchain")                                                      \
    X(DestroySwapchainKHR, "VK_KHR_swapchain")                                                     \
    X(GetDeviceGroupPresentCapabilitiesKHR, "VK_KHR_swapchain", "VK_KHR_device_group")             \
    X(GetDeviceGroupSurfacePresentModesKHR, "VK_KHR_swapchain", "VK_KHR_device_group")             \
    X(GetSwapchainImagesKHR, "VK_KHR_swapchain")                                                   \
    X(QueuePresentKHR, "VK_KHR_swapchain")                                                         \
    X(ReleaseSwapchainImagesEXT, "VK_EXT_swapchain_maintenance1")                                  \
    X(ReleaseSwapchainImagesKHR, "VK_KHR_swapchain_maintenance1")                                  \
    X(SetHdrMetadataEXT, "VK_EXT_hdr_metadata")                                                    \
    X(SetLocalDimmingAMD, "VK_AMD_display_native_hdr")                                             \
    X(WaitForPresent2KHR, "VK_KHR_present_wait2")                                                  \
    X(WaitForPresentKHR, "VK_KHR_present_wait")

#define WSI_WRAPPED_DEVICE_COMMANDS(X)                                                             \
    X(BindImageMemory2)                                                                            \
    X(CreateImage)                                                                                 \
    X(DebugMarkerSetObjectNameEXT)                                                                 \
    X(DebugMarkerSetObjectTagEXT)                                                                  \
    X(DestroyFence)                                                                                \
    X(DestroyPrivateDataSlot)                                                                      \
    X(DestroySemaphore)                                                                            \
    X(GetFenceFdKHR)                                                                               \
    X(GetFenceStatus)                                                                              \
    X(GetPrivateData)                                                                              \
    X(GetSemaphoreFdKHR)                                                                           \
    X(ImportFenceFdKHR)                                                                            \
    X(ImportSemaphoreFdKHR)                                                                        \
    X(QueueBindSparse)                                                                             \
    X(QueueInsertDebugUtilsLabelEXT)                                                               \
    X(QueueSubmit)                                                                                 \
    X(QueueSubmit2)                                                                                \
    X(ResetFences)                                                                                 \
    X(SetDebugUtilsObjectNameEXT)                                                                  \
    X(SetDebugUtilsObjectTagEXT)                                                                   \
    X(SetPrivateData)                                                                              \
    X(WaitForFences)

/* Declares a function with the type of a Vulkan command, so the compiler checks its definition. */
#define COMMAND_TYPE(name) __typeof__(*(PFN_vk##name)0)
#define WSI_DECLARE(name) COMMAND_TYPE(name) wsi_##name;
#define WSI_DECLARE_IN(name, ...) WSI_DECLARE(name)

WSI_OWN_INSTANCE_COMMANDS(WSI_DECLARE)
WSI_OWN_PHYSICAL_DEVICE_COMMANDS(WSI_DECLARE)
WSI_OWN_DEVICE_COMMANDS(WSI_DECLARE_IN)
WSI_WRAPPED_DEVICE_COMMANDS(WSI_DECLARE)

#endif
