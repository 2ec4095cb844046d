#include "tools/preview/command.h"

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/file.h"
#include "core/base/log.h"
#include "tools/cli/arguments.h"
#include "tools/image/image.h"
#include "tools/image/srgb_png_writer.h"
#include "tools/image/tone_map.h"
#include "tools/preview/legend.h"

enum { EXPOSURE_LIMIT = 16 };

struct request {
    const char *input, *output;
    bool false_color;
    double exposure;
};

static bool is_same_file(const char *first, const char *second)
{
    struct stat a;
    struct stat b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

static bool read_request(const struct arguments *arguments, struct request *request,
                         struct error *error)
{
    *request = (struct request){arguments->operands[0], arguments_value(arguments, "output"),
                                arguments_has(arguments, "false-color")};
    const char *exposure = arguments_value(arguments, "exposure");
    if (!request->output || !*request->output)
        return error_set(error, "name the PNG file to write with -o FILE");
    if (exposure && (!span_to_double(span_of(exposure), &request->exposure) ||
                     fabs(request->exposure) > EXPOSURE_LIMIT))
        return error_set(error, "--exposure \"%s\": expected a number of stops from -%d to %d",
                         exposure, EXPOSURE_LIMIT, EXPOSURE_LIMIT);
    if (exposure && request->false_color)
        return error_set(error, "--exposure does not apply to --false-color, which shows nits");
    if (file_is_folder(request->input))
        return error_set(error, "%s: a folder; name one image, such as surface0/000000.png in it",
                         request->input);
    return !is_same_file(request->input, request->output) ||
           error_set(error, "%s: the preview would replace the image itself", request->output);
}

/* A file whose brightest signal is below SDR white, such as a linear one, shows that as white. */
static bool plan_tones(const struct decoded_image *image, double exposure, struct tone_map *map)
{
    struct measured measured;
    if (!image_measure(image, &measured, NULL))
        return false;
    *map = tone_map_make((double)measured.max_nits, fmin(image->sdr_white, image->meaning.nits),
                         exposure);
    return true;
}

/* Paints the picture at the left of rows that are `width` pixels wide. */
static bool paint(const struct request *request, const struct decoded_image *image, size_t width,
                  uint8_t *rgb)
{
    const size_t count = image->extent.width;
    struct tone_map map;
    struct image_light *light = image_light_create(image);
    float *nits = malloc(3 * count * sizeof *nits);
    const bool ok =
        light && nits && (request->false_color || plan_tones(image, request->exposure, &map));
    for (size_t y = 0; ok && y < image->extent.height; y++, rgb += 3 * width) {
        image_light_row(light, image->samples + 3 * count * y, count, nits);
        if (request->false_color)
            false_color_row(nits, count, rgb);
        else
            tone_map_row(&map, nits, count, rgb);
        memset(rgb + 3 * count, LEGEND_BACKGROUND, 3 * (width - count));
    }
    free(nits);
    image_light_destroy(light);
    return ok;
}

/* Renaming a new file into place would destroy a pipe, a device or a link such as /dev/stdout. */
static bool save(const char *path, const uint8_t *rgb, struct extent extent, struct error *error)
{
    struct stat status;
    const bool to_stdout = strcmp(path, "-") == 0;
    if (!to_stdout && (lstat(path, &status) != 0 || S_ISREG(status.st_mode)))
        return srgb_png_write(path, rgb, extent, error);
    const int descriptor = to_stdout ? STDOUT_FILENO : open(path, O_WRONLY | O_TRUNC | O_CLOEXEC);
    if (descriptor < 0)
        return error_from_errno(error, "cannot write %s", path);
    struct buffer file = {0};
    srgb_png_append(&file, rgb, extent);
    const bool ok = file.failed ? error_no_memory(error)
                                : file_write_all(descriptor, file.data, file.size) ||
                                      error_from_errno(error, "cannot write %s", path);
    buffer_finish(&file);
    if (!to_stdout)
        close(descriptor);
    return ok;
}

static bool write_preview(const struct request *request, const struct decoded_image *image,
                          struct error *error)
{
    const struct extent legend = request->false_color ? legend_extent(image->extent.width)
                                                      : (struct extent){image->extent.width, 0};
    const struct extent extent = {legend.width, image->extent.height + legend.height};
    const size_t row_size = (size_t)3 * extent.width;
    uint8_t *rgb = image_memory(row_size * extent.height);
    if (!rgb || !paint(request, image, extent.width, rgb)) {
        free(rgb);
        return error_no_memory(error);
    }
    if (request->false_color)
        legend_draw(rgb + row_size * image->extent.height, legend);
    const bool ok = save(request->output, rgb, extent, error);
    free(rgb);
    return ok;
}

static void warn_of_color(const char *path, const struct decoded_image *image)
{
    if (image->stripped)
        log_line(LOG_WARN, "%s: this capture has lost its CICP, so it is shown as sRGB", path);
    else if (!image->tagged && *image->icc_profile)
        log_line(LOG_WARN, "%s: shown as sRGB; the ICC profile \"%s\" is not applied", path,
                 image->icc_profile);
    for (uint32_t i = 0; i < image->warning_count; i++)
        log_line(LOG_WARN, "%s: %s", path, image->warnings[i]);
}

static int run(const struct arguments *arguments)
{
    struct request request;
    struct decoded_image image = {0};
    struct error error;
    const bool ok = read_request(arguments, &request, &error) &&
                    image_read(request.input, &image, &error) &&
                    write_preview(&request, &image, &error);
    if (ok)
        warn_of_color(request.input, &image);
    image_finish(&image);
    return ok ? STATUS_PASSED : command_fail(&error);
}

const struct command preview_command = {
    .name = "preview",
    .operands = "IMAGE",
    .summary = "Make an sRGB picture of an HDR image, for ordinary screens",
    .description = "PQ looks washed out in most viewers. This writes an 8-bit sRGB PNG in which "
                   "SDR content keeps its look and highlights roll off up to the image's peak.\n"
                   "With --false-color each pixel shows its light level, max(R, G, B) in nits, "
                   "above a legend.",
    .options =
        (const struct option_spec[]){
            {"output", "FILE", "The PNG file to write, or - for standard output (required)", 'o'},
            {"false-color", NULL, "Draw a map of nits with a legend"},
            {"exposure", "STOPS", "Brighten, or darken if negative, before tone mapping"},
            {0},
        },
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
