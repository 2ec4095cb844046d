/* One surface's journal, boiled down to runs of frames that are alike. */
#ifndef HDRSINK_TOOLS_INFO_DIGEST_H
#define HDRSINK_TOOLS_INFO_DIGEST_H

#include "encoders/journal/capture_list.h"
#include "tools/info/light.h"

enum { DIGEST_NAME_SIZE = 64, DIGEST_TEXT_SIZE = 512 };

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
    /* The image with the highest average, until its gamut use is measured; or NULL. */
    char *sample;
    uint64_t sample_frame;
    float sample_average;
    uint64_t gamut_frames; /* how many images the gamut use covers */
};

struct digest {
    const struct listed_surface *listed; /* borrowed */
    char kind[DIGEST_NAME_SIZE], display[DIGEST_NAME_SIZE];
    char application[DIGEST_TEXT_SIZE], renderer[DIGEST_TEXT_SIZE];
    char failure[DIGEST_TEXT_SIZE]; /* the first error event's message, or "" */
    uint64_t presented, written;
    bool ended;
    struct segment *segments;
    size_t segment_count, capacity;
};

/* Gamut use is measured for the first `gamut_limit` segments, in one image each or in all. Images
 * that have been deleted are passed over. Finish the digest even if this fails. */
bool digest_read(const struct listed_surface *listed, size_t gamut_limit, bool every_frame,
                 struct digest *digest, struct error *error);
void digest_finish(struct digest *digest);

#endif
