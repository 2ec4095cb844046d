/* The build compiles this file a second time for AVX2, since xxHash chooses its instructions by the
 * compiler's flags. */
#include "encoders/base/pixel_hash.h"

#define XXH_INLINE_ALL
#define XXH_PREFETCH_DIST 4096 /* a frame comes from main memory */
#include <xxhash.h>

#include "core/base/cpu.h"

struct pixel_hash pixel_hash_avx2(const uint8_t *pixels, size_t size);

static struct pixel_hash hash(const uint8_t *pixels, size_t size)
{
    const XXH128_hash_t made = XXH3_128bits(pixels, size);
    return (struct pixel_hash){made.low64, made.high64};
}

#ifdef PIXEL_HASH_AVX2

struct pixel_hash pixel_hash_avx2(const uint8_t *pixels, size_t size)
{
    return hash(pixels, size);
}

#else

struct pixel_hash pixel_hash_of(const uint8_t *pixels, size_t size, bool vector)
{
    return vector && cpu_has_avx2() ? pixel_hash_avx2(pixels, size) : hash(pixels, size);
}

#endif
