/* The rows of an RGB PNG that is not interlaced, as every capture is. With ISA-L this takes half
 * of libpng's time, which is most of a comparison's. */
#ifndef HDRSINK_TOOLS_IMAGE_PNG_ROW_READER_H
#define HDRSINK_TOOLS_IMAGE_PNG_ROW_READER_H

#include "core/base/cursor.h"

struct png_rows;

/* `chunks` starts at the first IDAT chunk and outlives the reader. NULL without memory. */
struct png_rows *png_rows_create(struct cursor chunks, uint32_t width, size_t pixel_size);
void png_rows_destroy(struct png_rows *rows);
/* The next row's bytes, which last until the next call; NULL if the data is damaged. */
const uint8_t *png_rows_next(struct png_rows *rows);
/* Whether the data ends after the rows read so far, with the right checksum. */
bool png_rows_end(struct png_rows *rows);

#endif
