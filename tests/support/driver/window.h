/* A surface of the test application's, with a swapchain. */
#ifndef HDRSINK_TESTS_SUPPORT_DRIVER_WINDOW_H
#define HDRSINK_TESTS_SUPPORT_DRIVER_WINDOW_H

#include "tests/support/driver/app.h"

struct window {
    struct app *app;
    VkSwapchainCreateInfoKHR info; /* edit it before window_create_swapchain */
    VkSwapchainKHR swapchain;
    VkImage images[8];
    uint32_t image_count;
};

/* An acquired image, and the semaphore that its drawing signals. */
struct drawn {
    uint32_t index;
    VkSemaphore done;
};

/* Takes over `surface`, or makes a headless one if that is null. There is no swapchain yet; `info`
 * asks for three HDR10 images of 64x48. */
struct window window_prepare(struct app *app, VkSurfaceKHR surface);
/* Retires `swapchain` if there is one, and leaves its destruction to the caller. */
VkResult window_create_swapchain(struct window *window);
/* A headless surface with the usual swapchain. Starts the application unless it is started. */
struct window window_open(struct app *app);
/* Makes a swapchain that retires the present one, and destroys that. */
void window_recreate(struct window *window);
void window_destroy_swapchain(struct window *window);
/* Once it is closed, its journal is complete. */
void window_close(struct window *window);

VkSurfaceCapabilitiesKHR window_capabilities(const struct window *window);
/* Asks with `in` and `out` chained to the two structs. */
VkSurfaceCapabilitiesKHR window_query(const struct window *window, const void *in, void *out);

VkResult window_acquire(const struct window *window, uint64_t timeout, VkSemaphore semaphore,
                        VkFence fence, uint32_t *index);
/* The result of an acquire whose image is of no interest. */
VkResult window_try_acquire(const struct window *window);
/* Acquires an image and submits its clearing to `code`, as app_record_clear does. */
struct drawn window_draw(const struct window *window, uint32_t code);
/* `chain` extends VkPresentInfoKHR. */
VkResult window_present(const struct window *window, struct drawn drawn, const void *chain);
/* Draws and presents, with success. */
void window_show(const struct window *window, uint32_t code);

#endif
