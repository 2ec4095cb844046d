/* The feature structs of our extensions, which the renderer must not see. */
#ifndef HDRSINK_ICD_FEATURES_H
#define HDRSINK_ICD_FEATURES_H

#include "wsi/scratch.h"

/* A device's creation chain without them; check `scratch->failed`. */
const void *features_strip(struct scratch *scratch, const void *chain);

#endif
