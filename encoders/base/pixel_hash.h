/* The 128 bits by which equal pixels are known: XXH3. */
#ifndef HDRSINK_ENCODERS_BASE_PIXEL_HASH_H
#define HDRSINK_ENCODERS_BASE_PIXEL_HASH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct pixel_hash {
    uint64_t low, high;
};

/* The same with and without `vector`. */
struct pixel_hash pixel_hash_of(const uint8_t *pixels, size_t size, bool vector);

static inline bool pixel_hash_equal(struct pixel_hash a, struct pixel_hash b)
{
    return a.low == b.low && a.high == b.high;
}

#endif
