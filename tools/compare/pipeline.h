/* Compares the pairs of a pairing on all threads, and hands them back in order. Only a few are in
 * flight at once, and one alone is spread over the threads too. */
#ifndef HDRSINK_TOOLS_COMPARE_PIPELINE_H
#define HDRSINK_TOOLS_COMPARE_PIPELINE_H

#include "tools/compare/comparison.h"

struct pipeline;

/* Both pointers outlive the pipeline. Reads the options "threads" and "simd". NULL on failure. */
struct pipeline *pipeline_create(const struct pairing *pairing, const struct criteria *criteria,
                                 const struct arguments *arguments, struct error *error);
void pipeline_destroy(struct pipeline *pipeline);
/* The next comparison, or NULL after the last. It lasts until the next call. Shows progress on a
 * terminal. */
const struct comparison *pipeline_next(struct pipeline *pipeline);

#endif
