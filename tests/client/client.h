#ifndef HDRSINK_TESTS_CLIENT_CLIENT_H
#define HDRSINK_TESTS_CLIENT_CLIENT_H

#include <stdio.h>
#include <stdlib.h>
#include <vulkan/vulkan.h>

#include "core/frame/frame.h"

enum { WINDOW_LIMIT = 4, IMAGE_LIMIT = 16, STATUS_CLIENT_FAILED = 99 };

#define FAIL(...)                                                                                  \
    (fprintf(stderr, "client: " __VA_ARGS__), fputc('\n', stderr), exit(STATUS_CLIENT_FAILED))

struct window {
    VkSurfaceKHR surface;
    VkSwapchainKHR swapchain;
    VkImage images[IMAGE_LIMIT];
    uint32_t held[IMAGE_LIMIT], held_count;
    VkExtent2D extent;
    const struct pixel_format_info *format;
    VkBuffer buffer; /* holds `pixels`, which each present copies to its image */
    VkDeviceMemory memory;
    uint8_t *pixels;
};

/* gpu.c */
extern struct gpu {
    bool validate, omits_color_spaces;
    VkResult (*create_surface)(VkSurfaceKHR *surface); /* NULL: a headless one */
    VkInstance instance;
    VkDebugUtilsMessengerEXT messenger;
    VkPhysicalDevice physical;
    VkDevice device;
    VkQueue queue;
    VkCommandPool pool;
    VkCommandBuffer commands;
    VkSemaphore acquired, drawn[IMAGE_LIMIT];
    VkFence fence;
    struct window windows[WINDOW_LIMIT], *window;
} gpu;

#define DEVICE_CALL(name) ((PFN_##name)vkGetDeviceProcAddr(gpu.device, #name))

/* Makes what is missing of the instance, the device and the current window's surface. */
void gpu_start(void);
void gpu_stop(void);
/* A 0x0 extent takes the surface's. `dimming` is 0, 1, or -1 to leave its struct out. */
VkResult gpu_swapchain(VkExtent2D extent, enum pixel_format format, VkColorSpaceKHR space,
                       int dimming);
/* Acquires an image, draws it and holds it. */
VkResult gpu_acquire(void);
/* `drawn` may be null. */
VkResult gpu_present_image(uint32_t index, VkSemaphore drawn);
/* Presents the image held longest, or else a new one. Sets `*call` to "acquire" or "present",
 * whichever gave the result. */
VkResult gpu_present(const char **call);
const char *gpu_result_name(VkResult result);

/* Each takes one statement, NULL-terminated, and returns false if its verb is not one of theirs. */
bool paint_statement(char **words);
bool host_statement(char **words);
bool wayland_statement(char **words);
bool x11_statement(char **words);

double number(const char *word);

#endif
