/* A look at a file's framing alone, for when decoding it would be a waste. */
#ifndef HDRSINK_TOOLS_DIFFERENCE_WHOLE_FILE_H
#define HDRSINK_TOOLS_DIFFERENCE_WHOLE_FILE_H

#include "core/base/buffer.h"

/* Whether the chunks of a PNG, or the boxes of an AVIF, hold picture data and run to a proper end.
 * Only decoding can tell what is wrong with another file, if anything is. */
bool whole_file_is_image(const struct buffer *file);

#endif
