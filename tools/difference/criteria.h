/* What two frames may differ in and still pass, as the command line gives it. */
#ifndef HDRSINK_TOOLS_DIFFERENCE_CRITERIA_H
#define HDRSINK_TOOLS_DIFFERENCE_CRITERIA_H

#include "core/frame/frame.h"
#include "tools/cli/arguments.h"

enum { SHIFT_LIMIT = 4 };

/* Read-only once parsed. */
struct criteria {
    float max_delta_e;
    bool limits_mean, limits_only_mean;
    float max_mean_delta_e;
    double max_pixels;
    bool max_is_percentage;
    bool exact, perceptual, ignore_metadata;
    uint32_t shift;
    struct region *ignored;
    size_t ignored_count;
    const char *mask_path; /* borrowed; NULL for no mask */
    struct extent mask_extent;
    uint8_t *mask; /* not 0 for each pixel that is left out */
};

/* Finish `criteria` even if this fails. */
bool criteria_parse(const struct arguments *arguments, struct criteria *criteria,
                    struct error *error);
void criteria_finish(struct criteria *criteria);

/* How many of `compared` pixels may be over the threshold. */
uint64_t criteria_allowance(const struct criteria *criteria, uint64_t compared);
/* Fails if the mask has another size. */
bool criteria_suit(const struct criteria *criteria, struct extent extent, struct error *error);
/* Returns how many pixels of row `y` are left out. If any are, it sets a byte for each pixel, not 0
 * for those. */
uint32_t criteria_left_out(const struct criteria *criteria, uint32_t y, uint32_t width,
                           uint8_t *left_out);

#endif
