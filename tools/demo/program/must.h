/* The demo's answer to a failed call. */
#ifndef HDRSINK_TOOLS_DEMO_PROGRAM_MUST_H
#define HDRSINK_TOOLS_DEMO_PROGRAM_MUST_H

#include <vulkan/vulkan.h>

/* Prints the call and ends the program if it failed. */
#define MUST(call) must_succeed(call, #call)
void must_succeed(VkResult result, const char *call);

#endif
