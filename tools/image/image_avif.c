#include <avif/avif.h>
#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

#include "encoders/avif/av1_obu.h"
#include "encoders/avif/avif_boxes.h"
#include "encoders/avif/xmp.h"
#include "tools/image/cicp.h"
#include "tools/image/image_tags.h"

enum { AV1_CONFIGURATION_SIZE = 4, DEEPEST = 12 };

// clang-format off
#define LIBAVIF_CALLS(X) \
    X(avifDecoderCreate) X(avifDecoderDestroy) X(avifDecoderNextImage) \
    X(avifDecoderParse) X(avifDecoderSetIOMemory) X(avifGetPixelFormatInfo) \
    X(avifImageFreePlanes) X(avifImageYUVToRGB) X(avifRGBImageSetDefaults) \
    X(avifResultToString)
// clang-format on

/* Loaded at the first AVIF file: with the 25 libraries that it brings, that takes as long as
 * comparing a small frame. */
static struct {
#define DECLARE(name) __typeof__(name) *(name);
    LIBAVIF_CALLS(DECLARE)
#undef DECLARE
    struct error error; /* empty if all are there */
} libavif;

static void find_call(void *library, const char *name, void *call)
{
    void *symbol = library ? dlsym(library, name) : NULL;
    if (!symbol && !libavif.error.text[0])
        error_set(&libavif.error, "cannot load libavif: %s", dlerror());
    memcpy(call, (const void *)&symbol, sizeof symbol);
}

static void load_libavif(void)
{
    void *library = dlopen(HDRSINK_LIBAVIF, RTLD_LAZY);
#define FIND(name) find_call(library, #name, (void *)&libavif.name);
    LIBAVIF_CALLS(FIND)
#undef FIND
}

static bool fail(const avifDecoder *decoder, avifResult result, struct error *error)
{
    if (result == AVIF_RESULT_OUT_OF_MEMORY)
        return error_no_memory(error);
    if (result == AVIF_RESULT_DECODE_COLOR_FAILED)
        return error_set(error, "damaged or unsupported AVIF: its AV1 data cannot be decoded");
    error_set(error, "%s AVIF: %s",
              result == AVIF_RESULT_TRUNCATED_DATA ? "truncated" : "damaged or unsupported",
              *decoder->diag.error ? decoder->diag.error : libavif.avifResultToString(result));
    text_make_printable(error->text);
    return false;
}

/* libavif would scale a small frame up to any size that the ispe property claims. */
static bool check_size(const struct avif_boxes *boxes, const struct av1_survey *units,
                       struct decoded_image *image, struct error *error)
{
    struct cursor ispe = cursor_part(avif_boxes_property(boxes, "ispe"), 4, 8);
    const uint32_t width = (uint32_t)cursor_uint(&ispe, 4);
    const uint32_t height = (uint32_t)cursor_uint(&ispe, 4);
    if (ispe.overrun)
        return true;
    const struct extent held = units->largest_frame;
    return image_set_extent(image, width, height, error) &&
           (!units->after_sequence_header || (width <= held.width && height <= held.height) ||
            error_set(error, "damaged AVIF: it claims %ux%u pixels but holds %ux%u", width, height,
                      held.width, held.height));
}

/* A property outranks the same record in the AV1 stream. */
static struct wire_record choose_record(const struct avif_boxes *boxes, const char *type,
                                        size_t size, const uint8_t *unit,
                                        struct decoded_image *image)
{
    const struct cursor property = avif_boxes_property(boxes, type);
    if (property.size == size)
        return (struct wire_record){property.data, &metadata_wire_box};
    if (property.data)
        image_warn(image, "the %s box is ignored: it has %zu bytes, not %zu", type, property.size,
                   size);
    return (struct wire_record){unit, &metadata_wire_obu};
}

static bool read_boxes(struct cursor file, struct image_tags *tags, struct decoded_image *image,
                       struct error *error)
{
    struct avif_boxes boxes;
    struct av1_survey units = {0};
    if (!avif_boxes_read(file, &boxes, error))
        return false;
    /* Without av1C the primary item is a grid of others, and its data is not AV1. */
    struct cursor configuration = avif_boxes_property(&boxes, "av1C");
    if (!cursor_take(&configuration, AV1_CONFIGURATION_SIZE).overrun) {
        av1_obu_survey(avif_boxes_primary_data(&boxes), &units);
        av1_obu_survey(configuration, &units);
    }
    tags->mastering = choose_record(&boxes, "mdcv", WIRE_MASTERING_SIZE, units.mastering, image);
    tags->light_levels = choose_record(&boxes, "clli", metadata_wire_box.light_levels_size,
                                       units.light_levels, image);
    tags->cicp_is_weak = boxes.meta.start && !avif_boxes_has_nclx(&boxes);
    if (avif_boxes_has_gain_map(&boxes))
        image_warn(image, "its gain map is not applied; only the base image is read");
    return check_size(&boxes, &units, image, error);
}

static const char *layout_of(const avifImage *frame)
{
    switch (frame->yuvFormat) {
    case AVIF_PIXEL_FORMAT_YUV400:
        return "grey";
    case AVIF_PIXEL_FORMAT_YUV420:
        return "YCbCr 4:2:0";
    case AVIF_PIXEL_FORMAT_YUV422:
        return "YCbCr 4:2:2";
    default:
        return frame->matrixCoefficients == CICP_MATRIX_IDENTITY ? "RGB" : "YCbCr 4:4:4";
    }
}

static bool read_description(const avifDecoder *decoder, struct image_tags *tags,
                             struct decoded_image *image, struct error *error)
{
    const avifImage *frame = decoder->image;
    if (!cicp_matrix_name(frame->matrixCoefficients))
        return error_set(error, "unsupported CICP matrix coefficients %u",
                         frame->matrixCoefficients);
    if (frame->colorPrimaries > UINT8_MAX || frame->transferCharacteristics > UINT8_MAX)
        return error_set(error, "unsupported CICP codes %u/%u", frame->colorPrimaries,
                         frame->transferCharacteristics);
    tags->has_cicp = true;
    tags->cicp =
        (struct cicp){(uint8_t)frame->colorPrimaries, (uint8_t)frame->transferCharacteristics,
                      (uint8_t)frame->matrixCoefficients, frame->yuvRange == AVIF_RANGE_FULL};
    xmp_unwrap((struct cursor){frame->xmp.data, frame->xmp.size}, &tags->json);
    if (frame->icc.size > 0)
        image_tags_take_profile(tags, (struct cursor){frame->icc.data, frame->icc.size}, "", image);
    if (frame->transformFlags & (AVIF_TRANSFORM_CLAP | AVIF_TRANSFORM_IROT | AVIF_TRANSFORM_IMIR))
        image_warn(image, "its cropping, rotation or mirroring is not applied");
    if (decoder->imageCount > 1)
        image_warn(image, "it is an animation; only its first image is read");
    image->bits = frame->depth;
    image->layout = layout_of(frame);
    image->has_alpha = decoder->alphaPresent;
    return image_set_extent(image, frame->width, frame->height, error);
}

static uint32_t code_at(const avifImage *frame, const void *row, size_t x)
{
    return frame->depth == 8 ? ((const uint8_t *)row)[x] : ((const uint16_t *)row)[x];
}

/* The identity matrix keeps green, blue and red in the three planes. */
static void copy_planes(const avifImage *frame, struct decoded_image *image)
{
    uint16_t widened[1 << DEEPEST];
    const uint32_t largest = (1U << frame->depth) - 1;
    for (uint32_t code = 0; code <= largest; code++)
        widened[code] = image_widen(code, frame->depth);
    for (size_t y = 0; y < frame->height; y++) {
        for (size_t plane = 0; plane < 3; plane++) {
            const void *row = frame->yuvPlanes[plane] + y * frame->yuvRowBytes[plane];
            uint16_t *out = image->samples + 3 * y * frame->width + (plane + 1) % 3;
            for (size_t x = 0; x < frame->width; x++)
                out[3 * x] = widened[code_at(frame, row, x) & largest];
        }
    }
    image->spare_bits = 16 - frame->depth;
}

/* A subsampled code marks each pixel that it covers. */
static void mark_beyond_range(const avifImage *frame, struct decoded_image *image)
{
    avifPixelFormatInfo format;
    libavif.avifGetPixelFormatInfo(frame->yuvFormat, &format);
    const uint32_t unit = 1U << (frame->depth - 8);
    for (size_t plane = 0; plane < (format.monochrome ? 1U : 3U); plane++) {
        const bool is_chroma = plane > 0 && frame->matrixCoefficients != CICP_MATRIX_IDENTITY;
        const uint32_t top = (is_chroma ? 240 : 235) * unit;
        const int shift_x = plane > 0 ? format.chromaShiftX : 0;
        const int shift_y = plane > 0 ? format.chromaShiftY : 0;
        for (size_t y = 0; y < frame->height; y++) {
            const void *row = frame->yuvPlanes[plane] + (y >> shift_y) * frame->yuvRowBytes[plane];
            uint8_t *beyond = image->beyond_range + y * frame->width;
            for (size_t x = 0; x < frame->width; x++) {
                const uint32_t code = code_at(frame, row, x >> shift_x);
                beyond[x] |= code < 16 * unit || code > top;
            }
        }
    }
}

static bool convert(avifImage *frame, struct decoded_image *image, struct error *error)
{
    if (frame->matrixCoefficients == CICP_MATRIX_IDENTITY && frame->yuvRange == AVIF_RANGE_FULL &&
        frame->yuvFormat == AVIF_PIXEL_FORMAT_YUV444 && frame->depth <= DEEPEST) {
        copy_planes(frame, image);
        return true;
    }
    if (image->beyond_range)
        mark_beyond_range(frame, image);
    libavif.avifImageFreePlanes(frame, AVIF_PLANES_A); /* or libavif would blend it over black */
    avifRGBImage rgb;
    libavif.avifRGBImageSetDefaults(&rgb, frame);
    rgb.depth = 16;
    rgb.format = AVIF_RGB_FORMAT_RGB;
    rgb.chromaUpsampling = AVIF_CHROMA_UPSAMPLING_BILINEAR;
    rgb.avoidLibYUV = AVIF_TRUE;
    rgb.pixels = (uint8_t *)image->samples;
    rgb.rowBytes = frame->width * 3 * (uint32_t)sizeof *image->samples;
    return libavif.avifImageYUVToRGB(frame, &rgb) == AVIF_RESULT_OK ||
           error_set(error, "unsupported CICP matrix coefficients %u for %s in %s range",
                     frame->matrixCoefficients, image->layout,
                     image->cicp.full_range ? "full" : "limited");
}

static bool decode(avifDecoder *decoder, struct cursor file, struct image_tags *tags,
                   struct decoded_image *image, struct error *error)
{
    decoder->strictFlags = AVIF_STRICT_DISABLED;
    decoder->ignoreExif = AVIF_TRUE;
    decoder->imageSizeLimit = IMAGE_PIXEL_LIMIT;
    decoder->imageDimensionLimit = FRAME_EXTENT_LIMIT;
    avifResult result = libavif.avifDecoderSetIOMemory(decoder, file.data, file.size);
    if (result == AVIF_RESULT_OK)
        result = libavif.avifDecoderParse(decoder);
    if (result == AVIF_RESULT_OK)
        result = libavif.avifDecoderNextImage(decoder);
    if (result != AVIF_RESULT_OK)
        return fail(decoder, result, error);
    return read_description(decoder, tags, image, error) && image_tags_apply(tags, image, error) &&
           image_allocate(image, error) && convert(decoder->image, image, error);
}

bool image_avif_decode(struct cursor file, struct decoded_image *image, struct error *error)
{
    struct image_tags tags = {0};
    image->container = "AVIF";
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_libavif);
    if (libavif.error.text[0])
        return error_set(error, "%s", libavif.error.text);
    if (!read_boxes(file, &tags, image, error))
        return false;
    avifDecoder *decoder = libavif.avifDecoderCreate();
    if (!decoder)
        return error_no_memory(error);
    const bool ok = decode(decoder, file, &tags, image, error);
    libavif.avifDecoderDestroy(decoder);
    buffer_finish(&tags.json);
    return ok;
}
