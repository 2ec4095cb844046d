/* PNG's row filters, and the choice among them. */
#ifndef HDRSINK_ENCODERS_PNG_PNG_FILTER_H
#define HDRSINK_ENCODERS_PNG_PNG_FILTER_H

#include <stddef.h>
#include <stdint.h>

enum png_filter { FILTER_NONE, FILTER_SUB, FILTER_UP, FILTER_AVERAGE, FILTER_PAETH };

struct png_row {
    const uint8_t *bytes;
    const uint8_t *above; /* NULL where it is not at hand, which leaves Sub */
    size_t size;
    size_t pixel_size;
};

/* Sub, Up or Paeth. Writes the filter's number, then `row->size` bytes. */
void png_filter_apply(enum png_filter filter, const struct png_row *row, uint8_t *out);
/* Sub or Up, by a glance at the row. */
enum png_filter png_filter_guess(const struct png_row *row);
/* Tries Sub, Up and Paeth on the whole row, using `out` as png_filter_apply does. */
enum png_filter png_filter_search(const struct png_row *row, uint8_t *out);

enum { PNG_FILTER_PADDING = 8 };
/* Turns a row of residues back into bytes. `row->above` is needed, and the residues and `out` are
 * each followed by PNG_FILTER_PADDING spare bytes. */
void png_filter_undo(enum png_filter filter, const struct png_row *row, uint8_t *out);

#endif
