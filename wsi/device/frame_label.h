/* The name that a queue label such as "hdrsink:menu" gives to a device's next present. */
#ifndef HDRSINK_WSI_DEVICE_FRAME_LABEL_H
#define HDRSINK_WSI_DEVICE_FRAME_LABEL_H

#include <pthread.h>

#include "encoders/journal/capture_names.h"

struct frame_label {
    pthread_mutex_t mutex;
    bool is_set;
    char name[FRAME_NAME_SIZE];
};

void frame_label_init(struct frame_label *label);
/* Ignores a `text` that is not meant for us. */
void frame_label_insert(struct frame_label *label, const char *text);
/* Returns `name`, filled, or NULL if none is set. */
const char *frame_label_read(struct frame_label *label, char name[FRAME_NAME_SIZE]);
/* `name` has gone with a present. One that was inserted meanwhile stays. */
void frame_label_spend(struct frame_label *label, const char *name);

#endif
