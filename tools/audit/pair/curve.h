/* The tone curves by which a right application's two pictures may differ: any paper white, some
 * more or less contrast, a toe, a shoulder, and SDR encoded for a display of pure gamma. */
#ifndef HDRSINK_TOOLS_AUDIT_PAIR_CURVE_H
#define HDRSINK_TOOLS_AUDIT_PAIR_CURVE_H

#include <stddef.h>

enum { CURVE_POINT_LIMIT = 32 };

struct curve_point {
    double sdr; /* luminance, where white is 1 */
    double nits;
    double weight;
};

/* Much-used tone mappers whose toes are so deep that they could pass for a fault. */
enum curve_film { FILM_NONE, FILM_ACES_NARKOWICZ, FILM_ACES_HILL, FILM_PBR_NEUTRAL, FILM_COUNT };

/* nits = gain * scene ^ slope. For s, the SDR light that a display of `gamma` shows (0: sRGB's
 * curve), scene is what `film` maps to s, or without one (s + toe) / (1 - shoulder * s). */
struct curve {
    enum curve_film film;
    double gain, slope, toe, shoulder, gamma;
    double plain_slope; /* of the points that it was fitted to */
    /* How far the points lie from it and it from the usual, as a sum of squared deviations. Right
     * applications stay below about 6. */
    double cost;
};

/* The curve of least cost through 1 to CURVE_POINT_LIMIT points. */
struct curve curve_fit(const struct curve_point *points, size_t count);
double curve_nits(const struct curve *curve, double sdr);
/* The paper white that mid-grey implies, in nits. */
double curve_white(const struct curve *curve);
/* The slope of the straight line through the points, with both axes logarithmic. */
double curve_plain_slope(const struct curve_point *points, size_t count);

#endif
