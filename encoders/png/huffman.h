/* Deflate with no search for matches: a Huffman code for the bytes, and runs of one byte. Filtered
 * rows of a dense picture have few matches worth finding. */
#ifndef HDRSINK_ENCODERS_PNG_HUFFMAN_H
#define HDRSINK_ENCODERS_PNG_HUFFMAN_H

#include "core/base/buffer.h"

enum { HUFFMAN_WORK_SIZE = 4 << 16 };

/* Appends blocks that are not final and that end on a byte boundary. `work` is aligned. */
void huffman_deflate(const uint8_t *data, size_t size, uint8_t *work, struct buffer *out);

#endif
