/* PNG's chunk framing. The driver writes it without libpng: bands are deflated and checksummed on
 * separate threads, and a libpng that the host has loaded could stand in for ours. */
#ifndef HDRSINK_ENCODERS_PNG_CHUNK_H
#define HDRSINK_ENCODERS_PNG_CHUNK_H

#include "core/buffer.h"

#define PNG_SIGNATURE "\x89PNG\r\n\x1a\n"
#define PNG_JSON_KEYWORD "hdrsink"

/* Returns the position to pass to png_chunk_end once the chunk's data has been appended. */
size_t png_chunk_begin(struct buffer *file, const char *type);
void png_chunk_end(struct buffer *file, size_t start);
void png_chunk_put(struct buffer *file, const char *type, const void *data, size_t size);

#endif
