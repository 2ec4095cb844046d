/* The colour difference Delta E ITP of ITU-R BT.2124, within 0.001 of double precision and the same
 * on every CPU. 1 is about one just-noticeable difference. */
#ifndef HDRSINK_TOOLS_IMAGE_DELTA_E_H
#define HDRSINK_TOOLS_IMAGE_DELTA_E_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "tools/image/image.h"
#include "tools/image/itp.h"

/* The PQ curve in pieces. Unchanging once made, so any number of threads may use one. */
struct delta_e_table;

/* `vector` allows vector code where the CPU has it, which changes no bit. NULL without memory. */
struct delta_e_table *delta_e_table_create(bool vector);
void delta_e_table_destroy(struct delta_e_table *table);

/* These take linear BT.2020 in nits, and first clip it as a capture does: to 0..10000, with NaN as
 * 0. `count` is in pixels, but for delta_e_to_pq, which turns channels into 16-bit PQ codes. */
void delta_e_row(const struct delta_e_table *table, const float *first, const float *second,
                 size_t count, float *delta_e);
void delta_e_to_itp(const struct delta_e_table *table, const float *nits, size_t count,
                    struct itp_row points);
void delta_e_to_pq(const struct delta_e_table *table, const float *nits, size_t count,
                   uint16_t *codes);
/* image_light_row, then `flare` nits more in each channel, then delta_e_to_itp. */
void delta_e_samples_to_itp(const struct delta_e_table *table, const struct image_light *light,
                            const uint16_t *samples, size_t count, float flare,
                            struct itp_row points);
/* The second half of delta_e_row. */
void delta_e_of_points(const struct delta_e_table *table, struct itp_row first,
                       struct itp_row second, size_t count, float *delta_e);

static inline float delta_e_between(struct itp a, struct itp b)
{
    const float i = a.i - b.i;
    const float t = a.t - b.t;
    const float p = a.p - b.p;
    return sqrtf(i * i + t * t + p * p);
}

#endif
