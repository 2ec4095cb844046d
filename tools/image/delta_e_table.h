/* The inside of a delta_e_table, for the plain kernel and the vector ones. */
#ifndef HDRSINK_TOOLS_IMAGE_DELTA_E_TABLE_H
#define HDRSINK_TOOLS_IMAGE_DELTA_E_TABLE_H

#include <stdint.h>

#include "core/base/cpu.h"
#include "tools/image/image.h"
#include "tools/image/itp.h"

/* Light from 2^-58 to 2^14 nits picks a parabola by its float bits, 64 to an octave. Signals are
 * integers, 2^30 for 1: Cp multiplies their error by 3000, and a float near 1 has too few bits. */
enum {
    DELTA_E_FIRST_EXPONENT = -58,
    DELTA_E_FIRST_BITS = (127 + DELTA_E_FIRST_EXPONENT) << 23,
    DELTA_E_FRACTION_BITS = 17,
    DELTA_E_SEGMENT_COUNT = (14 - DELTA_E_FIRST_EXPONENT) << (23 - DELTA_E_FRACTION_BITS),
    DELTA_E_SIGNAL_ONE = 1 << 30,
};
/* From sums of signals, weighted in 4096ths, to Delta E. */
#define DELTA_E_SCALE (720.0F / 4096 / (float)DELTA_E_SIGNAL_ONE)

/* One 16-byte load. */
struct delta_e_segment {
    int32_t start;
    float slope, bend, unused;
};

struct delta_e_table;

/* Each does the first pixels of its function, with the same bits, and returns their number. Each
 * may be NULL. */
struct delta_e_kernels {
    size_t (*to_itp)(const struct delta_e_table *table, const float *nits, size_t count,
                     struct itp_row points);
    size_t (*of_points)(struct itp_row first, struct itp_row second, size_t count, float *delta_e);
    size_t (*of_samples)(const struct delta_e_table *table, struct image_curve curve,
                         const uint16_t *samples, size_t count, float flare, struct itp_row points);
};

struct delta_e_table {
    struct delta_e_segment segments[DELTA_E_SEGMENT_COUNT];
    uint32_t columns[3][DELTA_E_SEGMENT_COUNT]; /* the bits of their members, for shuffles */
    struct delta_e_kernels vector;
};

struct delta_e_kernels delta_e_vector_kernels(enum cpu_level level);

#endif
