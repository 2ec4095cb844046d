/* Compares the pairs of a pairing on all threads, and hands them back in order. Only a few are in
 * flight at once, and one alone is spread over the threads too. */
#ifndef HDRSINK_TOOLS_GOLDENS_PIPELINE_H
#define HDRSINK_TOOLS_GOLDENS_PIPELINE_H

#include "tools/goldens/comparison.h"

/* What an onlooker wants of a pair beyond its verdict. */
struct pipeline_wish {
    bool skip;   /* nothing at all: its files are not read */
    bool levels; /* the light levels of the actual file, even if that takes decoding it */
    /* Called on a worker while the pair has its pixels, in the two cases that follow. */
    void (*visit)(const struct comparison *comparison, struct tables *tables,
                  struct buffer *product);
    bool visits_failed; /* if it fails by `least_delta_e` */
    float least_delta_e;
    bool visits_forgiven; /* if it passes with pixels that were forgiven */
};

/* Called within pipeline_next as the pair of this index starts, some way ahead of its turn. */
typedef struct pipeline_wish pipeline_wisher(void *context, size_t index);

struct pipeline;

/* Both pointers outlive the pipeline. Reads the options "threads", "simd" and "diff". NULL on
 * failure. */
struct pipeline *pipeline_create(const struct pairing *pairing, const struct criteria *criteria,
                                 const struct arguments *arguments, struct error *error);
void pipeline_destroy(struct pipeline *pipeline);
void pipeline_set_wisher(struct pipeline *pipeline, pipeline_wisher *wisher, void *context);
/* The next comparison, or NULL after the last. It lasts until the next call, as does `*product`,
 * which is empty if there was no visit. Shows progress on a terminal. */
const struct comparison *pipeline_next(struct pipeline *pipeline, const struct buffer **product);

#endif
