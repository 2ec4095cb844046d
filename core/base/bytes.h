/* Big-endian integers, as PNG, AVIF and AV1 store them. */
#ifndef HDRSINK_CORE_BASE_BYTES_H
#define HDRSINK_CORE_BASE_BYTES_H

#include <stdint.h>

static inline uint16_t bytes_get16(const uint8_t *from)
{
    return (uint16_t)(from[0] << 8 | from[1]);
}

static inline uint32_t bytes_get32(const uint8_t *from)
{
    return (uint32_t)bytes_get16(from) << 16 | bytes_get16(from + 2);
}

/* As EDID stores them. */
static inline uint16_t bytes_get16_little(const uint8_t *from)
{
    return (uint16_t)(from[1] << 8 | from[0]);
}

static inline void bytes_put16(uint8_t *to, uint32_t value)
{
    to[0] = (uint8_t)(value >> 8);
    to[1] = (uint8_t)value;
}

static inline void bytes_put32(uint8_t *to, uint32_t value)
{
    bytes_put16(to, value >> 16);
    bytes_put16(to + 2, value);
}

#endif
