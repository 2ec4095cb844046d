/* Memory that lasts for one command, for edited copies of the application's arguments. */
#ifndef HDRSINK_WSI_BASE_SCRATCH_H
#define HDRSINK_WSI_BASE_SCRATCH_H

#include "wsi/base/allocator.h"

/* Start with `{.allocator = ...}`. `failed` stays set once memory has run out. */
struct scratch {
    const struct allocator *allocator;
    union scratch_block *blocks;
    bool failed;
};

/* Zeroed; or a copy of `source` where that is not NULL. NULL on failure. */
void *scratch_new(struct scratch *scratch, const void *source, size_t size);
void scratch_finish(struct scratch *scratch);

#endif
