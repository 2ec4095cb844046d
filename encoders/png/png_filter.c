#include "encoders/png/png_filter.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/cpu.h"

static void subtract_plain(const uint8_t *restrict bytes, const uint8_t *restrict predicted,
                           size_t size, uint8_t *restrict out)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < size; i++)
        out[i] = (uint8_t)(bytes[i] - predicted[i]);
}

/* The same code with wider vectors. */
CPU_TARGET_AVX2 __attribute__((flatten)) static void
subtract_avx2(const uint8_t *bytes, const uint8_t *predicted, size_t size, uint8_t *out)
{
    subtract_plain(bytes, predicted, size, out);
}

static void subtract(const uint8_t *bytes, const uint8_t *predicted, size_t size, uint8_t *out)
{
    (cpu_has_avx2() ? subtract_avx2 : subtract_plain)(bytes, predicted, size, out);
}

static uint8_t paeth(uint8_t left, uint8_t above, uint8_t corner)
{
    const int16_t to_left = (int16_t)abs(above - corner);
    const int16_t to_above = (int16_t)abs(left - corner);
    const int16_t to_corner = (int16_t)abs(left + above - 2 * corner);
    const uint8_t other = to_above <= to_corner ? above : corner;
    return to_left <= to_above && to_left <= to_corner ? left : other;
}

void png_filter_apply(enum png_filter filter, const struct png_row *row, uint8_t *out)
{
    const uint8_t *restrict bytes = row->bytes;
    const uint8_t *restrict above = row->above;
    uint8_t *restrict residues = out + 1;
    const size_t size = row->size;
    const size_t step = row->pixel_size;
    out[0] = (uint8_t)filter;
    switch (filter) {
    case FILTER_SUB:
        memcpy(residues, bytes, step);
        subtract(bytes + step, bytes, size - step, residues + step);
        break;
    case FILTER_UP:
        subtract(bytes, above, size, residues);
        break;
    default:
        subtract(bytes, above, step, residues);
        for (size_t i = step; i < size; i++)
            residues[i] = (uint8_t)(bytes[i] - paeth(bytes[i - step], above[i], above[i - step]));
        break;
    }
}

/* For a row of few colours, where it is the edges that take bytes: whether Up leaves fewer. */
static bool up_leaves_fewer_edges(const struct png_row *row)
{
    enum { PIECE = 64 };
    int32_t lead_of_up = 0;
    for (size_t at = row->pixel_size; at + PIECE <= row->size; at += PIECE) {
        const uint8_t *bytes = row->bytes + at;
        const uint8_t *above = row->above + at;
        const uint8_t *left = bytes - row->pixel_size;
        const uint8_t *corner = above - row->pixel_size;
        int8_t lead = 0;
        for (size_t i = 0; i < PIECE; i++) {
            const uint8_t by_sub = (uint8_t)(bytes[i] - left[i]);
            lead = (int8_t)(lead + (by_sub == (uint8_t)(above[i] - corner[i])) - (by_sub == 0));
        }
        lead_of_up += lead;
    }
    return lead_of_up > 0;
}

enum png_filter png_filter_guess(const struct png_row *row)
{
    enum { GLANCE = 64, STRIDE = 8 * GLANCE };
    size_t seen = 0;
    size_t like_above = 0;
    size_t like_left = 0;
    if (!row->above)
        return FILTER_SUB;
    for (size_t at = row->pixel_size; at + GLANCE <= row->size; at += STRIDE, seen += GLANCE) {
        const uint8_t *bytes = row->bytes + at;
        const uint8_t *above = row->above + at;
        const uint8_t *left = bytes - row->pixel_size;
        uint8_t counts[2] = {0};
        for (size_t i = 0; i < GLANCE; i++) {
            counts[0] = (uint8_t)(counts[0] + (bytes[i] == above[i]));
            counts[1] = (uint8_t)(counts[1] + (bytes[i] == left[i]));
        }
        like_above += counts[0];
        like_left += counts[1];
    }
    if (like_above > like_left)
        return FILTER_UP;
    return like_left > seen - seen / 32 && up_leaves_fewer_edges(row) ? FILTER_UP : FILTER_SUB;
}

static uint32_t count_residues(enum png_filter filter, const struct png_row *row, uint8_t *out)
{
    uint32_t count = 0;
    png_filter_apply(filter, row, out);
    for (size_t i = 1; i <= row->size; i++)
        count += out[i] != 0;
    return count;
}

/* libpng adds up the residues' sizes, which means little for the low byte of a 16-bit sample. And
 * Paeth breaks up repeats, so it has to win by far. */
enum png_filter png_filter_search(const struct png_row *row, uint8_t *out)
{
    if (!row->above)
        return FILTER_SUB;
    const uint32_t by_sub = count_residues(FILTER_SUB, row, out);
    const uint32_t by_up = count_residues(FILTER_UP, row, out);
    if (2 * count_residues(FILTER_PAETH, row, out) < (by_up < by_sub ? by_up : by_sub))
        return FILTER_PAETH;
    return by_up < by_sub ? FILTER_UP : FILTER_SUB;
}

/* A pixel at a time. The lanes past its end hold noise, which the next pixel overwrites. */
static void undo_sub(const uint8_t *residues, size_t size, size_t step, uint8_t *out)
{
    typedef uint8_t lanes __attribute__((vector_size(PNG_FILTER_PADDING)));
    lanes pixel = {0};
    for (size_t i = 0; i < size; i += step) {
        lanes residue;
        memcpy(&residue, residues + i, sizeof residue);
        pixel += residue;
        memcpy(out + i, &pixel, sizeof pixel);
    }
}

void png_filter_undo(enum png_filter filter, const struct png_row *row, uint8_t *out)
{
    const uint8_t *restrict residues = row->bytes;
    const uint8_t *restrict above = row->above;
    const size_t size = row->size;
    const size_t step = row->pixel_size;
    switch (filter) {
    case FILTER_NONE:
        memcpy(out, residues, size);
        break;
    case FILTER_SUB:
        undo_sub(residues, size, step, out);
        break;
    case FILTER_UP:
        for (size_t i = 0; i < size; i++)
            out[i] = (uint8_t)(residues[i] + above[i]);
        break;
    case FILTER_AVERAGE:
        for (size_t i = 0; i < size; i++)
            out[i] = (uint8_t)(residues[i] + ((i < step ? 0 : out[i - step]) + above[i]) / 2);
        break;
    case FILTER_PAETH:
        for (size_t i = 0; i < step; i++)
            out[i] = (uint8_t)(residues[i] + above[i]);
        for (size_t i = step; i < size; i++)
            out[i] = (uint8_t)(residues[i] + paeth(out[i - step], above[i], above[i - step]));
        break;
    }
}
