/* Our extensions, and how they are merged with the renderer's. */
#ifndef HDRSINK_ICD_EXTENSIONS_H
#define HDRSINK_ICD_EXTENSIONS_H

#include "icd/renderer.h"
#include "wsi/base/scratch.h"
#include "wsi/device/instance.h"

/* What the renderer offers for an instance or for a device. */
struct extension_list {
    bool of_device;
    bool wants_host_memory;        /* for extensions_forward */
    VkExtensionProperties *theirs; /* in scratch memory */
    uint32_t count;
};

VkResult extensions_of_instance(struct scratch *scratch, const struct renderer *renderer,
                                struct extension_list *list);
VkResult extensions_of_device(struct scratch *scratch, const struct physical_device *physical,
                              struct extension_list *list);
/* Lists ours, and those of the renderer's that have nothing to do with presenting. */
VkResult extensions_enumerate(const struct extension_list *list, uint32_t *count,
                              VkExtensionProperties *out);
/* Turns the names that the application enables into those that the renderer gets. */
VkResult extensions_forward(struct scratch *scratch, const struct extension_list *list,
                            uint32_t *count, const char *const **names);
/* A bit of its own for each device extension that brings commands of ours; 0 for any other name. */
uint32_t extensions_device_bit(const char *name);

#endif
