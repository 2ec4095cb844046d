/* The PNG writer. */
#ifndef HDRSINK_ENCODERS_PNG_PNG_ENCODER_H
#define HDRSINK_ENCODERS_PNG_PNG_ENCODER_H

#include "encoders/base/encoder.h"

extern const struct encoder png_encoder;

#endif
