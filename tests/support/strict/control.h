/* What tests know of the strict renderer. */
#ifndef HDRSINK_TESTS_SUPPORT_STRICT_CONTROL_H
#define HDRSINK_TESTS_SUPPORT_STRICT_CONTROL_H

#include <vulkan/vulkan_core.h>

enum strict_family { FAMILY_GRAPHICS, FAMILY_TRANSFER, FAMILY_SPARSE, FAMILY_COUNT };

/* While this variable is set, there is no device. Its value is the enumeration's VkResult. */
#define STRICT_NO_DEVICE "HDRSINKTEST_NO_DEVICE"

/* Device commands. This one lets `passing` submits through, and fails the next with `result`. */
typedef void (*PFN_vkStrictFailSubmit)(uint32_t passing, VkResult result);
/* While it is lost, submits and the waits for fences say so. */
typedef void (*PFN_vkStrictLoseDevice)(VkBool32 lost);
/* While `gate` is not null, each submit that waits on a semaphore calls it first, and may be held
 * up there as lavapipe's is. */
typedef void (*PFN_vkStrictGateSubmits)(void (*gate)(void));

#endif
