/* The writer of each file format. */
#ifndef HDRSINK_ENCODERS_QUEUE_ENCODER_LIST_H
#define HDRSINK_ENCODERS_QUEUE_ENCODER_LIST_H

#include "encoders/base/encoder.h"

/* For a format other than AVIF. */
const struct encoder *encoder_built_in(enum file_format format);
/* The encoder of a format. `*module` is NULL or a handle to dlclose after its last use. */
const struct encoder *encoder_load(enum file_format format, void **module, struct error *error);
/* The same of AVIF, for a program that knows where the module is. */
const struct encoder *encoder_load_avif(const char *path, void **module, struct error *error);

#endif
