/* Deflate (RFC 1951) in pieces that can be made apart and joined. */
#ifndef HDRSINK_ENCODERS_PNG_DEFLATE_H
#define HDRSINK_ENCODERS_PNG_DEFLATE_H

#include "core/base/buffer.h"
#include "core/base/cpu.h"
#include "encoders/png/matches.h"

/* The bytes of aligned working memory that deflate_piece needs. */
size_t deflate_work_size(void);
/* Appends blocks that are not final and that end on a byte boundary. They depend on `source`
 * alone: not on `work`, the CPU, or the `level` of its instructions that may be used. */
void deflate_piece(const struct match_source *source, enum cpu_level level, uint8_t *work,
                   struct buffer *out);
/* Appends a whole zlib stream, slowly and tightly. */
void deflate_whole(const uint8_t *data, size_t size, struct buffer *out);
/* Appends what a zlib stream holds. False if it is damaged or holds more than `limit` bytes. */
bool deflate_expand(const uint8_t *data, size_t size, size_t limit, struct buffer *out);

uint32_t deflate_adler32(const uint8_t *data, size_t size);
/* The Adler-32 of two pieces joined, from that of each. */
uint32_t deflate_adler32_join(uint32_t first, uint32_t second, size_t second_size);

#endif
