#include "wsi/device/frame_label.h"

#include <string.h>

#include "core/base/log.h"

void frame_label_init(struct frame_label *label)
{
    *label = (struct frame_label){.mutex = PTHREAD_MUTEX_INITIALIZER};
}

void frame_label_insert(struct frame_label *label, const char *text)
{
    static const char prefix[] = "hdrsink:";
    if (!text || strncmp(text, prefix, sizeof prefix - 1) != 0)
        return;
    const char *name = text + sizeof prefix - 1;
    pthread_mutex_lock(&label->mutex);
    if (label->is_set && strncmp(label->name, name, sizeof label->name - 1) != 0)
        log_warn_once("the name \"%s\" was replaced before a present took it", label->name);
    text_format(label->name, sizeof label->name, "%s", name);
    label->is_set = true;
    pthread_mutex_unlock(&label->mutex);
}

const char *frame_label_read(struct frame_label *label, char name[FRAME_NAME_SIZE])
{
    pthread_mutex_lock(&label->mutex);
    const bool is_set = label->is_set;
    memcpy(name, label->name, sizeof label->name);
    pthread_mutex_unlock(&label->mutex);
    return is_set ? name : NULL;
}

void frame_label_spend(struct frame_label *label, const char *name)
{
    pthread_mutex_lock(&label->mutex);
    if (strcmp(label->name, name) == 0)
        label->is_set = false;
    pthread_mutex_unlock(&label->mutex);
}
