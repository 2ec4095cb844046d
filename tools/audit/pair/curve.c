#include "tools/audit/pair/curve.h"

#include <math.h>

#include "tools/audit/pair/pair.h"

#define MID_GREY 0.18
/* Each is one deviation. They were tuned on the scenes of tests/tools/audit/. */
#define CLOSE_SCATTER 0.025 /* of the points, in log nits, about a curve that is the true one */
#define USUAL_SCATTER 0.2   /* and about one that is only like it */
#define USUAL_SLOPE 0.17    /* in log slope */
#define USUAL_FLATTER 0.1   /* the same, for less contrast than the scene had before a film curve */
#define USUAL_TOE 0.006
#define USUAL_WHITE 0.35 /* in log nits, beyond these two: */
#define DIMMEST_WHITE 70.0
#define BRIGHTEST_WHITE 600.0

struct line {
    double mean_x, mean_y;
    double xx, xy, yy; /* variances and covariance */
};

/* The x from 0 up at which (a x^2 + b x + c) / (d x^2 + e x + f) is `shown`. */
static double solve(const double k[6], double shown)
{
    const double a = k[0] - k[3] * shown;
    const double b = k[1] - k[4] * shown;
    return (sqrt(b * b - 4 * a * (k[2] - k[5] * shown)) - b) / (2 * a);
}

static double bend(const struct curve *curve, double sdr)
{
    const double shown = curve->gamma > 0 ? pow(pair_srgb_encode(sdr), curve->gamma) : sdr;
    switch (curve->film) {
    case FILM_ACES_NARKOWICZ:
        return solve((const double[]){2.51, 0.03, 0, 2.43, 0.59, 0.14}, shown);
    case FILM_ACES_HILL:
        return solve((const double[]){1, 0.0245786, -0.0000905, 0.983729, 0.432951, 0.238081},
                     shown);
    case FILM_PBR_NEUTRAL:
        return shown < 0.04 ? sqrt(shown / 6.25) : shown + 0.04;
    default:
        return (shown + curve->toe) / (1 - curve->shoulder * shown);
    }
}

double curve_nits(const struct curve *curve, double sdr)
{
    return curve->gain * pow(bend(curve, sdr), curve->slope);
}

double curve_white(const struct curve *curve)
{
    return curve_nits(curve, MID_GREY) / MID_GREY;
}

static struct line regress(const struct curve *shape, const struct curve_point *points,
                           size_t count)
{
    struct line sums = {0};
    double total = 0;
    for (size_t i = 0; i < count; i++)
        total += points[i].weight;
    for (size_t i = 0; i < count; i++) {
        const double share = points[i].weight / total;
        const double x = log(bend(shape, points[i].sdr));
        const double y = log(fmax(points[i].nits, 1e-5));
        sums =
            (struct line){sums.mean_x + share * x, sums.mean_y + share * y, sums.xx + share * x * x,
                          sums.xy + share * x * y, sums.yy + share * y * y};
    }
    sums.xx -= sums.mean_x * sums.mean_x;
    sums.xy -= sums.mean_x * sums.mean_y;
    sums.yy -= sums.mean_y * sums.mean_y;
    return sums;
}

double curve_plain_slope(const struct curve_point *points, size_t count)
{
    const struct line line = regress(&(struct curve){0}, points, count);
    return line.xx > 0 ? line.xy / line.xx : 1;
}

static double square(double value)
{
    return value * value;
}

static void try_shape(struct curve shape, const struct curve_point *points, size_t count,
                      struct curve *best)
{
    const struct line line = regress(&shape, points, count);
    const double grey = log(bend(&shape, MID_GREY));
    for (int step = -40; step <= 40; step++) {
        const double log_slope = 0.02 * step;
        const double slope = exp(log_slope);
        const double log_gain = line.mean_y - slope * line.mean_x;
        const double log_white = log_gain + slope * grey - log(MID_GREY);
        const double odd_white =
            fmax(0, fmax(log(DIMMEST_WHITE) - log_white, log_white - log(BRIGHTEST_WHITE)));
        const double scatter = line.yy - 2 * slope * line.xy + slope * slope * line.xx;
        const double usual_slope = shape.film && step < 0 ? USUAL_FLATTER : USUAL_SLOPE;
        shape.cost = log1p(fmax(scatter, 0) / square(CLOSE_SCATTER)) +
                     scatter / square(USUAL_SCATTER) + square(log_slope / usual_slope) +
                     shape.toe / USUAL_TOE + square(odd_white / USUAL_WHITE) +
                     0.1 * (shape.shoulder + (shape.gamma > 0)) + 0.5 * shape.film;
        if (shape.cost < best->cost) {
            *best = shape;
            best->slope = slope;
            best->gain = exp(log_gain);
        }
    }
}

struct curve curve_fit(const struct curve_point *points, size_t count)
{
    static const double gammas[] = {0, 2.2, 2.4};
    static const double toes[] = {0, 0.001, 0.003, 0.006, 0.012, 0.024};
    static const double shoulders[] = {0, 0.3, 0.6, 0.8, 1};
    struct curve best = {.gain = 1, .slope = 1, .cost = INFINITY};
    for (size_t g = 0; g < COUNT_OF(gammas); g++) {
        for (enum curve_film film = FILM_NONE + 1; film < FILM_COUNT; film++)
            try_shape((struct curve){.film = film, .gamma = gammas[g]}, points, count, &best);
        for (size_t t = 0; t < COUNT_OF(toes); t++)
            for (size_t s = 0; s < COUNT_OF(shoulders); s++)
                try_shape(
                    (struct curve){.gamma = gammas[g], .toe = toes[t], .shoulder = shoulders[s]},
                    points, count, &best);
    }
    best.plain_slope = curve_plain_slope(points, count);
    return best;
}
