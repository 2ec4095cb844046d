#include "encoders/avif/avif_encoder.h"

#include <avif/avif.h>

#include "core/base/bytes.h"
#include "core/base/cpu.h"
#include "encoders/avif/avif_inject.h"
#include "encoders/avif/xmp.h"

enum { LOSSY_DEPTH = 10, LOSSY_LARGEST = (1 << LOSSY_DEPTH) - 1, DEEPEST = 12, PIECE = 512 };

/* libavif's speeds, by enum effort. */
static const int speeds[] = {10, 8, 6};

/* Three planes without subsampling or padding, one after the other in the encoding's `work`. */
struct planes {
    uint32_t depth;
    avifMatrixCoefficients matrix;
    size_t code_size, row_size, size; /* in one plane, in bytes */
};

static bool is_lossless(const struct file_draft *draft)
{
    return draft->settings->avif_quality == AVIF_LOSSLESS;
}

static struct planes planes_of(const struct file_draft *draft)
{
    const struct sample_layout *layout = converter_layout(draft->converter);
    struct planes planes = {
        .depth = layout->significant_bits < DEEPEST ? layout->significant_bits : DEEPEST,
        .matrix = AVIF_MATRIX_COEFFICIENTS_IDENTITY,
    };
    if (!is_lossless(draft)) {
        planes.depth = LOSSY_DEPTH;
        planes.matrix = layout->cicp.primaries == AVIF_COLOR_PRIMARIES_BT2020
                            ? AVIF_MATRIX_COEFFICIENTS_BT2020_NCL
                            : AVIF_MATRIX_COEFFICIENTS_BT709;
    }
    planes.code_size = planes.depth > 8 ? 2 : 1;
    planes.row_size = draft->frame->extent.width * planes.code_size;
    planes.size = planes.row_size * draft->frame->extent.height;
    return planes;
}

static size_t work_size(const struct file_draft *draft)
{
    return 3 * planes_of(draft).size;
}

/* A run of pixels as 16-bit signals with each channel apart, so that the compiler can use vectors.
 */
struct piece {
    size_t count;
    uint16_t rgb[3][PIECE];
};

static void load(struct piece *piece, const uint8_t *samples, size_t sample_size)
{
    if (sample_size == 1)
        for (size_t x = 0; x < piece->count; x++)
            for (size_t c = 0; c < 3; c++)
                piece->rgb[c][x] = (uint16_t)(samples[3 * x + c] * 257);
    else
        for (size_t x = 0; x < piece->count; x++)
            for (size_t c = 0; c < 3; c++)
                piece->rgb[c][x] = bytes_get16(samples + 6 * x + 2 * c);
}

/* The identity matrix keeps green, blue and red in the three planes. */
static void store_identity(const struct piece *piece, const struct planes *planes, uint8_t *out)
{
    const size_t count = piece->count;
    const uint32_t largest = (1U << planes->depth) - 1;
    for (size_t plane = 0; plane < 3; plane++, out += planes->size) {
        const uint16_t *signals = piece->rgb[(plane + 1) % 3];
        uint16_t *codes = (void *)out;
        if (planes->depth == 8)
            for (size_t x = 0; x < count; x++)
                out[x] = (uint8_t)(signals[x] >> 8);
        else
            for (size_t x = 0; x < count; x++)
                codes[x] = (uint16_t)((signals[x] * largest + UINT16_MAX / 2) / UINT16_MAX);
    }
}

/* A full-range chroma code is centred on half the range, and its very top does not fit. */
static uint16_t chroma_code(float difference)
{
    const int16_t code = (int16_t)(difference + ((1 << (LOSSY_DEPTH - 1)) + 0.5F));
    return (uint16_t)(code < LOSSY_LARGEST ? code : LOSSY_LARGEST);
}

static void store_ycbcr(const struct piece *piece, const struct planes *planes, uint8_t *out)
{
    const bool is_bt2020 = planes->matrix == AVIF_MATRIX_COEFFICIENTS_BT2020_NCL;
    const float red_weight = is_bt2020 ? 0.2627F : 0.2126F;
    const float blue_weight = is_bt2020 ? 0.0593F : 0.0722F;
    const float green_weight = 1 - red_weight - blue_weight;
    const float scale = (float)LOSSY_LARGEST / UINT16_MAX;
    uint16_t *luma = (void *)out;
    uint16_t *cb = (void *)(out + planes->size);
    uint16_t *cr = (void *)(out + 2 * planes->size);
    for (size_t x = 0; x < piece->count; x++) {
        const float red = (float)piece->rgb[0][x] * scale;
        const float green = (float)piece->rgb[1][x] * scale;
        const float blue = (float)piece->rgb[2][x] * scale;
        const float y = red_weight * red + green_weight * green + blue_weight * blue;
        luma[x] = (uint16_t)(y + 0.5F);
        cb[x] = chroma_code((blue - y) * (0.5F / (1 - blue_weight)));
        cr[x] = chroma_code((red - y) * (0.5F / (1 - red_weight)));
    }
}

static void store_row(const struct file_draft *draft, const struct planes *planes,
                      const uint8_t *samples, uint8_t *row)
{
    const size_t width = draft->frame->extent.width;
    const size_t sample_size = converter_layout(draft->converter)->sample_size;
    for (size_t done = 0; done < width; done += PIECE) {
        struct piece piece;
        uint8_t *out = row + done * planes->code_size;
        piece.count = width - done < PIECE ? width - done : PIECE;
        load(&piece, samples + 3 * sample_size * done, sample_size);
        if (is_lossless(draft))
            store_identity(&piece, planes, out);
        else
            store_ycbcr(&piece, planes, out);
    }
}

/* The same code with wider vectors. */
CPU_TARGET_AVX2 __attribute__((flatten)) static void store_row_avx2(const struct file_draft *draft,
                                                                    const struct planes *planes,
                                                                    const uint8_t *samples,
                                                                    uint8_t *row)
{
    store_row(draft, planes, samples, row);
}

static void encode_band(const struct file_draft *draft, struct band *band, struct buffer *scratch)
{
    const struct planes planes = planes_of(draft);
    const bool is_wide = draft->settings->simd && cpu_has_avx2();
    uint8_t *samples = buffer_reserve(scratch, file_draft_row_size(draft));
    for (uint32_t y = 0; samples && y < band->row_count; y++) {
        file_draft_row(draft, band, y, samples);
        (is_wide ? store_row_avx2 : store_row)(
            draft, &planes, samples, draft->work + (band->first_row + y) * planes.row_size);
    }
}

/* The image borrows its planes. */
static avifImage *create_image(const struct file_draft *draft)
{
    const struct planes planes = planes_of(draft);
    const struct cicp cicp = converter_layout(draft->converter)->cicp;
    const struct extent extent = draft->frame->extent;
    avifImage *image =
        avifImageCreate(extent.width, extent.height, planes.depth, AVIF_PIXEL_FORMAT_YUV444);
    if (!image)
        return NULL;
    image->yuvRange = AVIF_RANGE_FULL;
    image->colorPrimaries = cicp.primaries;
    image->transferCharacteristics = cicp.transfer;
    image->matrixCoefficients = planes.matrix;
    for (size_t plane = 0; plane < 3; plane++) {
        image->yuvPlanes[plane] = draft->work + plane * planes.size;
        image->yuvRowBytes[plane] = (uint32_t)planes.row_size;
    }
    return image;
}

static void configure(avifEncoder *codec, const struct file_draft *draft)
{
    const int quality = is_lossless(draft) ? 100 : (int)draft->settings->avif_quality;
    /* Of libavif's codecs only libaom is truly lossless. */
    codec->codecChoice = is_lossless(draft) ? AVIF_CODEC_CHOICE_AOM : AVIF_CODEC_CHOICE_AUTO;
    /* Frames run side by side, and the bytes must not depend on the number of threads. */
    codec->maxThreads = 1;
    codec->speed = speeds[draft->settings->effort];
#if AVIF_VERSION_MAJOR >= 1
    codec->quality = quality;
#else
    /* The scale of libavif 1.0. */
    codec->minQuantizer = ((100 - quality) * AVIF_QUANTIZER_WORST_QUALITY + 50) / 100;
    codec->maxQuantizer = codec->minQuantizer;
#endif
}

static bool compress(avifEncoder *codec, const avifImage *image, struct file_draft *draft,
                     struct error *error)
{
    const struct metadata metadata = encoding_metadata(draft);
    avifRWData file = AVIF_DATA_EMPTY;
    configure(codec, draft);
    const avifResult result = avifEncoderWrite(codec, image, &file);
    bool ok = result == AVIF_RESULT_OK;
    if (result == AVIF_RESULT_NO_CODEC_AVAILABLE)
        error_set(error, "this libavif was built without the libaom encoder; use format=png");
    else if (!ok)
        error_set(error, "libavif: %s",
                  *codec->diag.error ? codec->diag.error : avifResultToString(result));
    else if (metadata_has_mastering(&metadata) || metadata_has_light_levels(&metadata))
        ok = avif_inject(file.data, file.size, &metadata, &draft->tail, error);
    else
        buffer_append(&draft->tail, file.data, file.size);
    avifRWDataFree(&file);
    return ok;
}

static bool finish(struct file_draft *draft, struct error *error)
{
    struct buffer xmp = {0};
    xmp_wrap(&draft->json, &xmp);
    avifImage *image = xmp.failed ? NULL : create_image(draft);
    avifEncoder *codec = image ? avifEncoderCreate() : NULL;
    bool ok = false;
    if (codec) {
        image->xmp = (avifRWData){xmp.data, xmp.size};
        ok = compress(codec, image, draft, error);
        image->xmp = (avifRWData)AVIF_DATA_EMPTY;
        avifEncoderDestroy(codec);
    } else {
        error_no_memory(error);
    }
    if (image)
        avifImageDestroy(image);
    buffer_finish(&xmp);
    return ok;
}

const struct encoder hdrsink_avif_encoder = {"avif", work_size, encode_band, finish};
