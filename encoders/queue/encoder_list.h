/* The writer of each file format. */
#ifndef HDRSINK_ENCODERS_QUEUE_ENCODER_LIST_H
#define HDRSINK_ENCODERS_QUEUE_ENCODER_LIST_H

#include "encoders/base/encoder.h"

/* The encoder of a format. `*module` is NULL or a handle to dlclose after its last use. */
const struct encoder *encoder_load(enum file_format format, void **module, struct error *error);

#endif
