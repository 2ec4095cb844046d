/* Linear colours in single precision, for statistics over many pixels. */
#ifndef HDRSINK_TOOLS_AUDIT_PAIR_RGB_H
#define HDRSINK_TOOLS_AUDIT_PAIR_RGB_H

#include "core/color/color.h"

struct rgb {
    float r, g, b;
};

struct rgb_matrix {
    struct rgb rows[3];
};

static inline float rgb_dot(struct rgb a, struct rgb b)
{
    return a.r * b.r + a.g * b.g + a.b * b.b;
}

static inline struct rgb rgb_apply(const struct rgb_matrix *matrix, struct rgb color)
{
    return (struct rgb){rgb_dot(matrix->rows[0], color), rgb_dot(matrix->rows[1], color),
                        rgb_dot(matrix->rows[2], color)};
}

static inline struct rgb rgb_scale(struct rgb color, float factor)
{
    return (struct rgb){color.r * factor, color.g * factor, color.b * factor};
}

static inline struct rgb rgb_add(struct rgb a, struct rgb b)
{
    return (struct rgb){a.r + b.r, a.g + b.g, a.b + b.b};
}

static inline float rgb_max(struct rgb color)
{
    const float larger = color.r > color.g ? color.r : color.g;
    return larger > color.b ? larger : color.b;
}

static inline float rgb_min(struct rgb color)
{
    return -rgb_max(rgb_scale(color, -1));
}

static inline float rgb_luminance_709(struct rgb color)
{
    return rgb_dot(color, (struct rgb){0.2126F, 0.7152F, 0.0722F});
}

static inline float rgb_luminance_2020(struct rgb color)
{
    return rgb_dot(color, (struct rgb){0.2627F, 0.6780F, 0.0593F});
}

static inline struct rgb_matrix rgb_matrix_between(const struct primaries *from,
                                                   const struct primaries *to)
{
    struct color_matrix exact = {0};
    struct rgb_matrix matrix;
    (void)color_matrix_between(from, to, &exact);
    for (int i = 0; i < 3; i++)
        matrix.rows[i] =
            (struct rgb){(float)exact.at[i][0], (float)exact.at[i][1], (float)exact.at[i][2]};
    return matrix;
}

#endif
