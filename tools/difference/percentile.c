#include "tools/difference/percentile.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* The step is a prime, so that a sample does not keep to some columns of a picture. */
enum { DIGIT_BITS = 11, DIGIT_COUNT = 1 << DIGIT_BITS, SAMPLE_STEP = 251, GROUP = 32 };

/* Floats that are not negative sort as their bits do, so it is found a digit of those at a time. */
static float select_by_digits(const float *values, size_t count, size_t step, size_t above)
{
    uint32_t found = 0;
    for (uint32_t place = 3; place-- > 0;) {
        const uint32_t shift = place * DIGIT_BITS;
        uint32_t counts[DIGIT_COUNT] = {0};
        for (size_t i = 0; i < count; i += step) {
            uint32_t bits;
            memcpy(&bits, &values[i], sizeof bits);
            if ((bits ^ found) >> shift < DIGIT_COUNT)
                counts[(bits ^ found) >> shift]++;
        }
        uint32_t digit = DIGIT_COUNT - 1;
        for (; digit > 0 && counts[digit] <= above; digit--)
            above -= counts[digit];
        found |= digit << shift;
    }
    float value;
    memcpy(&value, &found, sizeof value);
    return value;
}

/* Copies the values beyond `floor`, and counts those that reach it. Stops once `room` is passed,
 * by less than a group. */
static size_t gather(const float *values, size_t count, float floor, float *beyond, size_t room,
                     size_t *reaching)
{
    size_t taken = 0;
    for (size_t at = 0; at < count && taken <= room; at += GROUP) {
        const size_t size = count - at < GROUP ? count - at : GROUP;
        uint32_t passing = size < GROUP;
        uint32_t equal = 0;
        for (size_t i = 0; size == GROUP && i < GROUP; i++) {
            passing += values[at + i] > floor;
            equal += values[at + i] == floor;
        }
        for (size_t i = 0; passing > 0 && i < size; i++) {
            beyond[taken] = values[at + i];
            taken += values[at + i] > floor;
        }
        *reaching += equal;
    }
    *reaching += taken;
    return taken;
}

/* A sample gives a floor some way below the answer, which rules out most values at a glance. */
float percentile_from_top(const float *values, size_t count, size_t above)
{
    const size_t room = 4 * above + 16 * SAMPLE_STEP;
    const float floor =
        select_by_digits(values, count, SAMPLE_STEP, 3 * above / 2 / SAMPLE_STEP + 4);
    float *beyond = malloc((room + GROUP + 1) * sizeof *beyond);
    size_t reaching = 0;
    const size_t taken = beyond ? gather(values, count, floor, beyond, room, &reaching) : 0;
    float value = floor;
    if (taken > room || reaching <= above)
        value = select_by_digits(values, count, 1, above);
    else if (taken > above)
        value = select_by_digits(beyond, taken, 1, above);
    free(beyond);
    return value;
}
