/* An image file as the reader leaves it. */
#ifndef HDRSINK_TOOLS_IMAGE_DECODED_IMAGE_H
#define HDRSINK_TOOLS_IMAGE_DECODED_IMAGE_H

#include "core/frame/frame.h"
#include "core/frame/metadata_wire.h"

enum {
    /* Each side is at most FRAME_EXTENT_LIMIT too. */
    IMAGE_PIXEL_LIMIT = 16384 * 16384,
    IMAGE_WARNING_LIMIT = 8,
    IMAGE_TEXT_SIZE = 160,
};

struct decoded_image {
    const char *container; /* "PNG" or "AVIF" */
    struct extent extent;
    /* R, G, B of each pixel, row by row: full-range signals, each the nearest 16-bit code. */
    uint16_t *samples;
    uint32_t bits; /* how many of them the file holds, by its depth or its sBIT */
    /* `sample >> spare_bits` is the file's own code; 0 where samples came from YCbCr or a narrow
     * range. */
    uint32_t spare_bits;
    /* Not 0 for each pixel that had a code beyond its limited range; NULL in full range. */
    uint8_t *beyond_range;
    const char *layout; /* as stored: "RGB", "grey", "palette", "YCbCr 4:2:0" and so on */
    bool has_alpha;     /* which is ignored */

    struct cicp cicp; /* as the file states it, or sRGB's where it does not */
    bool tagged;      /* false: sRGB was assumed */
    bool stripped;    /* it has our JSON, but has lost the cICP that was written with it */
    struct signal_meaning meaning;
    double sdr_white;                  /* in nits: the embedded JSON's, or 203 */
    char icc_profile[IMAGE_TEXT_SIZE]; /* the name of one, whose curves are not applied; or "" */
    bool tagged_by_profile;            /* that profile gave `cicp`, or a part of it */

    /* The metadata is exact where the embedded JSON gave it, and else from the standard fields. */
    struct hdr_state hdr;
    bool has_json;                    /* without it, local dimming and HDR Vivid are unknown */
    const struct metadata_wire *wire; /* the fields that limit its precision; NULL where exact */
    /* The MaxCLL that the standard fields hold in place of the application's, or 0. It is no part
     * of `hdr`. */
    float light_bound;
    bool has_source;
    struct surface_format source; /* of the swapchain, by the embedded JSON */

    /* What was malformed or left unapplied, as printable lines without the path. */
    char warnings[IMAGE_WARNING_LIMIT][IMAGE_TEXT_SIZE];
    uint32_t warning_count;
};

/* malloc for a whole picture, where faulting in small pages would take as long as decoding it. */
void *image_memory(size_t size);

/* A code of 8 to 16 bits as the nearest 16-bit one. */
static inline uint16_t image_widen(uint32_t code, uint32_t bits)
{
    const uint32_t largest = (1U << bits) - 1;
    return (uint16_t)((code * 65535 + largest / 2) / largest);
}

#endif
