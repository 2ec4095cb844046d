/* Points in the colour space in which Delta E ITP is a distance. */
#ifndef HDRSINK_TOOLS_IMAGE_ITP_H
#define HDRSINK_TOOLS_IMAGE_ITP_H

#include <stddef.h>

/* I, Ct / 2 and Cp, each times 720, so that Delta E is the distance between two of them. */
struct itp {
    float i, t, p;
};

/* The same of many pixels, with an array for each of the three. */
struct itp_row {
    float *axes[3];
};

static inline struct itp_row itp_row_from(struct itp_row row, size_t x)
{
    return (struct itp_row){{row.axes[0] + x, row.axes[1] + x, row.axes[2] + x}};
}

static inline struct itp itp_row_at(struct itp_row row, size_t x)
{
    return (struct itp){row.axes[0][x], row.axes[1][x], row.axes[2][x]};
}

#endif
