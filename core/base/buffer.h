/* Growing bytes. A zeroed buffer is empty and ready. Running out of memory sets `failed` and makes
 * later appends do nothing, so a writer checks once, at its end. */
#ifndef HDRSINK_CORE_BASE_BUFFER_H
#define HDRSINK_CORE_BASE_BUFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/base/error.h"

struct buffer {
    uint8_t *data;
    size_t size;
    size_t capacity;
    bool failed;
};

void buffer_finish(struct buffer *buffer);
/* Empties it and forgets a failure, but keeps the memory. */
void buffer_clear(struct buffer *buffer);
/* Makes room for `size` more bytes and returns where they start, or NULL. The caller adds what it
 * writes there to `buffer->size`. */
uint8_t *buffer_reserve(struct buffer *buffer, size_t size);
void buffer_append(struct buffer *buffer, const void *data, size_t size);
void buffer_append_text(struct buffer *buffer, const char *text);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
/* The contents as a string that lasts until the next change; "" after a failure. */
const char *buffer_text(struct buffer *buffer);

#endif
