/* Looks for shapes at the very top of PQ. A sun that is clipped there fades into its surroundings,
 * and sparks are single pixels; text and panels have straight, hard edges. */
#include "tools/audit/pair/aspect.h"

/* In 16-bit PQ: 9800 and 3000 nits. */
enum { AT_LIMIT = 65400, FAR_BELOW = 57100 };
enum { LEAST_EDGES = 8, REACH = 2 };
/* Of hard edges. A disc has about a quarter. */
#define STRAIGHT_SHARE 0.35

struct outline {
    size_t pixels;
    size_t edges, hard_edges;
    size_t straight_edges; /* hard ones that run straight for three pixels */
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

/* With `marking` it only marks. */
static struct outline survey(const struct pair *pair, bool marking)
{
    const struct extent extent = pair->hdr->extent;
    const ptrdiff_t row = 3 * (ptrdiff_t)extent.width;
    struct outline outline = {0};
    for (uint32_t y = REACH; y + REACH < extent.height; y++) {
        for (uint32_t x = REACH; x + REACH < extent.width; x++) {
            const uint16_t *pixel = &pair->hdr->samples[3 * ((size_t)y * extent.width + x)];
            if (level_of(pixel) < AT_LIMIT)
                continue;
            outline.pixels++;
            if (marking) {
                pair_cell_at(pair, x, y)->marks |= 1U << ASPECT_OVERLAY;
                continue;
            }
            trace(&outline, pixel, 3, row);
            trace(&outline, pixel, -3, row);
            trace(&outline, pixel, row, 3);
            trace(&outline, pixel, -row, 3);
        }
    }
    return outline;
}

bool aspect_overlay(struct case_file *file, struct opinion *opinion)
{
    const struct outline outline = survey(file->pair, false);
    if (outline.pixels == 0)
        return opinion_give(opinion, ANSWER_PASSED, "no pixel is at 10000 nits");
    if (outline.hard_edges < LEAST_EDGES && outline.edges > 4 * outline.hard_edges)
        return opinion_give(opinion, ANSWER_PASSED, "what is at 10000 nits fades as light does");
    if (outline.straight_edges < LEAST_EDGES ||
        (double)outline.straight_edges < STRAIGHT_SHARE * (double)outline.hard_edges)
        return opinion_give(opinion, ANSWER_UNKNOWN,
                            "%zu pixels are at 10000 nits, in shapes that may be lights",
                            outline.pixels);
    survey(file->pair, true);
    return opinion_give(opinion, ANSWER_FAILED,
                        "%zu pixels are at 10000 nits, in shapes with hard edges", outline.pixels);
}
