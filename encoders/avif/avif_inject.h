/* Adds HDR metadata to a finished AVIF: no libavif writes mdcv or the OBUs, and 0.11 lacks clli. */
#ifndef HDRSINK_ENCODERS_AVIF_AVIF_INJECT_H
#define HDRSINK_ENCODERS_AVIF_AVIF_INJECT_H

#include "core/frame/metadata.h"

/* Appends `file` to `out` with the mdcv and clli properties on its primary item, and the same
 * values as OBUs after that item's sequence header. A record that is all 0 is left out. `file` is a
 * still image without either property, and is spoilt by this. */
bool avif_inject(uint8_t *file, size_t size, const struct metadata *metadata, struct buffer *out,
                 struct error *error);

#endif
