#include "wsi/device/private_data.h"

struct private_value {
    VkPrivateDataSlot slot;
    uint64_t object, value;
    struct private_value *next;
};

void private_data_init(struct private_data *data)
{
    *data = (struct private_data){.mutex = PTHREAD_MUTEX_INITIALIZER};
}

/* Drops the values in `slot`, and those of `object`. */
static void forget(struct private_data *data, const struct allocator *allocator,
                   VkPrivateDataSlot slot, uint64_t object)
{
    pthread_mutex_lock(&data->mutex);
    for (struct private_value **link = &data->values; *link;) {
        struct private_value *value = *link;
        if (value->slot == slot || value->object == object) {
            *link = value->next;
            allocator_free(allocator, value);
        } else {
            link = &value->next;
        }
    }
    pthread_mutex_unlock(&data->mutex);
}

void private_data_forget(struct private_data *data, const struct allocator *allocator,
                         uint64_t object)
{
    forget(data, allocator, VK_NULL_HANDLE, object);
}

void private_data_forget_slot(struct private_data *data, const struct allocator *allocator,
                              VkPrivateDataSlot slot)
{
    forget(data, allocator, slot, 0);
}

void private_data_finish(struct private_data *data, const struct allocator *allocator)
{
    while (data->values)
        private_data_forget(data, allocator, data->values->object);
    pthread_mutex_destroy(&data->mutex);
}

static struct private_value *find(const struct private_data *data, VkPrivateDataSlot slot,
                                  uint64_t object)
{
    struct private_value *value = data->values;
    while (value && (value->slot != slot || value->object != object))
        value = value->next;
    return value;
}

bool private_data_set(struct private_data *data, const struct allocator *allocator,
                      VkPrivateDataSlot slot, uint64_t object, uint64_t number)
{
    pthread_mutex_lock(&data->mutex);
    struct private_value *value = find(data, slot, object);
    if (value) {
        value->value = number;
    } else {
        value = allocator_new(allocator, sizeof *value, VK_SYSTEM_ALLOCATION_SCOPE_DEVICE);
        if (value) {
            *value = (struct private_value){slot, object, number, data->values};
            data->values = value;
        }
    }
    pthread_mutex_unlock(&data->mutex);
    return value != NULL;
}

uint64_t private_data_get(struct private_data *data, VkPrivateDataSlot slot, uint64_t object)
{
    pthread_mutex_lock(&data->mutex);
    const struct private_value *value = find(data, slot, object);
    const uint64_t number = value ? value->value : 0;
    pthread_mutex_unlock(&data->mutex);
    return number;
}
