/* Reads big-endian fields from bytes that someone else owns. Reading past the end gives zeros and
 * sets `overrun`, so a parser checks once, at its end. */
#ifndef HDRSINK_CORE_BASE_CURSOR_H
#define HDRSINK_CORE_BASE_CURSOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct cursor {
    const uint8_t *data;
    size_t size; /* of what is left */
    bool overrun;
};

/* Moves past `size` bytes and returns them; or nothing, with `overrun` set in both. */
static inline struct cursor cursor_take(struct cursor *cursor, uint64_t size)
{
    if (size > cursor->size || cursor->overrun) {
        *cursor = (struct cursor){.overrun = true};
        return *cursor;
    }
    const struct cursor taken = {cursor->data, (size_t)size, false};
    if (size > 0)
        *cursor = (struct cursor){cursor->data + size, cursor->size - (size_t)size, false};
    return taken;
}

/* An integer of 0 to 8 bytes. */
static inline uint64_t cursor_uint(struct cursor *cursor, size_t size)
{
    const struct cursor field = cursor_take(cursor, size);
    uint64_t value = 0;
    for (size_t i = 0; i < field.size; i++)
        value = value << 8 | field.data[i];
    return value;
}

/* The `size` bytes that start `offset` bytes on. */
static inline struct cursor cursor_part(struct cursor cursor, uint64_t offset, uint64_t size)
{
    cursor_take(&cursor, offset);
    return cursor_take(&cursor, size);
}

static inline bool cursor_starts_with(struct cursor cursor, const char *bytes, size_t size)
{
    return cursor.size >= size && __builtin_memcmp(cursor.data, bytes, size) == 0;
}

#endif
