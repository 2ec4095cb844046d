/* A walk over a PNG's chunks that checks each and gathers all but the pixels. libpng's versions
 * differ in which HDR chunks they know, and none takes both spellings. */
#ifndef HDRSINK_TOOLS_IMAGE_PNG_CHUNK_READER_H
#define HDRSINK_TOOLS_IMAGE_PNG_CHUNK_READER_H

#include "tools/image/image_tags.h"

enum { COLOR_TYPE_PALETTE = 1, COLOR_TYPE_COLOR = 2, COLOR_TYPE_ALPHA = 4 };

struct png_chunk_summary {
    uint32_t depth;
    uint32_t color_type;       /* of the COLOR_TYPE_ bits */
    bool plain_rows;           /* the one compression and filter method, and no interlace */
    uint32_t significant_bits; /* by sBIT, or 0 */
    const uint8_t *first_data; /* where the first IDAT chunk starts, or NULL */
    uint64_t compressed_size;
    struct image_tags tags;
};

/* Also sets the size, layout, profile name and warnings of `image`. Finish `summary->tags.json`
 * even if this fails. */
bool png_chunk_reader_read(struct cursor file, struct png_chunk_summary *summary,
                           struct decoded_image *image, struct error *error);

#endif
