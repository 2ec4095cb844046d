/* Vulkan's two-call enumeration: a count without an array, else as many as fit. */
#ifndef HDRSINK_WSI_BASE_OUT_ARRAY_H
#define HDRSINK_WSI_BASE_OUT_ARRAY_H

#include <stddef.h>
#include <string.h>

#include "wsi/base/vk.h"

/* Start with OUT_ARRAY or OUT_ARRAY_OF_MEMBER, put each element, then finish. */
struct out_array {
    uint32_t *count;
    void *elements;
    size_t stride, offset, size;
    uint32_t total;
};

#define OUT_ARRAY(count, elements)                                                                 \
    ((struct out_array){count, elements, sizeof *(elements), 0, sizeof *(elements), 0})
/* For the "2" queries, whose elements wrap the older struct behind an sType and a pNext. */
#define OUT_ARRAY_OF_MEMBER(count, elements, Type, member)                                         \
    ((struct out_array){count, elements, sizeof(Type), offsetof(Type, member),                     \
                        sizeof((elements)->member), 0})

static inline void out_array_put(struct out_array *array, const void *element)
{
    if (array->elements && array->total < *array->count)
        memcpy((char *)array->elements + array->total * array->stride + array->offset, element,
               array->size);
    array->total++;
}

static inline VkResult out_array_finish(const struct out_array *array)
{
    if (array->elements && array->total > *array->count)
        return VK_INCOMPLETE;
    *array->count = array->total;
    return VK_SUCCESS;
}

#endif
