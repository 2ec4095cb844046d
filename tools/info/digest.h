/* One surface's journal, boiled down to runs of frames that are alike, in constant memory. */
#ifndef HDRSINK_TOOLS_INFO_DIGEST_H
#define HDRSINK_TOOLS_INFO_DIGEST_H

#include "encoders/journal/capture_list.h"
#include "tools/info/light.h"

enum { DIGEST_NAME_SIZE = 64, DIGEST_TEXT_SIZE = 512, DIGEST_KEPT_SEGMENTS = 10 };

struct digest_swapchain {
    uint64_t number;
    struct extent extent; /* 0x0 if the journal does not describe it */
    char format[DIGEST_NAME_SIZE], color_space[DIGEST_NAME_SIZE];
};

/* Neighbouring frames with the same swapchain, metadata and local dimming. */
struct segment {
    uint64_t first_frame, last_frame, vivid_frames;
    struct digest_swapchain swapchain;
    bool local_dimming;
    struct light light;
    uint64_t sample_frame; /* the last whose gamut use was measured */
    uint64_t gamut_frames; /* how many images the gamut use covers */
};

struct digest {
    const struct listed_surface *listed; /* borrowed */
    char kind[DIGEST_NAME_SIZE], display[DIGEST_NAME_SIZE];
    char application[DIGEST_TEXT_SIZE], renderer[DIGEST_TEXT_SIZE];
    char failure[DIGEST_TEXT_SIZE]; /* the first error event's message, or "" */
    uint64_t presented, written;
    bool ended;
    struct light light; /* of all segments, with the last metadata that any carries */
    uint64_t segment_count;
    struct segment segments[DIGEST_KEPT_SEGMENTS]; /* the first ones */
};

struct digest_listener {
    void (*hear)(void *user, const struct segment *segment);
    void *user;
};

/* Gamut use is measured for the segments that are kept or heard, in one image each or in all.
 * Images that have been deleted are passed over. `listener` may be NULL. */
bool digest_read(const struct listed_surface *listed, bool every_frame,
                 const struct digest_listener *listener, struct digest *digest,
                 struct error *error);

#endif
