/* Colour maths in double precision: primaries, matrices and transfer functions. */
#ifndef HDRSINK_CORE_COLOR_COLOR_H
#define HDRSINK_CORE_COLOR_COLOR_H

#include <stdbool.h>

#define COLOR_PQ_PEAK_NITS 10000.0
/* The reference white of ITU-R BT.2408. */
#define COLOR_SDR_WHITE_NITS 203.0

/* CIE 1931 x and y. */
struct chromaticity {
    float x, y;
};

struct primaries {
    struct chromaticity red, green, blue, white;
};

extern const struct primaries color_bt709, color_p3, color_bt2020, color_adobe_rgb, color_dci_p3;
/* Channels that are X, Y and Z themselves. */
extern const struct primaries color_xyz;

bool color_primaries_equal(const struct primaries *a, const struct primaries *b);
/* "BT.709", "P3", "BT.2020" and so on for primaries within 0.002 of those; else NULL. */
const char *color_primaries_name(const struct primaries *primaries);
/* Whether red has the largest x and green the largest y, as in every RGB colour space. */
bool color_primaries_in_order(const struct primaries *primaries);
/* Whether white lies strictly inside the triangle of the other three. */
bool color_primaries_surround_white(const struct primaries *primaries);

struct color_matrix {
    double at[3][3];
};

/* Linear light from one set of primaries to another, with no white adaptation. False if either
 * set spans no triangle. */
bool color_matrix_between(const struct primaries *from, const struct primaries *to,
                          struct color_matrix *matrix);
/* Terms with a zero coefficient are left out, so a NaN stays in the channels that it feeds. */
void color_matrix_apply(const struct color_matrix *matrix, const double in[3], double out[3]);

enum transfer {
    TRANSFER_LINEAR,
    TRANSFER_SRGB,
    TRANSFER_GAMMA_22,
    TRANSFER_GAMMA_24,
    TRANSFER_GAMMA_26,
    TRANSFER_GAMMA_28,
    TRANSFER_ADOBE_RGB,
    TRANSFER_PQ,
    TRANSFER_HLG,
};
#define TRANSFER_COUNT (TRANSFER_HLG + 1)

/* A signal to relative linear light, where 1 gives 1. Curves run on above 1 and are mirrored
 * about 0, but for PQ, which clamps. HLG gives scene light: multiply by color_hlg_gain. */
double color_to_linear(enum transfer transfer, double signal);
/* The factor of BT.2100's OOTF at system gamma 1.2, for BT.2020 scene light. */
double color_hlg_gain(const double scene[3]);
/* Light from 0 to 1 (10000 nits) to its PQ signal. */
double color_pq_encode(double light);

#endif
