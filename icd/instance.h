/* An instance, with the renderer that it has loaded. */
#ifndef HDRSINK_ICD_INSTANCE_H
#define HDRSINK_ICD_INSTANCE_H

#include "icd/renderer.h"
#include "wsi/device/instance.h"

/* What the registry finds for a VkInstance. */
struct icd_instance {
    struct instance base;
    struct renderer renderer;
};

#endif
