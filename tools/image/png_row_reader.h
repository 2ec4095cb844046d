/* The rows of an RGB PNG that is not interlaced, as every capture is. With ISA-L this takes half
 * of libpng's time, which is most of a comparison's. */
#ifndef HDRSINK_TOOLS_IMAGE_PNG_ROW_READER_H
#define HDRSINK_TOOLS_IMAGE_PNG_ROW_READER_H

#include "core/base/cursor.h"

struct png_row_reader;

/* Whether the data seems to be as our writer makes it: a chunk for each band of rows, which is
 * deflated by itself. Reading `by_pieces` is quicker, and fails if it is not. */
bool png_row_reader_finds_pieces(struct cursor chunks);
/* `chunks` starts at the first IDAT chunk and outlives the reader. NULL without memory. */
struct png_row_reader *png_row_reader_create(struct cursor chunks, uint32_t width,
                                             size_t pixel_size, bool by_pieces);
void png_row_reader_destroy(struct png_row_reader *rows);
/* The next row's bytes, which last until the next call; NULL if the data is damaged. */
const uint8_t *png_row_reader_next(struct png_row_reader *rows);
/* Whether the data ends after the rows read so far, with the right checksum. */
bool png_row_reader_end(struct png_row_reader *rows);

#endif
