/* pNext chains. */
#ifndef HDRSINK_WSI_BASE_CHAIN_H
#define HDRSINK_WSI_BASE_CHAIN_H

#include "wsi/base/scratch.h"

/* The first struct of that type from `chain` on, or NULL. */
const void *chain_find(const void *chain, VkStructureType type);
void *chain_find_output(void *chain, VkStructureType type);

/* `chain` without the structs of these types. It is not written to, as it may be read-only: what
 * stands before a dropped struct is copied. Check `scratch->failed`. */
const void *chain_without(struct scratch *scratch, const void *chain, const VkStructureType *types,
                          size_t type_count);

#endif
