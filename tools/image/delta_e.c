#include "tools/image/delta_e.h"

#include <stdlib.h>
#include <string.h>

#include "core/color/color.h"
#include "tools/image/delta_e_table.h"

/* Each step is a loop of its own over so many pixels, which compilers turn into vector code. */
enum { BLOCK = 64 };

/* The signal at the `half`th half of a segment. */
static double exact_signal(uint32_t half)
{
    const uint32_t bits = DELTA_E_FIRST_BITS + (half << (DELTA_E_FRACTION_BITS - 1));
    float nits;
    memcpy(&nits, &bits, sizeof nits);
    return color_pq_encode((double)nits / COLOR_PQ_PEAK_NITS) * DELTA_E_SIGNAL_ONE;
}

struct delta_e_table *delta_e_table_create(bool vector)
{
    struct delta_e_table *table = malloc(sizeof *table);
    if (!table)
        return NULL;
    table->vector = delta_e_vector_kernels(cpu_level(vector));
    const double width = 1 << DELTA_E_FRACTION_BITS;
    double end = exact_signal(0);
    for (uint32_t i = 0; i < DELTA_E_SEGMENT_COUNT; i++) {
        const double start = round(end);
        const double middle = exact_signal(2 * i + 1);
        end = exact_signal(2 * i + 2);
        table->segments[i] = (struct delta_e_segment){
            .start = (int32_t)start,
            .slope = (float)((4 * middle - 3 * start - end) / width),
            .bend = (float)(2 * (start + end - 2 * middle) / (width * width)),
        };
        for (size_t part = 0; part < 3; part++)
            memcpy(&table->columns[part][i], (const char *)&table->segments[i] + 4 * part, 4);
    }
    return table;
}

void delta_e_table_destroy(struct delta_e_table *table)
{
    free(table);
}

static inline float clip(float nits)
{
    const float above = nits > 0 ? nits : 0;
    return above < (float)COLOR_PQ_PEAK_NITS ? above : (float)COLOR_PQ_PEAK_NITS;
}

static inline int32_t signal_of(const struct delta_e_table *table, float nits)
{
    int32_t bits;
    memcpy(&bits, &nits, sizeof bits);
    bits = bits > DELTA_E_FIRST_BITS ? bits - DELTA_E_FIRST_BITS : 0;
    const struct delta_e_segment *segment = &table->segments[bits >> DELTA_E_FRACTION_BITS];
    const float along = (float)(bits & ((1 << DELTA_E_FRACTION_BITS) - 1));
    return segment->start + (int32_t)(along * (segment->slope + along * segment->bend));
}

static void convert_block(const struct delta_e_table *table, const float *nits, size_t count,
                          struct itp_row points)
{
    float rgb[BLOCK][3];
    float cones[3][BLOCK];
    int32_t signals[3][BLOCK];
    for (size_t i = 0; i < count; i++)
        for (size_t c = 0; c < 3; c++)
            rgb[i][c] = clip(nits[3 * i + c]);
    for (size_t i = 0; i < count; i++) {
        cones[0][i] = (1688 * rgb[i][0] + 2146 * rgb[i][1] + 262 * rgb[i][2]) / 4096;
        cones[1][i] = (683 * rgb[i][0] + 2951 * rgb[i][1] + 462 * rgb[i][2]) / 4096;
        cones[2][i] = (99 * rgb[i][0] + 309 * rgb[i][1] + 3688 * rgb[i][2]) / 4096;
    }
    for (size_t c = 0; c < 3; c++)
        for (size_t i = 0; i < count; i++)
            signals[c][i] = signal_of(table, cones[c][i]);
    /* The rows of Ct and Cp sum to 0, so they can work on differences, which are small. */
    for (size_t i = 0; i < count; i++) {
        const float l = (float)(signals[0][i] - signals[1][i]);
        const float s = (float)(signals[2][i] - signals[1][i]);
        points.axes[0][i] = (2048 * l + 4096 * (float)signals[1][i]) * DELTA_E_SCALE;
        points.axes[1][i] = (6610 * l + 7003 * s) * (DELTA_E_SCALE / 2);
        points.axes[2][i] = (17933 * l - 543 * s) * DELTA_E_SCALE;
    }
}

void delta_e_to_itp(const struct delta_e_table *table, const float *nits, size_t count,
                    struct itp_row points)
{
    size_t done = table->vector.to_itp ? table->vector.to_itp(table, nits, count, points) : 0;
    for (; done < count; done += BLOCK)
        convert_block(table, nits + 3 * done, count - done < BLOCK ? count - done : BLOCK,
                      itp_row_from(points, done));
}

void delta_e_samples_to_itp(const struct delta_e_table *table, const struct image_light *light,
                            const uint16_t *samples, size_t count, float flare,
                            struct itp_row points)
{
    const struct image_curve curve = image_light_curve(light);
    size_t done = table->vector.of_samples && curve.nits
                      ? table->vector.of_samples(table, curve, samples, count, flare, points)
                      : 0;
    for (; done < count; done += 2 * BLOCK) {
        const size_t size = count - done < 2 * BLOCK ? count - done : 2 * BLOCK;
        float nits[3 * 2 * BLOCK];
        image_light_row(light, samples + 3 * done, size, nits);
        for (size_t i = 0; flare > 0 && i < 3 * size; i++)
            nits[i] += flare;
        delta_e_to_itp(table, nits, size, itp_row_from(points, done));
    }
}

void delta_e_of_points(const struct delta_e_table *table, struct itp_row first,
                       struct itp_row second, size_t count, float *delta_e)
{
    size_t done =
        table->vector.of_points ? table->vector.of_points(first, second, count, delta_e) : 0;
    for (; done < count; done++)
        delta_e[done] = delta_e_between(itp_row_at(first, done), itp_row_at(second, done));
}

void delta_e_row(const struct delta_e_table *table, const float *first, const float *second,
                 size_t count, float *delta_e)
{
    float axes[6][2 * BLOCK];
    const struct itp_row points[2] = {{{axes[0], axes[1], axes[2]}}, {{axes[3], axes[4], axes[5]}}};
    for (size_t done = 0; done < count; done += 2 * BLOCK) {
        const size_t size = count - done < 2 * BLOCK ? count - done : 2 * BLOCK;
        delta_e_to_itp(table, first + 3 * done, size, points[0]);
        delta_e_to_itp(table, second + 3 * done, size, points[1]);
        delta_e_of_points(table, points[0], points[1], size, delta_e + done);
    }
}

void delta_e_to_pq(const struct delta_e_table *table, const float *nits, size_t count,
                   uint16_t *codes)
{
    for (size_t i = 0; i < count; i++) {
        const int64_t signal = signal_of(table, clip(nits[i]));
        codes[i] = (uint16_t)((signal * UINT16_MAX + DELTA_E_SIGNAL_ONE / 2) / DELTA_E_SIGNAL_ONE);
    }
}
