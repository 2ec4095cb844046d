/* Huffman codes as deflate numbers them (RFC 1951, 3.2.2). */
#ifndef HDRSINK_ENCODERS_PNG_HUFFMAN_H
#define HDRSINK_ENCODERS_PNG_HUFFMAN_H

#include <stddef.h>
#include <stdint.h>

enum {
    HUFFMAN_SYMBOL_LIMIT = 286,
    /* Four codes fit a bit writer. */
    HUFFMAN_LONGEST = 14,
};

struct huffman_code {
    uint16_t bits[HUFFMAN_SYMBOL_LIMIT];   /* for a bit writer */
    uint8_t lengths[HUFFMAN_SYMBOL_LIMIT]; /* 0 for a symbol without a code */
};

/* A complete code for those of `count` symbols that have a weight, and for two at least. */
void huffman_make(const uint32_t *weights, size_t count, uint32_t longest,
                  struct huffman_code *code);
/* The same for HUFFMAN_SYMBOL_LIMIT symbols, of which two at least have a weight. Each gets the
 * length of its leader, unless no such code is found. A symbol's leader is itself, or the leader of
 * the symbol before; then both have a weight. */
void huffman_make_tied(const uint32_t *weights, const uint16_t *leaders, struct huffman_code *code);

#endif
