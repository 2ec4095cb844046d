#include "core/color/color.h"

#include <math.h>
#include <stddef.h>

#include "core/base/text.h"

/* SMPTE ST 2084. */
#define PQ_M1 (2610.0 / 16384)
#define PQ_M2 (2523.0 / 4096 * 128)
#define PQ_C1 (3424.0 / 4096)
#define PQ_C2 (2413.0 / 4096 * 32)
#define PQ_C3 (2392.0 / 4096 * 32)

const struct primaries color_bt709 = {
    {0.640F, 0.330F}, {0.300F, 0.600F}, {0.150F, 0.060F}, {0.3127F, 0.3290F}};
const struct primaries color_p3 = {
    {0.680F, 0.320F}, {0.265F, 0.690F}, {0.150F, 0.060F}, {0.3127F, 0.3290F}};
const struct primaries color_bt2020 = {
    {0.708F, 0.292F}, {0.170F, 0.797F}, {0.131F, 0.046F}, {0.3127F, 0.3290F}};
const struct primaries color_adobe_rgb = {
    {0.640F, 0.330F}, {0.210F, 0.710F}, {0.150F, 0.060F}, {0.3127F, 0.3290F}};
const struct primaries color_dci_p3 = {
    {0.680F, 0.320F}, {0.265F, 0.690F}, {0.150F, 0.060F}, {0.314F, 0.351F}};
const struct primaries color_xyz = {{1, 0}, {0, 1}, {0, 0}, {1.0F / 3, 1.0F / 3}};

static bool is_near(struct chromaticity a, struct chromaticity b)
{
    return fabsf(a.x - b.x) <= 0.002F && fabsf(a.y - b.y) <= 0.002F;
}

const char *color_primaries_name(const struct primaries *primaries)
{
    static const struct {
        const char *name;
        const struct primaries *primaries;
    } known[] = {
        {"BT.709", &color_bt709},        {"P3", &color_p3},         {"BT.2020", &color_bt2020},
        {"Adobe RGB", &color_adobe_rgb}, {"DCI-P3", &color_dci_p3}, {"XYZ", &color_xyz},
    };
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        const struct primaries *other = known[i].primaries;
        if (is_near(primaries->red, other->red) && is_near(primaries->green, other->green) &&
            is_near(primaries->blue, other->blue) && is_near(primaries->white, other->white))
            return known[i].name;
    }
    return NULL;
}

static bool point_equal(struct chromaticity a, struct chromaticity b)
{
    return a.x == b.x && a.y == b.y;
}

bool color_primaries_equal(const struct primaries *a, const struct primaries *b)
{
    return point_equal(a->red, b->red) && point_equal(a->green, b->green) &&
           point_equal(a->blue, b->blue) && point_equal(a->white, b->white);
}

bool color_primaries_in_order(const struct primaries *primaries)
{
    return primaries->red.x > primaries->green.x && primaries->red.x > primaries->blue.x &&
           primaries->green.y > primaries->red.y && primaries->green.y > primaries->blue.y;
}

/* Positive if `point` lies to the left of the line from `from` to `to`. */
static float side_of(struct chromaticity from, struct chromaticity to, struct chromaticity point)
{
    return (to.x - from.x) * (point.y - from.y) - (to.y - from.y) * (point.x - from.x);
}

bool color_primaries_surround_white(const struct primaries *primaries)
{
    const float first = side_of(primaries->red, primaries->green, primaries->white);
    return first * side_of(primaries->green, primaries->blue, primaries->white) > 0 &&
           first * side_of(primaries->blue, primaries->red, primaries->white) > 0;
}

static bool invert(const struct color_matrix *matrix, struct color_matrix *inverse)
{
    const double(*m)[3] = matrix->at;
    for (size_t row = 0; row < 3; row++)
        for (size_t column = 0; column < 3; column++)
            inverse->at[column][row] =
                m[(row + 1) % 3][(column + 1) % 3] * m[(row + 2) % 3][(column + 2) % 3] -
                m[(row + 1) % 3][(column + 2) % 3] * m[(row + 2) % 3][(column + 1) % 3];
    const double determinant =
        m[0][0] * inverse->at[0][0] + m[0][1] * inverse->at[1][0] + m[0][2] * inverse->at[2][0];
    if (!isfinite(determinant) || fabs(determinant) < 1e-9)
        return false;
    for (size_t row = 0; row < 3; row++)
        for (size_t column = 0; column < 3; column++)
            inverse->at[row][column] /= determinant;
    return true;
}

/* Standards give chromaticities as short decimals, which a float only comes near. Taking the
 * decimal back matters where a wide-gamut colour cancels to almost nothing in a channel. */
static double as_decimal(float value)
{
    if (value == 1.0F / 3)
        return 1.0 / 3;
    const double decimal = round((double)value * 1e5) / 1e5;
    return (float)decimal == value ? decimal : (double)value;
}

static void xyz_of(struct chromaticity point, double xyz[3])
{
    xyz[0] = as_decimal(point.x);
    xyz[1] = as_decimal(point.y);
    xyz[2] = 1 - xyz[0] - xyz[1];
}

static bool matrix_to_xyz(const struct primaries *primaries, struct color_matrix *matrix)
{
    double corners[3][3];
    double white[3];
    xyz_of(primaries->red, corners[0]);
    xyz_of(primaries->green, corners[1]);
    xyz_of(primaries->blue, corners[2]);
    xyz_of(primaries->white, white);
    for (size_t row = 0; row < 3; row++)
        for (size_t column = 0; column < 3; column++)
            matrix->at[row][column] = corners[column][row];
    struct color_matrix inverse;
    if (!(white[1] > 0) || !invert(matrix, &inverse))
        return false;
    double weights[3];
    color_matrix_apply(&inverse, white, weights);
    for (size_t row = 0; row < 3; row++)
        for (size_t column = 0; column < 3; column++)
            matrix->at[row][column] *= weights[column] / white[1];
    return true;
}

bool color_matrix_between(const struct primaries *from, const struct primaries *to,
                          struct color_matrix *matrix)
{
    struct color_matrix source;
    struct color_matrix target;
    struct color_matrix from_xyz;
    if (!matrix_to_xyz(from, &source) || !matrix_to_xyz(to, &target) || !invert(&target, &from_xyz))
        return false;
    for (size_t row = 0; row < 3; row++) {
        for (size_t column = 0; column < 3; column++) {
            double sum = 0;
            for (size_t k = 0; k < 3; k++)
                sum += from_xyz.at[row][k] * source.at[k][column];
            /* Shared primaries give exact zeros and ones, not rounding noise. */
            matrix->at[row][column] = fabs(sum - round(sum)) < 1e-12 ? round(sum) : sum;
        }
    }
    return true;
}

void color_matrix_apply(const struct color_matrix *matrix, const double in[3], double out[3])
{
    double sums[3] = {0};
    for (size_t row = 0; row < 3; row++)
        for (size_t column = 0; column < 3; column++)
            if (matrix->at[row][column] != 0)
                sums[row] += matrix->at[row][column] * in[column];
    for (size_t row = 0; row < 3; row++)
        out[row] = sums[row];
}

static double pq_to_linear(double signal)
{
    const double root = pow(signal > 0 ? fmin(signal, 1) : 0, 1 / PQ_M2);
    return pow(fmax(root - PQ_C1, 0) / (PQ_C2 - PQ_C3 * root), 1 / PQ_M1);
}

static double hlg_to_scene(double signal)
{
    const double a = 0.17883277;
    const double b = 1 - 4 * a;
    const double c = 0.5 - a * log(4 * a);
    /* A signal of 8 is far past what PQ holds, and its light still fits a float. */
    return signal <= 0.5 ? signal * signal / 3 : (exp((fmin(signal, 8) - c) / a) + b) / 12;
}

double color_to_linear(enum transfer transfer, double signal)
{
    if (transfer == TRANSFER_PQ)
        return pq_to_linear(signal);
    if (!isfinite(signal))
        return signal;
    const double size = fabs(signal);
    switch (transfer) {
    case TRANSFER_SRGB:
        return copysign(size <= 0.04045 ? size / 12.92 : pow((size + 0.055) / 1.055, 2.4), signal);
    case TRANSFER_GAMMA_22:
        return copysign(pow(size, 2.2), signal);
    case TRANSFER_GAMMA_24:
        return copysign(pow(size, 2.4), signal);
    case TRANSFER_GAMMA_26:
        return copysign(pow(size, 2.6), signal);
    case TRANSFER_GAMMA_28:
        return copysign(pow(size, 2.8), signal);
    case TRANSFER_ADOBE_RGB:
        return copysign(pow(size, 563.0 / 256), signal);
    case TRANSFER_HLG:
        return copysign(hlg_to_scene(size), signal);
    case TRANSFER_LINEAR:
    case TRANSFER_PQ:
        break;
    }
    return signal;
}

double color_hlg_gain(const double scene[3])
{
    return pow(fabs(0.2627 * scene[0] + 0.6780 * scene[1] + 0.0593 * scene[2]), 0.2);
}

double color_pq_encode(double light)
{
    const double root = pow(light, PQ_M1);
    return pow((PQ_C1 + PQ_C2 * root) / (1 + PQ_C3 * root), PQ_M2);
}
