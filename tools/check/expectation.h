/* What the user states about a range of frames, by the --expect-* options. */
#ifndef HDRSINK_TOOLS_CHECK_EXPECTATION_H
#define HDRSINK_TOOLS_CHECK_EXPECTATION_H

#include "core/frame/frame.h"
#include "core/settings/frame_list.h"
#include "tools/cli/arguments.h"

struct expectation {
    struct frame_list frames;
    bool has_color_space, has_peak, has_local_dimming;
    enum color_space color_space;
    double least_peak, most_peak;
    bool local_dimming;
    uint32_t metadata_fields; /* bit n: row n of `fields` is stated */
    struct metadata metadata;
};

/* Finish `expected` even if this fails. */
bool expectation_parse(const struct arguments *arguments, struct expectation *expected,
                       struct error *error);
void expectation_finish(struct expectation *expected);
bool expectation_is_stated(const struct expectation *expected);
/* Finds the first and last of its frames that a surface with `count` frames lacks. A range with no
 * end needs only its first frame. False if none is lacking. */
bool expectation_find_absent(const struct expectation *expected, uint64_t count,
                             struct frame_range *absent);

#endif
