/* The life of a device. */
#ifndef HDRSINK_ICD_DEVICE_H
#define HDRSINK_ICD_DEVICE_H

#include "wsi/device/device.h"

/* Frees our side of a device that the application never destroyed, and writes its frames. */
void icd_device_abandon(struct device *device);

#endif
