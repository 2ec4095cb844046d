#include "encoders/avif/avif_boxes.h"

#include <string.h>

#include "core/base/bytes.h"

enum { SIZE_TO_END = 0, SIZE_IS_LARGE = 1, FULL_BOX_SIZE = 4 };

/* False at the end of `rest`, and where a box does not fit, which also sets `rest->overrun`. */
static bool next_box(struct cursor *rest, struct box *box)
{
    if (rest->size == 0)
        return false;
    const struct cursor whole = *rest;
    uint64_t size = cursor_uint(rest, 4);
    cursor_take(rest, 4);
    if (size == SIZE_IS_LARGE)
        size = cursor_uint(rest, 8);
    else if (size == SIZE_TO_END)
        size = whole.size;
    /* A size below the header's wraps around, and so overruns too. */
    *box = (struct box){whole.data, cursor_take(rest, size - (whole.size - rest->size))};
    return !rest->overrun;
}

static bool is(const struct box *box, const char *type)
{
    return memcmp(box->start + 4, type, 4) == 0;
}

static struct box find(struct cursor within, const char *type)
{
    for (struct box box; next_box(&within, &box);)
        if (is(&box, type))
            return box;
    return (struct box){0};
}

static void find_associations(struct avif_boxes *boxes, const struct box *ipma)
{
    struct cursor rest = ipma->body;
    const size_t id_size = cursor_uint(&rest, 1) == 0 ? 2 : 4;
    const size_t index_size = cursor_uint(&rest, 3) & 1 ? 2 : 1;
    for (uint64_t left = cursor_uint(&rest, 4); left > 0 && !rest.overrun; left--) {
        const uint64_t item = cursor_uint(&rest, id_size);
        struct cursor count = rest;
        const struct cursor entry = cursor_take(&rest, 1 + cursor_uint(&count, 1) * index_size);
        if (item == boxes->primary_item && !entry.overrun) {
            boxes->ipma = *ipma;
            boxes->associations = entry;
            boxes->association_size = index_size;
            return;
        }
    }
}

static void read_meta(struct avif_boxes *boxes)
{
    struct cursor children = boxes->meta.body;
    cursor_take(&children, FULL_BOX_SIZE);
    struct cursor pitm = find(children, "pitm").body;
    const size_t id_size = cursor_uint(&pitm, FULL_BOX_SIZE) >> 24 == 0 ? 2 : 4;
    boxes->primary_item = (uint32_t)cursor_uint(&pitm, id_size);
    boxes->iinf = find(children, "iinf");
    boxes->iloc = find(children, "iloc");
    boxes->iprp = find(children, "iprp");
    boxes->ipco = find(boxes->iprp.body, "ipco");
    struct cursor rest = boxes->iprp.body;
    for (struct box box; !boxes->ipma.start && next_box(&rest, &box);)
        if (is(&box, "ipma"))
            find_associations(boxes, &box);
}

bool avif_boxes_read(struct cursor file, struct avif_boxes *boxes, struct error *error)
{
    *boxes = (struct avif_boxes){file, find(file, "meta"), .mdat = find(file, "mdat")};
    read_meta(boxes);
    struct cursor rest = file;
    for (struct box box; next_box(&rest, &box);)
        continue;
    /* Stray bytes after the last box do no harm. */
    if (rest.overrun && !(boxes->meta.start && boxes->mdat.start))
        return error_set(error, "truncated AVIF: it ends within a box");
    if (!boxes->meta.start && !find(file, "moov").start)
        return error_set(error, "truncated AVIF: it ends before its meta box");
    struct extent_walk walk = {.rest = boxes->iloc.body};
    for (const struct item_extent *extent; (extent = avif_boxes_next_extent(&walk));)
        if (extent->in_file &&
            cursor_part(file, extent->base + extent->offset, extent->length).overrun)
            return error_set(error, "truncated AVIF: it ends before its image data does");
    return true;
}

static bool is_associated(const struct avif_boxes *boxes, uint64_t index)
{
    struct cursor rest = boxes->associations;
    const size_t size = boxes->association_size;
    for (uint64_t left = cursor_uint(&rest, 1); left > 0; left--)
        if ((cursor_uint(&rest, size) & (size == 1 ? 0x7F : 0x7FFF)) == index)
            return true;
    return false;
}

static struct cursor find_property(const struct avif_boxes *boxes, const char *type,
                                   const char *start)
{
    struct cursor rest = boxes->ipco.body;
    struct box box;
    for (uint64_t index = 1; index <= 0x7FFF && next_box(&rest, &box); index++)
        if (is(&box, type) && cursor_starts_with(box.body, start, strlen(start)) &&
            is_associated(boxes, index))
            return box.body;
    return (struct cursor){0};
}

struct cursor avif_boxes_property(const struct avif_boxes *boxes, const char *type)
{
    return find_property(boxes, type, "");
}

bool avif_boxes_has_nclx(const struct avif_boxes *boxes)
{
    return find_property(boxes, "colr", "nclx").data != NULL;
}

bool avif_boxes_has_gain_map(const struct avif_boxes *boxes)
{
    static const char urn_end[] = ":aux:hdrgainmap";
    struct box box;
    struct cursor items = boxes->iinf.body;
    cursor_take(&items, cursor_uint(&items, FULL_BOX_SIZE) >> 24 == 0 ? 2 : 4); /* their count */
    while (next_box(&items, &box)) {
        const uint64_t version = cursor_uint(&box.body, FULL_BOX_SIZE) >> 24;
        cursor_take(&box.body, version < 3 ? 4 : 6); /* the item's ID and its protection */
        if (is(&box, "infe") && version >= 2 && cursor_starts_with(box.body, "tmap", 4))
            return true;
    }
    for (struct cursor properties = boxes->ipco.body; next_box(&properties, &box);)
        if (is(&box, "auxC") && memmem(box.body.data, box.body.size, urn_end, strlen(urn_end)))
            return true;
    return false;
}

uint32_t avif_boxes_property_count(const struct avif_boxes *boxes)
{
    struct cursor rest = boxes->ipco.body;
    uint32_t count = 0;
    for (struct box box; next_box(&rest, &box); count++)
        if (bytes_get32(box.start) == SIZE_TO_END)
            return UINT32_MAX;
    return rest.overrun ? UINT32_MAX : count;
}

enum iloc_field { INDEX, BASE, LENGTH, OFFSET };

static size_t field_size(const struct extent_walk *walk, enum iloc_field field)
{
    return field == INDEX && walk->version == 0 ? 0 : walk->sizes >> 4 * field & 15;
}

static void next_item(struct extent_walk *walk)
{
    struct cursor *rest = &walk->rest;
    walk->items_left--;
    walk->extent.item = (uint32_t)cursor_uint(rest, walk->version < 2 ? 2 : 4);
    const uint64_t method = cursor_uint(rest, walk->version > 0 ? 2 : 0) & 15;
    const uint64_t other_file = cursor_uint(rest, 2);
    walk->extent.in_file = method == 0 && other_file == 0;
    walk->extent.base = cursor_uint(rest, field_size(walk, BASE));
    walk->extents_left = cursor_uint(rest, 2);
    /* Extents without fields are all alike, and would cost time without costing bytes. */
    if (walk->extents_left > 1 && field_size(walk, OFFSET) + field_size(walk, LENGTH) == 0 &&
        field_size(walk, INDEX) == 0)
        walk->extents_left = 1;
}

const struct item_extent *avif_boxes_next_extent(struct extent_walk *walk)
{
    struct cursor *rest = &walk->rest;
    if (!walk->started) {
        walk->started = true;
        walk->version = (uint32_t)(cursor_uint(rest, FULL_BOX_SIZE) >> 24);
        walk->sizes = (uint32_t)cursor_uint(rest, 2);
        walk->items_left = cursor_uint(rest, walk->version < 2 ? 2 : 4);
    }
    while (walk->extents_left == 0) {
        if (walk->items_left == 0 || rest->overrun)
            return NULL;
        next_item(walk);
    }
    walk->extents_left--;
    struct item_extent *extent = &walk->extent;
    cursor_take(rest, field_size(walk, INDEX));
    extent->offset_field = cursor_part(*rest, 0, field_size(walk, OFFSET));
    extent->offset = cursor_uint(rest, field_size(walk, OFFSET));
    extent->length_field = cursor_part(*rest, 0, field_size(walk, LENGTH));
    extent->length = cursor_uint(rest, field_size(walk, LENGTH));
    return rest->overrun ? NULL : extent;
}

struct cursor avif_boxes_primary_data(const struct avif_boxes *boxes)
{
    struct extent_walk walk = {.rest = boxes->iloc.body};
    for (const struct item_extent *extent; (extent = avif_boxes_next_extent(&walk));)
        if (extent->item == boxes->primary_item && extent->in_file)
            return cursor_part(boxes->file, extent->base + extent->offset, extent->length);
    return (struct cursor){0};
}
