/* How the captures of several runs differ from the first of them. */
#ifndef HDRSINK_TOOLS_TEST_VARIATION_H
#define HDRSINK_TOOLS_TEST_VARIATION_H

#include "core/base/buffer.h"
#include "tools/cli/arguments.h"
#include "tools/test/regions.h"

/* A zeroed one has seen no run. */
struct variation {
    uint32_t runs_differing;
    void *frames; /* a tsearch tree of the names of those that vary */
    size_t frame_count;
    /* One more than the highest number of a frame that varies, and of one that both runs have. */
    uint64_t varies_before, shared_before;

    bool of_count, of_size, of_metadata, of_pixels;
    bool of_start; /* one run showed a flat colour where another had a picture */
    struct regions regions;
    uint64_t frame_area;
    float max_delta_e, mean_delta_e; /* of the worst frames */
};

void variation_finish(struct variation *variation);
/* Compares two captures by the options of `compare` in `arguments`. */
bool variation_add(struct variation *variation, const char *first, const char *later,
                   const struct arguments *arguments, struct error *error);
/* Calls `visit` with each frame that varies, in order. */
void variation_each_frame(const struct variation *variation,
                          void (*visit)(void *context, const char *name), void *context);
/* Appends the frames, as in "surface0/000003-000007, surface0/000009", up to a line's length. */
void variation_describe_frames(const struct variation *variation, struct buffer *text);

#endif
