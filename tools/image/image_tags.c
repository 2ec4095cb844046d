#include "tools/image/image_tags.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "tools/image/cicp.h"
#include "tools/image/icc_profile.h"

enum { HUGE_PAGE_SIZE = 2 << 20 };

bool image_set_extent(struct decoded_image *image, uint32_t width, uint32_t height,
                      struct error *error)
{
    if (width == 0 || height == 0)
        return error_set(error, "damaged %s: its size is %ux%u", image->container, width, height);
    if (width > FRAME_EXTENT_LIMIT || height > FRAME_EXTENT_LIMIT ||
        (uint64_t)width * height > IMAGE_PIXEL_LIMIT)
        return error_set(error, "%ux%u is past the size limit of 16384x16384 pixels, and %d a side",
                         width, height, FRAME_EXTENT_LIMIT);
    image->extent = (struct extent){width, height};
    return true;
}

void *image_memory(size_t size)
{
    void *memory = NULL;
    if (size < HUGE_PAGE_SIZE / 2)
        return malloc(size);
    /* What is left over after the last whole page would come in small ones. */
    if (size % HUGE_PAGE_SIZE >= HUGE_PAGE_SIZE / 2)
        size += HUGE_PAGE_SIZE - size % HUGE_PAGE_SIZE;
    if (posix_memalign(&memory, HUGE_PAGE_SIZE, size) == 0)
        (void)madvise(memory, size, MADV_HUGEPAGE);
    return memory;
}

bool image_allocate(struct decoded_image *image, struct error *error)
{
    const size_t pixels = (size_t)image->extent.width * image->extent.height;
    image->samples = image_memory(pixels * 3 * sizeof(uint16_t));
    image->beyond_range = image->cicp.full_range ? NULL : calloc(pixels, 1);
    return (image->samples && (image->cicp.full_range || image->beyond_range)) ||
           error_no_memory(error);
}

void image_warn(struct decoded_image *image, const char *format, ...)
{
    if (image->warning_count == IMAGE_WARNING_LIMIT)
        return;
    char *text = image->warnings[image->warning_count];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(text, IMAGE_TEXT_SIZE, format, arguments);
    va_end(arguments);
    text_make_printable(text);
    for (uint32_t i = 0; i < image->warning_count; i++)
        if (strcmp(image->warnings[i], text) == 0)
            return;
    image->warning_count++;
}

void image_tags_take_profile(struct image_tags *tags, struct cursor profile, const char *label,
                             struct decoded_image *image)
{
    icc_profile_name(profile, label, image->icc_profile, sizeof image->icc_profile);
    tags->has_profile_cicp = icc_profile_cicp(profile, label, &tags->profile_cicp);
}

static void read_source(const json_t *root, struct decoded_image *image)
{
    const char *format = json_string_value(json_object_get(root, "format"));
    const char *space = json_string_value(json_object_get(root, "color_space"));
    image->has_source = format && space && pixel_format_from_name(format, &image->source.format) &&
                        color_space_from_name(space, &image->source.color_space);
    float white = 0;
    if (json_in_float(json_object_get(root, "sdr_white"), &white) && white > 0 &&
        (double)white <= COLOR_PQ_PEAK_NITS)
        image->sdr_white = (double)white;
}

static void read_json(const struct buffer *text, struct decoded_image *image)
{
    struct error fault;
    json_t *root = json_in_parse(text->data, text->size, &fault);
    image->has_json = root && (json_is_object(root) || error_set(&fault, "expected an object")) &&
                      hdr_state_read_json(root, &image->hdr, &fault);
    if (image->has_json) {
        read_source(root, image);
    } else {
        hdr_state_finish(&image->hdr);
        image_warn(image, "the embedded JSON is ignored: %s", fault.text);
    }
    json_decref(root);
}

/* Whether the file holds the very records that we would write for `exact`. */
static bool records_match(const struct image_tags *tags, const struct metadata *exact)
{
    const struct wire_record *mastering = &tags->mastering;
    const struct wire_record *levels = &tags->light_levels;
    uint8_t bytes[WIRE_MASTERING_SIZE];
    if (metadata_has_mastering(exact) != (mastering->bytes != NULL) ||
        metadata_has_light_levels(exact) != (levels->bytes != NULL))
        return false;
    if (mastering->bytes) {
        metadata_wire_put_mastering(mastering->wire, exact, bytes);
        if (memcmp(bytes, mastering->bytes, WIRE_MASTERING_SIZE) != 0)
            return false;
    }
    if (!levels->bytes)
        return true;
    metadata_wire_put_light_levels(levels->wire, exact, bytes);
    return memcmp(bytes, levels->bytes, levels->wire->light_levels_size) == 0;
}

static void settle_metadata(const struct image_tags *tags, struct decoded_image *image)
{
    struct hdr_state *hdr = &image->hdr;
    if (records_match(tags, &hdr->metadata))
        return;
    const struct metadata bounded =
        image->has_source ? hdr_state_pq_metadata(hdr, image->source.color_space, image->sdr_white)
                          : hdr->metadata;
    if (records_match(tags, &bounded)) {
        image->light_bound = bounded.max_cll;
        return;
    }
    if (image->has_json)
        image_warn(image, "the standard metadata fields were edited or removed after capture; "
                          "they are used, and not the embedded JSON");
    hdr->metadata = (struct metadata){0};
    hdr->has_metadata = tags->mastering.bytes || tags->light_levels.bytes;
    if (tags->light_levels.bytes) {
        image->wire = tags->light_levels.wire;
        metadata_wire_get_light_levels(image->wire, tags->light_levels.bytes, &hdr->metadata);
    }
    /* Boxes and OBUs differ only in this record, so where they are mixed its wire suits both. */
    if (tags->mastering.bytes) {
        image->wire = tags->mastering.wire;
        metadata_wire_get_mastering(image->wire, tags->mastering.bytes, &hdr->metadata);
    }
}

/* A profile's code points fill in what the container's leave open. */
static void apply_profile(const struct image_tags *tags, struct decoded_image *image)
{
    const struct cicp profile = tags->profile_cicp;
    struct cicp *cicp = &image->cicp;
    const bool takes_primaries = profile.primaries != CICP_UNSPECIFIED &&
                                 (tags->cicp_is_weak || cicp->primaries == CICP_UNSPECIFIED);
    const bool takes_transfer = profile.transfer != CICP_UNSPECIFIED &&
                                (tags->cicp_is_weak || cicp->transfer == CICP_UNSPECIFIED);
    if ((takes_primaries && !cicp_primaries_name(profile.primaries)) ||
        (takes_transfer && !cicp_transfer_name(profile.transfer))) {
        image_warn(image, "the cicp tag of its ICC profile is ignored: %u/%u is not supported",
                   profile.primaries, profile.transfer);
        return;
    }
    if (takes_primaries)
        cicp->primaries = profile.primaries;
    if (takes_transfer)
        cicp->transfer = profile.transfer;
    image->tagged_by_profile = takes_primaries || takes_transfer;
    if (image->tagged_by_profile && !tags->has_cicp)
        cicp->full_range = profile.full_range != 0;
}

static void settle_cicp(const struct image_tags *tags, struct decoded_image *image)
{
    const struct cicp srgb = color_spaces[SPACE_SRGB].cicp;
    struct cicp *cicp = &image->cicp;
    *cicp = tags->has_cicp
                ? tags->cicp
                : (struct cicp){CICP_UNSPECIFIED, CICP_UNSPECIFIED, CICP_MATRIX_IDENTITY, true};
    if (tags->has_profile_cicp)
        apply_profile(tags, image);
    const bool no_primaries = cicp->primaries == CICP_UNSPECIFIED;
    const bool no_transfer = cicp->transfer == CICP_UNSPECIFIED;
    const bool stated = !(no_primaries && no_transfer);
    image->tagged = stated || tags->says_srgb;
    image->stripped = image->has_json && !stated;
    if (no_primaries)
        cicp->primaries = srgb.primaries;
    if (no_transfer)
        cicp->transfer = srgb.transfer;
    if (no_primaries != no_transfer)
        image_warn(image, "its CICP leaves the %s unspecified; assumed as for sRGB",
                   no_primaries ? "primaries" : "transfer");
}

bool image_tags_apply(const struct image_tags *tags, struct decoded_image *image,
                      struct error *error)
{
    if (tags->json.failed)
        return error_no_memory(error);
    image->sdr_white = COLOR_SDR_WHITE_NITS;
    if (tags->json.size > 0)
        read_json(&tags->json, image);
    settle_metadata(tags, image);
    settle_cicp(tags, image);
    return cicp_meaning(image->cicp, image->sdr_white, &image->meaning, error);
}
