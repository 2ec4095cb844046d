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
    LITERALS_SLACK = 64,
};

/* Each entry is a length, or a rank: how many codes of that length would follow this one. A rank
 * fits a byte where a code does not. */
struct literal_tables {
    struct literal_table {
        uint8_t lengths[16], ranks[16];
    } rows, near_zero, near_quarter;  /* the last two are XORed onto the first */
    bool is_short;                    /* sixteen codes nearly always fit a word */
    uint8_t lengths[256], ranks[256]; /* the same in full, for wider shuffles */
    const struct huffman_code *code;
};

/* The ties for huffman_make_tied. */
void literals_list_leaders(uint16_t leaders[HUFFMAN_SYMBOL_LIMIT]);
/* False if the tables cannot hold this code, which has to outlive them. */
bool literals_prepare(const struct huffman_code *code, const uint32_t *weights,
                      struct literal_tables *tables);

/* Writes all but the last few of `size` bytes, and returns how many. */
typedef size_t literals_writer(struct bit_writer *writer, const struct literal_tables *tables,
                               const uint8_t *data, size_t size);
/* Each needs its level of CPU. */
literals_writer literals_put_avx2, literals_put_avx512;

static inline void literals_put_plain(struct bit_writer *writer, const struct huffman_code *code,
                                      const uint8_t *data, size_t size)
{
    size_t at = 0;
    for (; at + 4 <= size; at += 4) {
        uint64_t bits = 0;
        uint64_t count = 0;
        for (size_t i = 0; i < 4; i++) {
            bits |= (uint64_t)code->bits[data[at + i]] << count;
            count += code->lengths[data[at + i]];
        }
        bit_writer_put(writer, bits, count);
    }
    for (; at < size; at++)
        bit_writer_put(writer, code->bits[data[at]], code->lengths[data[at]]);
}

#endif
