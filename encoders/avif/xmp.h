/* The XMP packet in which an AVIF carries our JSON. */
#ifndef HDRSINK_ENCODERS_AVIF_XMP_H
#define HDRSINK_ENCODERS_AVIF_XMP_H

#include "core/base/buffer.h"
#include "core/base/cursor.h"

/* Appends a packet. `json` is from core/base/json_out.h, and so needs no escaping. */
void xmp_wrap(const struct buffer *json, struct buffer *packet);
/* Appends the JSON of a packet, which another tool may have rewritten; nothing if it has none. */
void xmp_unwrap(struct cursor packet, struct buffer *json);

#endif
