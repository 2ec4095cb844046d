/* The one export of the AVIF module. The driver finds it through encoder_load, and must not name
 * it, or it would come to need libavif. */
#ifndef HDRSINK_ENCODERS_AVIF_AVIF_ENCODER_H
#define HDRSINK_ENCODERS_AVIF_AVIF_ENCODER_H

#include "encoders/base/encoder.h"

/* The AVIF writer is a module, since libavif brings some 25 libraries into the process. */
#define AVIF_ENCODER_SYMBOL "hdrsink_avif_encoder"

extern __attribute__((visibility("default"))) const struct encoder hdrsink_avif_encoder;

#endif
