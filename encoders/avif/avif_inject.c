#include "encoders/avif/avif_inject.h"

#include "core/base/bytes.h"
#include "core/frame/metadata_wire.h"
#include "encoders/avif/av1_obu.h"
#include "encoders/avif/avif_boxes.h"

enum { FIELD_SIZE = 4, LARGEST_SHORT_INDEX = 127, MOST_ADDED = 2, MOST_GROWTH = 256 };

/* In the order of the file. */
enum place { IN_IPCO, IN_IPMA, IN_DATA, PLACE_COUNT };

struct splice {
    uint8_t *file;
    struct avif_boxes boxes;
    size_t at[PLACE_COUNT];
    struct buffer added[PLACE_COUNT];
    uint32_t property_count;
};

static size_t offset_of(const struct splice *splice, const uint8_t *pointer)
{
    return (size_t)(pointer - splice->file);
}

static size_t end_of(const struct splice *splice, struct cursor part)
{
    return offset_of(splice, part.data) + part.size;
}

static bool has_plain_size(const struct box *box)
{
    return box->start && bytes_get32(box->start) >= BOX_HEADER_SIZE;
}

/* Whether iloc holds plain offsets in fields that can be rewritten in place. */
static bool has_plain_extents(const struct avif_boxes *boxes)
{
    struct extent_walk walk = {.rest = boxes->iloc.body};
    for (const struct item_extent *extent; (extent = avif_boxes_next_extent(&walk));)
        if (!extent->in_file || extent->base != 0 || extent->offset_field.size != FIELD_SIZE ||
            extent->length_field.size != FIELD_SIZE)
            return false;
    return true;
}

/* False unless the file is laid out as every libavif from 0.11 to 1.4 writes it. */
static bool find_places(struct splice *splice)
{
    const struct avif_boxes *boxes = &splice->boxes;
    struct av1_survey units = {0};
    const struct cursor data = avif_boxes_primary_data(boxes);
    av1_obu_survey(data, &units);
    splice->property_count = avif_boxes_property_count(boxes);
    if (!has_plain_size(&boxes->meta) || !has_plain_size(&boxes->iprp) ||
        !has_plain_size(&boxes->ipco) || !has_plain_size(&boxes->ipma) ||
        !has_plain_size(&boxes->mdat) || !has_plain_extents(boxes) ||
        !units.after_sequence_header || boxes->file.size > UINT32_MAX - MOST_GROWTH ||
        splice->property_count > LARGEST_SHORT_INDEX - MOST_ADDED ||
        boxes->associations.data[0] > UINT8_MAX - MOST_ADDED ||
        avif_boxes_property(boxes, "mdcv").data || avif_boxes_property(boxes, "clli").data)
        return false;
    splice->at[IN_IPCO] = end_of(splice, boxes->ipco.body);
    splice->at[IN_IPMA] = end_of(splice, boxes->associations);
    splice->at[IN_DATA] = offset_of(splice, units.after_sequence_header);
    return splice->at[IN_IPCO] < splice->at[IN_IPMA] && boxes->meta.start < boxes->mdat.start &&
           data.data >= boxes->mdat.body.data && splice->at[IN_DATA] < end_of(splice, data) &&
           end_of(splice, data) <= end_of(splice, boxes->mdat.body);
}

static void add_property(struct splice *splice, const char *type, const uint8_t *body, size_t size)
{
    uint8_t field[FIELD_SIZE];
    bytes_put32(field, (uint32_t)(BOX_HEADER_SIZE + size));
    buffer_append(&splice->added[IN_IPCO], field, sizeof field);
    buffer_append_text(&splice->added[IN_IPCO], type);
    buffer_append(&splice->added[IN_IPCO], body, size);

    const size_t index_size = splice->boxes.association_size;
    bytes_put32(field, ++splice->property_count);
    buffer_append(&splice->added[IN_IPMA], field + sizeof field - index_size, index_size);
    splice->file[offset_of(splice, splice->boxes.associations.data)]++;
}

static void add_metadata(struct splice *splice, const struct metadata *metadata)
{
    uint8_t record[WIRE_MASTERING_SIZE];
    if (metadata_has_mastering(metadata)) {
        metadata_wire_put_mastering(&metadata_wire_box, metadata, record);
        add_property(splice, "mdcv", record, WIRE_MASTERING_SIZE);
    }
    if (metadata_has_light_levels(metadata)) {
        metadata_wire_put_light_levels(&metadata_wire_box, metadata, record);
        add_property(splice, "clli", record, metadata_wire_box.light_levels_size);
    }
    av1_obu_put_metadata(&splice->added[IN_DATA], metadata);
}

static void grow(struct splice *splice, const uint8_t *field, size_t amount)
{
    bytes_put32(splice->file + offset_of(splice, field), bytes_get32(field) + (uint32_t)amount);
}

static size_t added_up_to(const struct splice *splice, uint64_t offset)
{
    size_t size = 0;
    for (size_t i = 0; i < PLACE_COUNT; i++)
        size += splice->at[i] <= offset ? splice->added[i].size : 0;
    return size;
}

static void fix_sizes_and_offsets(struct splice *splice)
{
    const struct avif_boxes *boxes = &splice->boxes;
    const size_t properties = splice->added[IN_IPCO].size;
    const size_t associations = splice->added[IN_IPMA].size;
    grow(splice, boxes->meta.start, properties + associations);
    grow(splice, boxes->iprp.start, properties + associations);
    grow(splice, boxes->ipco.start, properties);
    grow(splice, boxes->ipma.start, associations);
    grow(splice, boxes->mdat.start, splice->added[IN_DATA].size);
    struct extent_walk walk = {.rest = boxes->iloc.body};
    for (const struct item_extent *extent; (extent = avif_boxes_next_extent(&walk));) {
        const size_t before = added_up_to(splice, extent->offset);
        grow(splice, extent->offset_field.data, before);
        grow(splice, extent->length_field.data,
             added_up_to(splice, extent->offset + extent->length) - before);
    }
}

bool avif_inject(uint8_t *file, size_t size, const struct metadata *metadata, struct buffer *out,
                 struct error *error)
{
    struct splice splice = {file};
    if (!avif_boxes_read((struct cursor){file, size}, &splice.boxes, error))
        return false;
    if (!find_places(&splice))
        return error_set(error, "cannot add HDR metadata: libavif laid the file out unexpectedly");
    add_metadata(&splice, metadata);
    fix_sizes_and_offsets(&splice);
    size_t done = 0;
    for (size_t i = 0; i < PLACE_COUNT; i++) {
        buffer_append(out, file + done, splice.at[i] - done);
        buffer_append(out, splice.added[i].data, splice.added[i].size);
        out->failed |= splice.added[i].failed;
        buffer_finish(&splice.added[i]);
        done = splice.at[i];
    }
    buffer_append(out, file + done, size - done);
    return !out->failed || error_no_memory(error);
}
