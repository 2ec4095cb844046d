/* Times one job in memory, on one thread, for bench.py:
 *
 *   bench_probe JOB WIDTH HEIGHT FILE ROUNDS
 *
 * FILE holds raw pixels: 10-bit HDR10 for the encoders, and what its name says for a conversion.
 * It prints the median CPU milliseconds of a round, and the bytes that a round made. */
#include <avif/avif.h>
#include <isa-l/igzip_lib.h>
#include <math.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "core/base/bytes.h"
#include "core/base/file.h"
#include "core/color/kernel_choice.h"
#include "encoders/png/png_encoder.h"
#include "encoders/queue/encode_job.h"

enum { ROUND_LIMIT = 99 };

struct bench {
    struct frame_info frame;
    struct buffer pixels, out;
    uint8_t *samples; /* the pixels as big-endian 16-bit PQ */
    size_t row_size;
    struct converter *converter;
    struct encode_job *picture;
    struct settings settings;
    int32_t parameter;
};

static void png_to_buffer(png_structp png, png_bytep data, size_t size)
{
    buffer_append(png_get_io_ptr(png), data, size);
}

static size_t run_libpng(struct bench *bench)
{
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_set_write_fn(png, &bench->out, png_to_buffer, NULL);
    png_set_IHDR(png, info, bench->frame.extent.width, bench->frame.extent.height, 16,
                 PNG_COLOR_TYPE_RGB, 0, 0, 0);
    png_write_info(png, info);
    for (size_t y = 0; y < bench->frame.extent.height; y++)
        png_write_row(png, bench->samples + y * bench->row_size);
    png_write_end(png, info);
    png_destroy_write_struct(&png, &info);
    return bench->out.size;
}

/* The Up filter, and one zlib stream at level 1. */
static size_t run_isal(struct bench *bench)
{
    static _Alignas(16) uint8_t level_buffer[ISAL_DEF_LVL1_DEFAULT];
    const size_t height = bench->frame.extent.height;
    const size_t row_size = bench->row_size;
    const size_t size = (row_size + 1) * height;
    uint8_t *filtered = buffer_reserve(&bench->out, 3 * size);
    for (size_t y = 0; y < height; y++) {
        const uint8_t *row = bench->samples + y * row_size;
        uint8_t *to = filtered + y * (row_size + 1);
        *to++ = 2;
        for (size_t i = 0; i < row_size; i++)
            to[i] = (uint8_t)(row[i] - (y > 0 ? (row - row_size)[i] : 0));
    }
    struct isal_zstream stream = {0};
    isal_deflate_stateless_init(&stream);
    stream.level = 1;
    stream.level_buf = level_buffer;
    stream.level_buf_size = sizeof level_buffer;
    stream.gzip_flag = IGZIP_ZLIB;
    stream.end_of_stream = 1;
    stream.next_in = filtered;
    stream.avail_in = (uint32_t)size;
    stream.next_out = filtered + size;
    stream.avail_out = (uint32_t)(2 * size);
    return isal_deflate_stateless(&stream) == COMP_OK ? stream.total_out : 0;
}

/* Lossless, at the speed in `parameter`. */
static size_t run_libavif(struct bench *bench)
{
    static avifImage *image;
    const struct extent extent = bench->frame.extent;
    if (!image) {
        image = avifImageCreate(extent.width, extent.height, 10, AVIF_PIXEL_FORMAT_YUV444);
        image->matrixCoefficients = AVIF_MATRIX_COEFFICIENTS_IDENTITY;
        (void)avifImageAllocatePlanes(image, AVIF_PLANES_YUV);
        for (size_t i = 0; i < (size_t)extent.width * extent.height * 3; i++)
            ((uint16_t *)image->yuvPlanes[(i + 2) % 3])[i / 3] =
                bytes_get16(bench->samples + 2 * i) >> 6;
    }
    avifEncoder *codec = avifEncoderCreate();
    avifRWData file = AVIF_DATA_EMPTY;
    codec->codecChoice = AVIF_CODEC_CHOICE_AOM;
    codec->speed = bench->parameter;
#if AVIF_VERSION_MAJOR >= 1
    codec->quality = AVIF_QUALITY_LOSSLESS;
#else
    codec->minQuantizer = codec->maxQuantizer = AVIF_QUANTIZER_LOSSLESS;
#endif
    const size_t size = avifEncoderWrite(codec, image, &file) == AVIF_RESULT_OK ? file.size : 0;
    avifRWDataFree(&file);
    avifEncoderDestroy(codec);
    return size;
}

static void ignore(void *context)
{
    (void)context;
}

/* Our PNG encoder, with its hashing, converting and measuring, at the effort in `parameter`. */
static size_t run_hdrsink(struct bench *bench)
{
    bench->settings = (struct settings){.effort = (enum effort)bench->parameter, .simd = true};
    if (!bench->picture)
        bench->picture = encode_job_create(&png_encoder, &bench->settings);
    struct pool *pool = pool_create(1);
    if (!pool || !bench->picture ||
        !encode_job_load(bench->picture, &bench->frame, bench->pixels.data))
        abort();
    encode_job_start(bench->picture, pool, ignore, NULL);
    pool_destroy(pool);
    const struct encode_job_result *result = encode_job_result(bench->picture);
    size_t size = 0;
    for (size_t i = 0; i < result->part_count; i++)
        size += result->parts[i].iov_len;
    return size;
}

static const uint8_t *pixel_row(const struct bench *bench, size_t y)
{
    return bench->pixels.data +
           y * bench->frame.extent.width * pixel_formats[bench->frame.format.format].size;
}

/* Both conversions write each row to the same place, as the encoder does. */
static size_t run_converter(struct bench *bench)
{
    struct tally tally = {0};
    for (size_t y = 0; y < bench->frame.extent.height; y++)
        converter_row(bench->converter, pixel_row(bench, y), bench->frame.extent.width,
                      bench->samples, &tally);
    return tally.level_max > 0 ? bench->row_size * bench->frame.extent.height : 0;
}

static float plain_decode(const uint8_t *pixel, size_t channel, bool is_half)
{
    if (!is_half) {
        const float signal = (float)pixel[channel] / 255;
        return signal <= 0.04045F ? signal / 12.92F : powf((signal + 0.055F) / 1.055F, 2.4F);
    }
    const uint32_t half = bytes_get16_little(pixel + 2 * channel);
    const union {
        uint32_t bits;
        float value;
    } moved = {(half & 0x8000) << 16 | (half & 0x7FFF) << 13};
    return moved.value * 0x1p112F;
}

static size_t run_powf(struct bench *bench)
{
    static const float matrix[3][3] = {{0.627404F, 0.329283F, 0.043313F},
                                       {0.069097F, 0.919540F, 0.011362F},
                                       {0.016391F, 0.088013F, 0.895595F}};
    const struct pixel_format_info *format = &pixel_formats[bench->frame.format.format];
    const float scale = (float)bench->frame.meaning.nits / 10000;
    double sum = 0;
    float peak = 0;
    for (size_t y = 0; y < bench->frame.extent.height; y++) {
        for (size_t x = 0; x < bench->frame.extent.width; x++) {
            float in[3];
            float level = 0;
            for (size_t c = 0; c < 3; c++)
                in[c] = plain_decode(pixel_row(bench, y) + x * format->size, c, format->is_float);
            for (size_t c = 0; c < 3; c++) {
                float light =
                    (matrix[c][0] * in[0] + matrix[c][1] * in[1] + matrix[c][2] * in[2]) * scale;
                light = light > 1 ? 1 : light > 0 ? light : 0;
                level = light > level ? light : level;
                const float root = powf(light, 0.1593017578125F);
                const float signal =
                    powf((0.8359375F + 18.8515625F * root) / (1 + 18.6875F * root), 78.84375F);
                bytes_put16(bench->samples + 6 * x + 2 * c, (uint32_t)(signal * 131070 + 1) / 2);
            }
            sum += level;
            peak = level > peak ? level : peak;
        }
    }
    return sum > 0 && peak > 0 ? bench->row_size * bench->frame.extent.height : 0;
}

#define HDR10                                                                                      \
    {                                                                                              \
        PIXEL_A2B10G10R10, SPACE_HDR10                                                             \
    }
static const struct job {
    const char *name;
    size_t (*run)(struct bench *bench);
    struct surface_format format;
    int32_t parameter;
} jobs[] = {
    {"libpng", run_libpng, HDR10},
    {"isal", run_isal, HDR10},
    {"libavif-10", run_libavif, HDR10, 10},
    {"hdrsink-fast", run_hdrsink, HDR10, EFFORT_FAST},
    {"hdrsink-default", run_hdrsink, HDR10, EFFORT_DEFAULT},
    {"hdrsink-small", run_hdrsink, HDR10, EFFORT_SMALL},
    {"powf-scrgb", run_powf, {PIXEL_RGBA16_FLOAT, SPACE_SCRGB}},
    {"powf-srgb", run_powf, {PIXEL_RGBA8_UNORM, SPACE_SRGB}},
    {"convert-scrgb", run_converter, {PIXEL_RGBA16_FLOAT, SPACE_SCRGB}},
    {"convert-srgb", run_converter, {PIXEL_RGBA8_UNORM, SPACE_SRGB}},
};

static bool prepare(struct bench *bench, const struct job *job, char **words)
{
    struct error error;
    struct display display;
    struct kernels kernels;
    struct tally tally = {0};
    display_builtin(0, &display);
    kernels_choose(&kernels, true);
    const struct extent extent = {(uint32_t)atoi(words[0]), (uint32_t)atoi(words[1])};
    bench->frame =
        (struct frame_info){extent, job->format, display_meaning(&display, job->format, true, 203)};
    bench->parameter = job->parameter;
    bench->row_size = (size_t)extent.width * 6;
    bench->samples = malloc(bench->row_size * extent.height);
    bench->converter = converter_create(&bench->frame, false, &kernels);
    if (!bench->samples || !bench->converter ||
        !file_read(words[2], SIZE_MAX / 2, &bench->pixels, &error) ||
        pixel_row(bench, extent.height) != bench->pixels.data + bench->pixels.size)
        return false;
    for (size_t y = 0; y < extent.height; y++)
        converter_row(bench->converter, pixel_row(bench, y), extent.width,
                      bench->samples + y * bench->row_size, &tally);
    return true;
}

static double cpu_milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int main(int argc, char **argv)
{
    static struct bench bench;
    const struct job *job = NULL;
    for (size_t i = 0; argc == 6 && i < COUNT_OF(jobs); i++)
        job = strcmp(argv[1], jobs[i].name) == 0 ? &jobs[i] : job;
    const int rounds = job ? atoi(argv[5]) : 0;
    if (rounds < 1 || rounds > ROUND_LIMIT || !prepare(&bench, job, argv + 2)) {
        fputs("usage: bench_probe JOB WIDTH HEIGHT FILE ROUNDS\n", stderr);
        return 2;
    }
    double times[ROUND_LIMIT];
    size_t size = 0;
    for (int round = 0; round < rounds; round++) {
        buffer_clear(&bench.out);
        const double start = cpu_milliseconds();
        size = job->run(&bench);
        times[round] = cpu_milliseconds() - start;
    }
    qsort(times, (size_t)rounds, sizeof *times, ascending);
    printf("%f %zu\n", times[rounds / 2], size);
    return size == 0;
}
