/* The boxes of an AVIF file (ISO/IEC 14496-12 and 23008-12), as far as its HDR metadata needs them.
 * Everything points into the file's memory. */
#ifndef HDRSINK_ENCODERS_AVIF_AVIF_BOXES_H
#define HDRSINK_ENCODERS_AVIF_AVIF_BOXES_H

#include "core/base/cursor.h"
#include "core/base/error.h"

enum { BOX_HEADER_SIZE = 8 };

struct box {
    const uint8_t *start; /* of its header; NULL for a box that is missing */
    struct cursor body;
};

struct avif_boxes {
    struct cursor file;
    struct box meta, iinf, iloc, iprp, ipco, ipma, mdat;
    uint32_t primary_item;
    /* The primary item's entry in ipma: a count, then that many indices into ipco, from 1. */
    struct cursor associations;
    size_t association_size; /* of an index, whose top bit marks an essential property */
};

/* Fails if the file is cut short. What else is missing or malformed is left empty. */
bool avif_boxes_read(struct cursor file, struct avif_boxes *boxes, struct error *error);
/* The body of a property of the primary item; its `data` is NULL where there is none. */
struct cursor avif_boxes_property(const struct avif_boxes *boxes, const char *type);
/* Whether the primary item has a colr property with code points. */
bool avif_boxes_has_nclx(const struct avif_boxes *boxes);
/* Whether some item is a gain map: by ISO 21496-1, or an auxiliary image as Adobe and Apple write.
 */
bool avif_boxes_has_gain_map(const struct avif_boxes *boxes);
/* UINT32_MAX if the last one would take in what is appended to ipco. */
uint32_t avif_boxes_property_count(const struct avif_boxes *boxes);

/* One run of an item's bytes, and the fields of iloc that place it. */
struct item_extent {
    uint32_t item;
    bool in_file; /* rather than in idat or another item */
    uint64_t base, offset, length;
    struct cursor offset_field, length_field;
};

/* Start with `{.rest = boxes.iloc.body}`. */
struct extent_walk {
    struct cursor rest;
    bool started;
    uint32_t version, sizes;
    uint64_t items_left, extents_left;
    struct item_extent extent;
};

/* NULL after the last. */
const struct item_extent *avif_boxes_next_extent(struct extent_walk *walk);
/* The first extent of the primary item; empty unless it lies in the file. */
struct cursor avif_boxes_primary_data(const struct avif_boxes *boxes);

#endif
