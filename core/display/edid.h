/* A monitor's EDID as a display. docs/displays.md says what is read, and states the defaults. */
#ifndef HDRSINK_CORE_DISPLAY_EDID_H
#define HDRSINK_CORE_DISPLAY_EDID_H

#include "core/base/cursor.h"
#include "core/display/display.h"

#define EDID_HEADER "\x00\xFF\xFF\xFF\xFF\xFF\xFF\x00"
enum { EDID_HEADER_SIZE = 8, EDID_BLOCK_SIZE = 128 };

static inline bool edid_has_header(const uint8_t *data, size_t size)
{
    return cursor_starts_with((struct cursor){data, size}, EDID_HEADER, EDID_HEADER_SIZE);
}

/* Reads a binary EDID. The name is "" if it gives none. `path` is for the warnings that it logs. */
bool edid_read(const uint8_t *data, size_t size, const char *path, struct display *display,
               struct error *error);

/* Where EDIDs were found in a text. */
struct edid_hex {
    size_t count;
    size_t first_line, last_line; /* of the first, from 1 */
    bool differ;                  /* some are not copies of the first */
};

/* Fills the empty `bytes` with the first EDID that UTF-8 text with LF line ends holds as hex. */
struct edid_hex edid_from_hex(struct span text, struct buffer *bytes);

#endif
