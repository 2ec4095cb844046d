/* Writes long stretches of literals with vector shuffles, which look up only sixteen entries. So
 * the rarer byte values share their lengths: the residues near 0 have codes of their own, as have
 * those near a multiple of 64, where a 10-bit sample's low byte falls. The others are tied in their
 * row of sixteen. */
#ifndef HDRSINK_ENCODERS_PNG_LITERALS_H
#define HDRSINK_ENCODERS_PNG_LITERALS_H

#include <stdbool.h>

#include "encoders/png/bit_writer.h"
#include "encoders/png/huffman.h"

enum {
    /* A shorter stretch is not worth a call. */
    LITERALS_STRETCH = 96,
    /* So many bytes after a writer's last one may be overwritten. */
    LITERALS_SLACK = 32,
};

/* Each entry is a length, or a rank: how many codes of that length would follow this one. A rank
 * fits a byte where a code does not. */
struct literal_tables {
    struct literal_table {
        uint8_t lengths[16], ranks[16];
    } rows, near_zero, near_quarter; /* the last two are XORed onto the first */
    bool is_short;                   /* sixteen codes nearly always fit a word */
};

/* The ties for huffman_make_tied. */
void literals_list_leaders(uint16_t leaders[HUFFMAN_SYMBOL_LIMIT]);
/* False if the tables cannot hold this code. */
bool literals_prepare(const struct huffman_code *code, const uint32_t *weights,
                      struct literal_tables *tables);
/* Writes all but the last few of `size` bytes, and returns how many. Needs cpu_has_avx2. */
size_t literals_put(struct bit_writer *writer, const struct literal_tables *tables,
                    const uint8_t *data, size_t size);

#endif
