/* Bits in deflate's order: the first one is the lowest of its byte. */
#ifndef HDRSINK_ENCODERS_PNG_BIT_WRITER_H
#define HDRSINK_ENCODERS_PNG_BIT_WRITER_H

#include <stdint.h>
#include <string.h>

/* The bits that a writer takes at once, beside seven pending ones. */
enum { BIT_WRITER_LIMIT = 56 };

struct bit_writer {
    uint8_t *at; /* eight bytes from here are overwritten */
    uint64_t pending;
    uint64_t count;
};

static inline void bit_writer_put(struct bit_writer *writer, uint64_t bits, uint64_t count)
{
    writer->pending |= bits << writer->count;
    writer->count += count;
    memcpy(writer->at, &writer->pending, sizeof writer->pending);
    writer->at += writer->count >> 3;
    writer->pending >>= writer->count & 56;
    writer->count &= 7;
}

/* The low `count` bits in the opposite order, for a count of at most 16. */
static inline uint32_t bits_reversed(uint32_t bits, uint32_t count)
{
    bits = (bits & 0x5555) << 1 | (bits >> 1 & 0x5555);
    bits = (bits & 0x3333) << 2 | (bits >> 2 & 0x3333);
    bits = (bits & 0x0F0F) << 4 | (bits >> 4 & 0x0F0F);
    return (uint32_t)__builtin_bswap16((uint16_t)bits) >> (16 - count);
}

#endif
