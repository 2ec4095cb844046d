/* A device's private data on our own handles, which the renderer would cast and write through. */
#ifndef HDRSINK_WSI_DEVICE_PRIVATE_DATA_H
#define HDRSINK_WSI_DEVICE_PRIVATE_DATA_H

#include <pthread.h>

#include "wsi/base/allocator.h"

/* Safe on any thread. */
struct private_data {
    pthread_mutex_t mutex;
    struct private_value *values;
};

void private_data_init(struct private_data *data);
void private_data_finish(struct private_data *data, const struct allocator *allocator);
/* Forgets the values of one object, as its handle may come back for another. */
void private_data_forget(struct private_data *data, const struct allocator *allocator,
                         uint64_t object);
void private_data_forget_slot(struct private_data *data, const struct allocator *allocator,
                              VkPrivateDataSlot slot);
/* False without memory. */
bool private_data_set(struct private_data *data, const struct allocator *allocator,
                      VkPrivateDataSlot slot, uint64_t object, uint64_t number);
/* 0 where none was set. */
uint64_t private_data_get(struct private_data *data, VkPrivateDataSlot slot, uint64_t object);

#endif
