/* The feature structs of our extensions and of the hidden ones, which the renderer must not see. */
#ifndef HDRSINK_ICD_FEATURES_H
#define HDRSINK_ICD_FEATURES_H

#include "wsi/base/scratch.h"

/* Takes them out of a device's creation chain, and fails if one asks for a hidden feature. */
VkResult features_strip(struct scratch *scratch, const void **chain);

#endif
