/* A deflate block with codes of its own (RFC 1951, 3.2.7). */
#ifndef HDRSINK_ENCODERS_PNG_DEFLATE_BLOCK_H
#define HDRSINK_ENCODERS_PNG_DEFLATE_BLOCK_H

#include "core/base/cpu.h"
#include "encoders/png/bit_writer.h"
#include "encoders/png/matches.h"

/* The room that a writer needs for the block of `size` bytes. */
size_t deflate_block_room(size_t size);
/* Writes a block that is not final, for the matches that start at `data`. The bits are the same
 * at each level. */
void deflate_block_put(struct bit_writer *writer, const uint8_t *data, const struct match *matches,
                       size_t count, enum cpu_level level);

#endif
