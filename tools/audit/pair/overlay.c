/* Looks for shapes at the very top of PQ. A sun that is clipped there fades into its surroundings,
 * and sparks are single pixels; panels have straight, hard edges, and the strokes of small text
 * stand on a line. */
#include <stdlib.h>

#include "tools/audit/pair/aspect.h"

/* In 16-bit PQ: 9800 and 3000 nits. */
enum { AT_LIMIT = 65400, FAR_BELOW = 57100 };
enum { LEAST_EDGES = 8, REACH = 2, LEAST_STROKE_HEIGHT = 5, LEAST_LETTERS = 3 };
enum { LEAST_THINNESS = 24 }; /* edges squared for each pixel. A disc has 20. */
/* Of hard edges. A disc has about a quarter. */
#define STRAIGHT_SHARE 0.35

struct outline {
    size_t pixels;
    size_t edges, hard_edges;
    size_t straight_edges; /* hard ones that run straight for three pixels */
    size_t lights;         /* further pixels, in shapes that are known to be the scene's */
};

/* The pixels at the limit, gathered shape by shape. */
struct shapes {
    const struct pair *pair;
    bool *is_taken; /* by pixel */
    uint32_t *pixels;
    size_t count;
    uint32_t *strokes; /* by row: how many thin, upright shapes end there */
    uint32_t stroke_count;
};

static uint16_t level_of(const uint16_t *pixel)
{
    const uint16_t larger = pixel[0] > pixel[1] ? pixel[0] : pixel[1];
    return larger > pixel[2] ? larger : pixel[2];
}

static void trace(struct outline *outline, const uint16_t *pixel, ptrdiff_t out, ptrdiff_t along)
{
    if (level_of(pixel + out) >= AT_LIMIT)
        return;
    outline->edges++;
    if (level_of(pixel + out) >= FAR_BELOW && level_of(pixel + REACH * out) >= FAR_BELOW)
        return;
    outline->hard_edges++;
    for (ptrdiff_t i = -1; i <= 1; i += 2)
        if (level_of(pixel + i * along) < AT_LIMIT || level_of(pixel + i * along + out) >= AT_LIMIT)
            return;
    outline->straight_edges++;
}

static void take(struct shapes *shapes, uint32_t x, uint32_t y)
{
    const struct decoded_image *hdr = shapes->pair->hdr;
    const size_t at = (size_t)y * hdr->extent.width + x;
    if (x < REACH || y < REACH || x + REACH >= hdr->extent.width ||
        y + REACH >= hdr->extent.height || level_of(&hdr->samples[3 * at]) < AT_LIMIT ||
        shapes->is_taken[at])
        return;
    shapes->is_taken[at] = true;
    shapes->pixels[shapes->count++] = (uint32_t)at;
}

static bool is_tone_mapped(const struct pair *pair, size_t pixel)
{
    struct rgb nits;
    image_light_row(pair->sdr_light, &pair->sdr->samples[3 * pixel], 1, (float *)&nits);
    const float shade = rgb_max(rgb_apply(&pair->to_bt709, nits)) / (float)pair->sdr->sdr_white;
    return shade > PAIR_SDR_SHOULDER && shade < PAIR_SDR_CLIPPED;
}

static void outline_shape(struct shapes *shapes, size_t first, struct outline *outline)
{
    const struct decoded_image *hdr = shapes->pair->hdr;
    const ptrdiff_t row = 3 * (ptrdiff_t)hdr->extent.width;
    const size_t edges_before = outline->hard_edges;
    const uint32_t top = shapes->pixels[first] / hdr->extent.width;
    uint32_t last = 0;
    for (size_t i = first; i < shapes->count; i++) {
        const uint16_t *pixel = &hdr->samples[3 * (size_t)shapes->pixels[i]];
        trace(outline, pixel, 3, row);
        trace(outline, pixel, -3, row);
        trace(outline, pixel, row, 3);
        trace(outline, pixel, -row, 3);
        last = shapes->pixels[i] > last ? shapes->pixels[i] : last;
    }
    const uint32_t bottom = last / hdr->extent.width;
    const size_t edges = outline->hard_edges - edges_before;
    const bool is_stroke = bottom - top + 1 >= LEAST_STROKE_HEIGHT &&
                           edges * edges > LEAST_THINNESS * (shapes->count - first);
    shapes->strokes[bottom] += is_stroke;
    shapes->stroke_count += is_stroke;
}

/* Glitter has such shapes too, but in every row alike. */
static bool has_line_of_text(const struct shapes *shapes)
{
    const uint32_t *strokes = shapes->strokes;
    for (uint32_t y = REACH; y + REACH < shapes->pair->hdr->extent.height; y++)
        if (strokes[y] >= LEAST_LETTERS + 2 * (strokes[y - 2] + strokes[y + 2]) + strokes[y - 1] +
                              strokes[y + 1] &&
            strokes[y] * 8 >= shapes->stroke_count)
            return true;
    return false;
}

/* What is drawn at 1.0 is at 1.0 in SDR too, or is not there at all. If SDR has part of a shape on
 * the shoulder of its tone curve, that is a lamp or a window: it is counted, and left out. */
static void add_shape(struct shapes *shapes, uint32_t x, uint32_t y, struct outline *outline)
{
    const uint32_t width = shapes->pair->hdr->extent.width;
    const size_t first = shapes->count;
    size_t tone_mapped = 0;
    take(shapes, x, y);
    for (size_t i = first; i < shapes->count; i++) {
        const uint32_t at = shapes->pixels[i];
        tone_mapped += is_tone_mapped(shapes->pair, at);
        take(shapes, at % width - 1, at / width);
        take(shapes, at % width + 1, at / width);
        take(shapes, at % width, at / width - 1);
        take(shapes, at % width, at / width + 1);
    }
    if (tone_mapped * 100 > shapes->count - first) {
        outline->lights += shapes->count - first;
        shapes->count = first;
    } else if (shapes->count > first) {
        outline_shape(shapes, first, outline);
    }
}

static struct outline survey(struct shapes *shapes)
{
    const struct decoded_image *hdr = shapes->pair->hdr;
    struct outline outline = {0};
    const uint16_t *pixel = hdr->samples;
    for (uint32_t y = 0; y < hdr->extent.height; y++)
        for (uint32_t x = 0; x < hdr->extent.width; x++, pixel += 3)
            if (level_of(pixel) >= AT_LIMIT)
                add_shape(shapes, x, y, &outline);
    outline.pixels = shapes->count;
    return outline;
}

static bool decide(struct shapes *shapes, struct claims claims, struct opinion *opinion)
{
    const uint32_t width = shapes->pair->hdr->extent.width;
    const struct outline outline = survey(shapes);
    if (outline.pixels == 0)
        return opinion_give(opinion, ANSWER_PASSED, "%s at 10000 nits",
                            outline.lights > 0 ? "only the scene's lights are" : "no pixel is");
    if (outline.hard_edges < LEAST_EDGES && outline.edges > 4 * outline.hard_edges)
        return opinion_give(opinion, ANSWER_PASSED, "what is at 10000 nits fades as light does");
    const bool is_straight =
        outline.straight_edges >= LEAST_EDGES &&
        (double)outline.straight_edges >= STRAIGHT_SHARE * (double)outline.hard_edges;
    /* Where the scene is known to reach the limit, a straight shape may be its sky. */
    if ((!is_straight || outline.lights > 0) && !has_line_of_text(shapes))
        return opinion_give(opinion, ANSWER_UNKNOWN,
                            "%zu pixels are at 10000 nits, in shapes that may be lights",
                            outline.pixels);
    for (size_t i = 0; i < shapes->count; i++)
        pair_cell_at(shapes->pair, shapes->pixels[i] % width, shapes->pixels[i] / width)->marks |=
            1U << ASPECT_OVERLAY;
    const bool is_declared = (double)claims.content_peak >= COLOR_PQ_PEAK_NITS;
    return opinion_give(opinion, is_declared ? ANSWER_SUSPECT : ANSWER_FAILED,
                        "%zu pixels are at 10000 nits, in shapes with hard edges", outline.pixels);
}

bool aspect_overlay(struct case_file *file, struct opinion *opinion)
{
    const struct extent extent = file->pair->hdr->extent;
    const size_t count = (size_t)extent.width * extent.height;
    struct shapes shapes = {
        .pair = file->pair,
        .is_taken = calloc(count, sizeof *shapes.is_taken),
        .pixels = calloc(count, sizeof *shapes.pixels),
        .strokes = calloc(extent.height, sizeof *shapes.strokes),
    };
    const bool ok = shapes.is_taken && shapes.pixels && shapes.strokes &&
                    decide(&shapes, file->claims, opinion);
    free(shapes.is_taken);
    free(shapes.pixels);
    free(shapes.strokes);
    return ok;
}
