#include <png.h>
#include <string.h>

#include "core/base/cpu.h"
#include "tools/image/png_chunk_reader.h"
#include "tools/image/png_row_reader.h"

/* Deflate cannot do better than 258 bytes in two bits. */
enum { BEST_DEFLATE_RATIO = 1032, NARROW_BLACK = 16 << 8, NARROW_SPAN = 219 << 8 };

struct png_job {
    struct cursor file;
    struct decoded_image *image;
    struct error *error;
    uint32_t claimed_bits; /* by sBIT, from 8 to 16 */
    bool claim_broken;
};

static void on_error(png_structp png, const char *message)
{
    const struct png_job *job = png_get_error_ptr(png);
    error_set(job->error, "damaged PNG: %s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, const char *message)
{
    (void)png;
    (void)message;
}

static void on_read(png_structp png, png_bytep out, size_t size)
{
    struct png_job *job = png_get_io_ptr(png);
    const struct cursor part = cursor_take(&job->file, size);
    if (part.overrun)
        png_error(png, "it ends early");
    if (part.size > 0)
        memcpy(out, part.data, part.size);
}

/* Takes big-endian samples, maybe in place, and tells whether one is not a code of `bits` bits
 * scaled up: an editor may keep sBIT while it fills the low bits. */
static inline __attribute__((always_inline)) bool swap_samples(const uint8_t *bytes, size_t count,
                                                               uint32_t bits, uint16_t *samples)
{
    const uint16_t mask = (uint16_t)(0xFFFF0000 >> bits);
    const uint32_t shift = (bits - 1) & 15; /* the mask lets the compiler use 16-bit lanes */
    uint16_t strays = 0;
    for (size_t i = 0; i < count; i++) {
        uint16_t sample;
        memcpy(&sample, bytes + 2 * i, sizeof sample);
        sample = (uint16_t)(sample << 8 | sample >> 8);
        const uint16_t code = sample & mask;
        const uint16_t repeated = code | (uint16_t)(code >> shift) >> 1;
        strays |= (uint16_t)(sample - repeated + 1); /* rounding differs from repeating by 1 */
        samples[i] = sample;
    }
    return strays > 3;
}

CPU_TARGET_AVX2 static bool swap_samples_avx2(const uint8_t *bytes, size_t count, uint32_t bits,
                                              uint16_t *samples)
{
    return swap_samples(bytes, count, bits, samples);
}

static bool take_samples(const uint8_t *bytes, size_t count, uint32_t bits, uint16_t *samples)
{
    return cpu_has_avx2() ? swap_samples_avx2(bytes, count, bits, samples)
                          : swap_samples(bytes, count, bits, samples);
}

static void widen_range(struct decoded_image *image, uint32_t depth)
{
    /* Narrow-range codes grow by a shift, where libpng has repeated the byte. */
    const uint32_t mask = depth == 16 ? 0xFFFF : 0xFF00;
    /* Below the significant bits a writer may have repeated the upper ones. */
    const uint32_t first_beyond = NARROW_BLACK + NARROW_SPAN + (1U << (16 - image->bits));
    uint16_t *samples = image->samples;
    for (size_t i = 0; i < (size_t)3 * image->extent.width * image->extent.height; i++) {
        const uint32_t code = samples[i] & mask;
        const uint32_t above = code > NARROW_BLACK ? code - NARROW_BLACK : 0;
        if (code < NARROW_BLACK || code >= first_beyond)
            image->beyond_range[i / 3] = true;
        samples[i] = above < NARROW_SPAN
                         ? (uint16_t)((above * UINT16_MAX + NARROW_SPAN / 2) / NARROW_SPAN)
                         : UINT16_MAX;
    }
}

static void read_rows(png_structp png, png_infop info, struct png_job *job)
{
    /* The survey has checked each chunk's CRC and read the ancillary ones. */
    png_set_read_fn(png, job, on_read);
    png_set_crc_action(png, PNG_CRC_QUIET_USE, PNG_CRC_QUIET_USE);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_chunk_malloc_max(png, PNG_UINT_31_MAX);
    png_read_info(png, info);
    png_set_expand_16(png);
    png_set_gray_to_rgb(png);
    png_set_strip_alpha(png);
    const int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);

    const struct decoded_image *image = job->image;
    const size_t count = (size_t)3 * image->extent.width;
    if (png_get_rowbytes(png, info) != count * sizeof *image->samples)
        png_error(png, "its rows have an unexpected size");
    for (int pass = 1; pass <= passes; pass++) {
        for (uint32_t y = 0; y < image->extent.height; y++) {
            uint16_t *row = image->samples + y * count;
            png_read_row(png, (png_bytep)row, NULL);
            if (pass == passes)
                job->claim_broken |=
                    take_samples((const uint8_t *)row, count, job->claimed_bits, row);
        }
    }
}

static bool read_guarded(png_structp png, png_infop info, struct png_job *job)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    read_rows(png, info, job);
    return true;
}

static bool read_with_libpng(struct png_job *job)
{
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, job, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    const bool ok = info ? read_guarded(png, info, job) : error_no_memory(job->error);
    png_destroy_read_struct(&png, &info, NULL);
    return ok;
}

static bool read_plain_rows(struct cursor chunks, uint32_t depth, bool by_pieces,
                            struct png_job *job)
{
    const struct decoded_image *image = job->image;
    const size_t count = (size_t)3 * image->extent.width;
    struct png_row_reader *rows =
        png_row_reader_create(chunks, image->extent.width, 3 * depth / 8, by_pieces);
    job->claim_broken = false;
    uint32_t y = 0;
    for (const uint8_t *bytes;
         rows && y < image->extent.height && (bytes = png_row_reader_next(rows)); y++) {
        uint16_t *row = image->samples + y * count;
        if (depth == 16)
            job->claim_broken |= take_samples(bytes, count, job->claimed_bits, row);
        else
            for (size_t i = 0; i < count; i++)
                row[i] = (uint16_t)(bytes[i] * 257);
    }
    const bool ok = y == image->extent.height && png_row_reader_end(rows);
    png_row_reader_destroy(rows);
    return ok;
}

/* False leaves the file to libpng, which reads every kind and names what is wrong. */
static bool read_quickly(const struct png_chunk_summary *summary, struct png_job *job)
{
    if (summary->color_type != COLOR_TYPE_COLOR || !summary->plain_rows ||
        (summary->depth != 8 && summary->depth != 16))
        return false;
    struct cursor chunks = job->file;
    cursor_take(&chunks, (size_t)(summary->first_data - chunks.data));
    return (png_row_reader_finds_pieces(chunks) &&
            read_plain_rows(chunks, summary->depth, true, job)) ||
           read_plain_rows(chunks, summary->depth, false, job);
}

static bool has_enough_data(const struct png_chunk_summary *summary, struct extent extent,
                            struct error *error)
{
    const uint32_t type = summary->color_type;
    const uint32_t colors = type & COLOR_TYPE_COLOR && !(type & COLOR_TYPE_PALETTE) ? 3 : 1;
    const uint32_t pixel_bits = (colors + !!(type & COLOR_TYPE_ALPHA)) * summary->depth;
    const uint64_t size = (uint64_t)extent.width * extent.height * pixel_bits / 8;
    return (pixel_bits > 0 && summary->compressed_size * BEST_DEFLATE_RATIO > size) ||
           error_set(error, "damaged PNG: it has too little data for %ux%u pixels", extent.width,
                     extent.height);
}

static bool read_pixels(struct cursor file, const struct png_chunk_summary *summary,
                        struct decoded_image *image, struct error *error)
{
    const uint32_t depth = summary->depth == 16 ? 16 : 8;
    const uint32_t claim = summary->significant_bits;
    struct png_job job = {file, image, error, claim >= 8 && claim < depth ? claim : depth};
    if (!has_enough_data(summary, image->extent, error) || !image_allocate(image, error) ||
        !(read_quickly(summary, &job) || read_with_libpng(&job)))
        return false;
    if (image->cicp.full_range) {
        image->bits = job.claim_broken ? depth : job.claimed_bits;
        image->spare_bits = 16 - image->bits;
    } else {
        image->bits = job.claimed_bits;
        widen_range(image, depth);
    }
    return true;
}

bool image_png_decode(struct cursor file, struct decoded_image *image, struct error *error)
{
    struct png_chunk_summary summary;
    image->container = "PNG";
    const bool ok = png_chunk_reader_read(file, &summary, image, error) &&
                    image_tags_apply(&summary.tags, image, error) &&
                    read_pixels(file, &summary, image, error);
    buffer_finish(&summary.tags.json);
    return ok;
}
