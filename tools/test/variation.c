#include "tools/test/variation.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/file.h"
#include "core/base/text.h"
#include "tools/goldens/pipeline.h"

/* Regions are whole tiles, since another run will vary a little elsewhere. */
enum { TILE = 8, DESCRIBED_RANGES = 8 };

/* What a worker finds in a pair while it has the pixels. */
struct sighting {
    struct regions regions;
    bool one_is_flat;
};

static bool is_flat(const struct decoded_image *image)
{
    const size_t count = (size_t)image->extent.width * image->extent.height * 3;
    return memcmp(image->samples, image->samples + 3, (count - 3) * sizeof *image->samples) == 0;
}

static bool holds_over(const struct difference *difference, struct region tile)
{
    for (size_t y = tile.y; y < tile.y + tile.height; y++)
        if (memchr(&difference->verdicts[y * difference->extent.width + tile.x], PIXEL_OVER,
                   tile.width))
            return true;
    return false;
}

static void sight(const struct comparison *comparison, struct tables *tables,
                  struct buffer *product)
{
    (void)tables;
    if (!comparison->measured)
        return;
    const struct difference *difference = &comparison->difference;
    const struct extent extent = difference->extent;
    struct sighting sighting = {.one_is_flat = is_flat(difference->images[GOLDEN]) !=
                                               is_flat(difference->images[ACTUAL])};
    for (uint32_t y = 0; y < extent.height; y += TILE) {
        for (uint32_t x = 0; x < extent.width; x += TILE) {
            const struct region tile = {x, y, extent.width - x < TILE ? extent.width - x : TILE,
                                        extent.height - y < TILE ? extent.height - y : TILE};
            if (holds_over(difference, tile))
                regions_add(&sighting.regions, tile);
        }
    }
    buffer_append(product, &sighting, sizeof sighting);
}

static struct pipeline_wish wish(void *context, size_t index)
{
    (void)context;
    (void)index;
    return (struct pipeline_wish){.visit = sight, .visits_failed = true};
}

/* A named frame has none. */
static bool number_of(const char *name, uint64_t *number)
{
    return span_to_uint(span_of(path_name(name)), 10, UINT64_MAX - 1, number);
}

static void raise_beyond(uint64_t *limit, const char *name)
{
    uint64_t number = 0;
    if (number_of(name, &number) && number >= *limit)
        *limit = number + 1;
}

static int by_name(const void *a, const void *b)
{
    return strverscmp(a, b);
}

static bool add_frame(struct variation *variation, const char *name, struct error *error)
{
    if (tfind(name, &variation->frames, by_name))
        return true;
    char *copy = strdup(name);
    if (copy && tsearch(copy, &variation->frames, by_name)) {
        variation->frame_count++;
        return true;
    }
    free(copy);
    return error_no_memory(error);
}

static void add_pixels(struct variation *variation, const struct comparison *comparison,
                       const struct buffer *product)
{
    struct sighting sighting = {0};
    if (product->size == sizeof sighting)
        memcpy(&sighting, product->data, sizeof sighting);
    for (size_t i = 0; i < sighting.regions.count; i++)
        regions_add(&variation->regions, sighting.regions.list[i]);
    const struct extent extent = comparison->files[ACTUAL].image.extent;
    if ((uint64_t)extent.width * extent.height > variation->frame_area)
        variation->frame_area = (uint64_t)extent.width * extent.height;
    if (comparison->summary.max > variation->max_delta_e)
        variation->max_delta_e = comparison->summary.max;
    if (comparison->summary.mean > variation->mean_delta_e)
        variation->mean_delta_e = comparison->summary.mean;
    variation->of_start |= sighting.one_is_flat;
    variation->of_pixels = true;
}

static bool add_pair(struct variation *variation, const struct comparison *comparison,
                     const struct buffer *product, struct error *error)
{
    const char *name = comparison->pair->name;
    const bool is_shared = comparison->status != FRAME_MISSING && comparison->status != FRAME_NEW;
    if (comparison->fault)
        return error_set(error, "%s", comparison->fault);
    if (is_shared)
        raise_beyond(&variation->shared_before, name);
    if (comparison->status == FRAME_SAME)
        return true;
    raise_beyond(&variation->varies_before, name);
    variation->of_count |= !is_shared;
    variation->of_size |= is_shared && !comparison->measured;
    variation->of_metadata |= comparison->changed_fields != 0;
    if (comparison->measured && comparison_pixels_fail(comparison))
        add_pixels(variation, comparison, product);
    return add_frame(variation, name, error);
}

bool variation_add(struct variation *variation, const char *first, const char *later,
                   const struct arguments *arguments, struct error *error)
{
    struct criteria criteria = {0};
    struct pairing pairing = {0};
    struct pipeline *pipeline = NULL;
    bool ok = criteria_parse(arguments, &criteria, error) &&
              pairing_init(&pairing, first, later, arguments, error) &&
              (pipeline = pipeline_create(&pairing, &criteria, arguments, error));
    if (ok)
        pipeline_set_wisher(pipeline, wish, NULL);
    bool differs = false;
    const struct buffer *product = NULL;
    for (const struct comparison *pair; ok && (pair = pipeline_next(pipeline, &product));) {
        ok = add_pair(variation, pair, product, error);
        differs |= pair->status != FRAME_SAME;
    }
    variation->runs_differing += differs;
    pipeline_destroy(pipeline);
    pairing_finish(&pairing);
    criteria_finish(&criteria);
    return ok;
}

struct walk {
    void (*visit)(void *context, const char *name);
    void *context;
};

static void walk_node(const void *node, VISIT stage, void *context)
{
    const struct walk *walk = context;
    if (stage == postorder || stage == leaf)
        walk->visit(walk->context, *(const char *const *)node);
}

void variation_each_frame(const struct variation *variation,
                          void (*visit)(void *context, const char *name), void *context)
{
    twalk_r(variation->frames, walk_node, &(struct walk){visit, context});
}

struct ranges {
    struct buffer *text;
    const char *first, *last; /* of the range that is open */
    size_t count;
};

static void close_range(struct ranges *ranges)
{
    if (!ranges->first)
        return;
    if (++ranges->count <= DESCRIBED_RANGES)
        buffer_printf(ranges->text, "%s%s%s%s", ranges->count > 1 ? ", " : "", ranges->first,
                      ranges->last != ranges->first ? "-" : "",
                      ranges->last != ranges->first ? path_name(ranges->last) : "");
    else if (ranges->count == DESCRIBED_RANGES + 1)
        buffer_append_text(ranges->text, " and more");
}

static void extend_range(void *context, const char *name)
{
    struct ranges *ranges = context;
    uint64_t last = 0;
    uint64_t number = 0;
    if (!ranges->last || !pairing_same_folder(name, ranges->last) ||
        !number_of(ranges->last, &last) || !number_of(name, &number) || number != last + 1) {
        close_range(ranges);
        ranges->first = name;
    }
    ranges->last = name;
}

void variation_describe_frames(const struct variation *variation, struct buffer *text)
{
    struct ranges ranges = {text};
    variation_each_frame(variation, extend_range, &ranges);
    close_range(&ranges);
}

void variation_finish(struct variation *variation)
{
    tdestroy(variation->frames, free);
    *variation = (struct variation){0};
}
