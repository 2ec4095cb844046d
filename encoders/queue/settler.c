#include "encoders/queue/settler.h"

#include <string.h>

#include "core/frame/picture.h"

static bool same_layout(const struct frame_info *a, const struct frame_info *b)
{
    return extent_equal(a->extent, b->extent) && a->format.format == b->format.format &&
           a->format.color_space == b->format.color_space &&
           signal_meaning_equal(&a->meaning, &b->meaning);
}

static bool same_state(const struct hdr_state *a, const struct hdr_state *b)
{
    return a->has_metadata == b->has_metadata && a->local_dimming == b->local_dimming &&
           metadata_identical(&a->metadata, &b->metadata);
}

static bool keep(struct settler *settler, const struct frame_info *info, const uint8_t *pixels)
{
    const size_t size = frame_info_size(info);
    if (!settler->pixels.data || settler->pixels.size != size) {
        shared_memory_finish(&settler->pixels);
        if (!shared_memory_create(&settler->pixels, size))
            return false;
    }
    memcpy(settler->pixels.data, pixels, size);
    return true;
}

struct region settler_look(struct settler *settler, struct frame_queue *queue,
                           const struct presented_frame *frame, const uint8_t *pixels)
{
    const struct frame_info *info = &frame->info;
    const struct region changed =
        settler->pixels.data && same_layout(&settler->info, info)
            ? picture_difference(info, settler->pixels.data, pixels)
            : (struct region){0, 0, info->extent.width, info->extent.height};
    const bool has_content = !picture_is_flat(info, pixels);
    if (changed.width > 0 && settler->stood > 0)
        frame_queue_hold(queue, NULL, NULL);
    if (changed.width > 0 || !same_state(&settler->info.hdr, &info->hdr))
        settler->stood = 0;
    settler->info = *info;
    settler->info.hdr.vivid = NULL;
    if (changed.width > 0 && !keep(settler, info, pixels)) {
        frame_queue_fail(queue, "`settle` has no memory to keep a picture in");
    } else if (has_content) {
        settler->stood++;
        frame_queue_hold(queue, frame, &settler->pixels);
    }
    return changed;
}

void settler_finish(struct settler *settler)
{
    shared_memory_finish(&settler->pixels);
}
