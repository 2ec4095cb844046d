#include "tools/image/srgb_png_writer.h"

#include <stdlib.h>

#include "core/base/file.h"
#include "encoders/png/deflate.h"
#include "encoders/png/png_chunk.h"
#include "encoders/png/png_filter.h"

enum { BAND_SIZE = 512 * 1024 };

static void filter_rows(const uint8_t *rgb, size_t row_size, size_t first, size_t count,
                        uint8_t *out)
{
    for (size_t y = first; y < first + count; y++, out += row_size + 1) {
        const uint8_t *bytes = rgb + y * row_size;
        const struct png_row row = {bytes, y > 0 ? bytes - row_size : NULL, row_size, 3};
        png_filter_apply(png_filter_guess(&row), &row, out);
    }
}

static void put_pixels(struct buffer *file, const uint8_t *rgb, struct extent extent)
{
    const size_t row_size = (size_t)3 * extent.width;
    const size_t band_rows = BAND_SIZE / (row_size + 1) + 1;
    uint8_t *work = malloc(deflate_work_size() + band_rows * (row_size + 1));
    if (!work) {
        file->failed = true;
        return;
    }
    uint8_t *filtered = work + deflate_work_size();
    uint32_t checksum = deflate_adler32(filtered, 0);
    for (size_t y = 0; y < extent.height; y += band_rows) {
        const size_t rows = extent.height - y < band_rows ? extent.height - y : band_rows;
        const size_t size = rows * (row_size + 1);
        filter_rows(rgb, row_size, y, rows, filtered);
        checksum = deflate_adler32_join(checksum, deflate_adler32(filtered, size), size);
        const struct match_source source = {filtered, size, row_size + 1, 3};
        png_chunk_put_piece(file, y == 0, &source, true, work);
    }
    png_chunk_end_pieces(file, checksum);
    free(work);
}

void srgb_png_append(struct buffer *file, const uint8_t *rgb, struct extent extent)
{
    png_chunk_put_header(file, extent.width, extent.height, 8);
    png_chunk_put(file, "sRGB", &(uint8_t){0}, 1); /* the perceptual intent */
    put_pixels(file, rgb, extent);
    png_chunk_put(file, "IEND", NULL, 0);
}

bool srgb_png_write(const char *path, const uint8_t *rgb, struct extent extent, struct error *error)
{
    struct buffer file = {0};
    srgb_png_append(&file, rgb, extent);
    const bool ok = file.failed ? error_no_memory(error)
                                : file_make_parent(path, error) &&
                                      file_replace(path, file.data, file.size, error);
    buffer_finish(&file);
    return ok;
}
