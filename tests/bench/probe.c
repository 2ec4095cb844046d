/* Times one job in memory, on one thread, for bench.py:
 *
 *   bench_probe JOB WIDTH HEIGHT FORMAT SPACE FILE ROUNDS
 *
 * FILE holds raw pixels. It prints the median CPU milliseconds of a round, and the bytes that a
 * round made. */
#include <avif/avif.h>
#include <math.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "core/base/bytes.h"
#include "core/base/file.h"
#include "core/color/kernel_choice.h"
#include "core/display/display.h"
#include "core/frame/converter.h"

enum { ROUND_LIMIT = 99 };

struct bench {
    struct frame_info frame;
    struct buffer pixels, out;
    uint8_t *samples; /* the pixels as big-endian 16-bit PQ */
    size_t row_size;
    struct converter *converter;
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

/* Among as many buffers as a swapchain and its read-back have, which no cache holds. */
static size_t run_memcpy(struct bench *bench)
{
    enum { EACH_SIDE = 3 };
    static struct buffer frames;
    static size_t turn;
    const size_t size = bench->pixels.size;
    while (!frames.failed && frames.size < 2 * EACH_SIDE * size)
        buffer_append(&frames, bench->pixels.data, size);
    if (frames.failed)
        return 0;
    uint8_t *from = frames.data + turn++ % EACH_SIDE * size;
    memcpy(from + EACH_SIDE * size, from, size);
    return size;
}

/* Lossless 10 bits, at its highest speed. */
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
    codec->speed = AVIF_SPEED_FASTEST;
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

static const struct job {
    const char *name;
    size_t (*run)(struct bench *bench);
} jobs[] = {
    {"libpng", run_libpng}, {"libavif-10", run_libavif}, {"memcpy", run_memcpy},
    {"powf", run_powf},     {"convert", run_converter},
};

static bool prepare(struct bench *bench, char **words)
{
    struct error error;
    struct display display;
    struct kernels kernels;
    struct tally tally = {0};
    struct surface_format format;
    if (!pixel_format_from_name(words[2], &format.format) ||
        !color_space_from_name(words[3], &format.color_space))
        return false;
    display_builtin(0, &display);
    kernels_choose(&kernels, cpu_level(true));
    const struct extent extent = {(uint32_t)atoi(words[0]), (uint32_t)atoi(words[1])};
    bench->frame =
        (struct frame_info){extent, format, display_meaning(&display, format, true, 203)};
    bench->row_size = (size_t)extent.width * 6;
    bench->samples = malloc(bench->row_size * extent.height);
    bench->converter = converter_create(&bench->frame, false, &kernels);
    if (!bench->samples || !bench->converter ||
        !file_read(words[4], SIZE_MAX / 2, &bench->pixels, &error) ||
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
    for (size_t i = 0; argc == 8 && i < COUNT_OF(jobs); i++)
        job = strcmp(argv[1], jobs[i].name) == 0 ? &jobs[i] : job;
    const int rounds = job ? atoi(argv[7]) : 0;
    if (rounds < 1 || rounds > ROUND_LIMIT || !prepare(&bench, argv + 2)) {
        fputs("usage: bench_probe JOB WIDTH HEIGHT FORMAT SPACE FILE ROUNDS\n", stderr);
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
