#include "encoders/queue/run_message.h"

#include <math.h>
#include <string.h>

_Static_assert(sizeof(struct run_frame) % 8 == 0, "a 32-bit process would pad it otherwise");

socklen_t run_address(const char *name, struct sockaddr_un *address)
{
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    const size_t length = text_format(address->sun_path + 1, sizeof address->sun_path - 1,
                                      "hdrsink-%.*s", RUN_WORD_SIZE, name);
    return (socklen_t)(offsetof(struct sockaddr_un, sun_path) + 1 + length);
}

struct run_encoding run_encoding_pack(const struct settings *settings)
{
    return (struct run_encoding){settings->format, settings->keep_source, settings->effort,
                                 settings->avif_quality, settings->png_chunks};
}

bool run_encoding_unpack(struct span payload, struct settings *settings)
{
    struct run_encoding packed;
    if (payload.size != sizeof packed)
        return false;
    memcpy(&packed, payload.data, sizeof packed);
    if (packed.format > FORMAT_NONE || packed.effort > EFFORT_SMALL ||
        packed.avif_quality > AVIF_LOSSLESS || packed.png_chunks > PNG_CHUNKS_DRAFT)
        return false;
    settings->format = (enum file_format)packed.format;
    settings->keep_source = packed.keep_source != 0;
    settings->effort = (enum effort)packed.effort;
    settings->avif_quality = packed.avif_quality;
    settings->png_chunks = (enum png_chunks)packed.png_chunks;
    return true;
}

struct run_frame run_frame_pack(const struct presented_frame *frame, struct run_pixels pixels)
{
    const struct frame_info *info = &frame->info;
    struct run_frame packed = {
        .place = frame->place,
        .nits = info->meaning.nits,
        .extent = info->extent,
        .primaries = info->meaning.primaries,
        .metadata = info->hdr.metadata,
        .description = info->hdr.description,
        .is_described = info->hdr.is_described,
        .format = info->format.format,
        .color_space = info->format.color_space,
        .transfer = info->meaning.transfer,
        .has_metadata = info->hdr.has_metadata,
        .local_dimming = info->hdr.local_dimming,
        .offset = pixels.offset,
        .pixels = pixels.state,
        .is_filed_by_name = frame->is_filed_by_name,
    };
    memcpy(packed.name, frame->name, sizeof packed.name);
    return packed;
}

static bool is_sound(const struct run_frame *packed)
{
    struct color_matrix matrix;
    if (!memchr(packed->name, '\0', sizeof packed->name) ||
        ((packed->name[0] || packed->is_filed_by_name) && capture_name_fault(packed->name)))
        return false;
    if (packed->is_described && !image_description_is_valid(&packed->description))
        return false;
    return packed->format < PIXEL_FORMAT_COUNT && packed->color_space < COLOR_SPACE_COUNT &&
           packed->transfer < TRANSFER_COUNT && packed->pixels <= RUN_PIXELS_READY &&
           packed->offset % 64 == 0 && packed->offset <= SIZE_MAX / 2 &&
           packed->extent.width - 1 < FRAME_EXTENT_LIMIT &&
           packed->extent.height - 1 < FRAME_EXTENT_LIMIT && isfinite(packed->nits) &&
           packed->nits >= 0 && color_matrix_between(&packed->primaries, &color_bt2020, &matrix);
}

bool run_frame_unpack(struct span payload, struct presented_frame *frame, struct run_pixels *pixels)
{
    struct run_frame packed;
    *frame = (struct presented_frame){0};
    if (payload.size < sizeof packed || payload.size > sizeof packed + HDR_VIVID_LIMIT)
        return false;
    memcpy(&packed, payload.data, sizeof packed);
    if (!is_sound(&packed))
        return false;
    frame->place = packed.place;
    frame->info = (struct frame_info){
        .extent = packed.extent,
        .format = {(enum pixel_format)packed.format, (enum color_space)packed.color_space},
        .meaning = {packed.primaries, (enum transfer)packed.transfer, packed.nits},
        .hdr.has_metadata = packed.has_metadata != 0,
        .hdr.metadata = packed.metadata,
        .hdr.local_dimming = packed.local_dimming != 0,
        .hdr.is_described = packed.is_described != 0,
        .hdr.description = packed.description,
    };
    frame->is_filed_by_name = packed.is_filed_by_name != 0;
    memcpy(frame->name, packed.name, sizeof frame->name);
    *pixels = (struct run_pixels){(enum run_pixel_state)packed.pixels, (size_t)packed.offset};
    return hdr_state_set_vivid(&frame->info.hdr, payload.data + sizeof packed,
                               payload.size - sizeof packed);
}
