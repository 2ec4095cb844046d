/* The inner loops of conversion to PQ. The plain C set is the reference; a vector set overrides
 * entries by CPU flag and gives the same bytes and tallies, bit for bit. */
#ifndef HDRSINK_CORE_COLOR_KERNELS_H
#define HDRSINK_CORE_COLOR_KERNELS_H

#include "core/color/color.h"
#include "core/color/measure.h"
#include "core/color/pixel_format.h"

/* Light from 2^-44 to 1 indexes the PQ table by its float bits: 128 straight segments an octave.
 * An entry holds the segment's first code above its rise, both in 32nds of a 16-bit code. */
enum {
    PQ_TABLE_OCTAVES = 44,
    PQ_TABLE_SIZE = PQ_TABLE_OCTAVES * 128 + 1,
    PQ_TABLE_FIRST_BITS = (127 - PQ_TABLE_OCTAVES) << 23,
    PQ_TABLE_RISE_BITS = 11,
    PQ_TABLE_FRACTION_BITS = 5,
};
#define PQ_TABLE_FIRST_LIGHT 0x1p-44F

/* Floats are precise enough while no channel is this many times the size of the brightest visible
 * one. Other pixels, those that are not finite among them, go to kernel_exact_pixel. */
#define KERNEL_FLOAT_RANGE 8.0F
/* A channel counts as clipped once it is outside 0..1 by this part of the brightest one. */
#define KERNEL_CLIP_TOLERANCE 0x1p-20F

/* All that a kernel needs to know of one source. Light is relative to 10000 nits. */
struct kernel_plan {
    const struct pixel_format_info *format;
    enum transfer transfer;
    struct color_matrix exact_matrix; /* relative linear source to BT.2020 light */
    float matrix[3][3];
    const uint32_t *pq_table;
    const float *curve;     /* a channel's code to relative linear light; not for PQ */
    const uint32_t *levels; /* a channel's code to its level; only for PQ */
};

/* Turns `count` pixels into big-endian 16-bit PQ RGB and adds them to `tally`. Neither pointer
 * needs alignment or padding. */
typedef void kernel_row(const struct kernel_plan *plan, const uint8_t *pixels, size_t count,
                        uint8_t *out, struct tally *tally);

struct kernels {
    kernel_row *pq_10_bit;
    kernel_row *pq_16_bit; /* not floats */
    kernel_row *pq_any;
    kernel_row *curve_32_bit; /* four-byte pixels, not HLG */
    kernel_row *linear_half;
    kernel_row *curve_any;
    kernel_row *bounded_half; /* for signals that end at 0 and 1 */
};

/* The plain set. */
void kernels_init_plain(struct kernels *kernels);

/* For the vector sets. */
kernel_row kernel_pq_any, kernel_curve_any;
void kernel_exact_pixel(const struct kernel_plan *plan, const uint8_t *pixel, uint8_t *out,
                        struct tally *tally);

/* Asks for pixels a row or more ahead, since a row is searched for repeats before it is converted.
 * They need not exist. */
static inline void kernel_prefetch(const uint8_t *pixels)
{
    __builtin_prefetch((const void *)((uintptr_t)pixels + 32768), 0, 0);
}

/* The red, green and blue codes of a pixel. */
static inline void kernel_unpack(const struct pixel_format_info *format, const uint8_t *pixel,
                                 uint32_t codes[3])
{
    uint64_t word = 0;
    if (format->size == 4)
        __builtin_memcpy(&word, pixel, 4);
    else
        __builtin_memcpy(&word, pixel, 8);
    for (size_t c = 0; c < 3; c++)
        codes[c] = (uint32_t)(word >> format->shifts[c]) & ((1U << format->bits) - 1);
}

/* An integer code as the nearest 16-bit one. */
static inline uint32_t kernel_widen(uint32_t code, uint32_t bits)
{
    if (bits == 10)
        return (code * 65535 + 511) / 1023;
    return bits == 8 ? code * 257 : code;
}

#endif
