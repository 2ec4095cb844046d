/* PNG's chunk framing. The driver writes it without libpng: bands are deflated and checksummed on
 * separate threads, and a libpng that the host has loaded could stand in for ours. */
#ifndef HDRSINK_ENCODERS_PNG_PNG_CHUNK_H
#define HDRSINK_ENCODERS_PNG_PNG_CHUNK_H

#include "encoders/png/deflate.h"

#define PNG_SIGNATURE "\x89PNG\r\n\x1a\n"
#define PNG_JSON_KEYWORD "hdrsink"

/* Returns the position to pass to png_chunk_end once the chunk's data has been appended. */
size_t png_chunk_begin(struct buffer *file, const char *type);
void png_chunk_end(struct buffer *file, size_t start);
void png_chunk_put(struct buffer *file, const char *type, const void *data, size_t size);

/* The signature and IHDR of an RGB image. */
void png_chunk_put_header(struct buffer *file, uint32_t width, uint32_t height, uint32_t depth);
/* Filtered rows as an IDAT chunk, by way of deflate_piece. */
void png_chunk_put_piece(struct buffer *file, bool is_first, const struct match_source *rows,
                         bool vector, uint8_t *work);
/* The IDAT chunk that follows the last piece. `checksum` is the Adler-32 of all rows. */
void png_chunk_end_pieces(struct buffer *file, uint32_t checksum);

#endif
