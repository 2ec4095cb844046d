/* The frames whose pixels and original files a report carries, in its edition, within a
 * budget. Of a comparison: the failures until it is spent, the worst few of the rest, and the
 * first few that passed with forgiven pixels. Of a capture: frames at even steps. The choice does
 * not depend on the number of threads. */
#ifndef HDRSINK_TOOLS_REPORT_GALLERY_H
#define HDRSINK_TOOLS_REPORT_GALLERY_H

#include "tools/goldens/pipeline.h"
#include "tools/report/edition.h"

enum { GALLERY_WORST_COUNT = 10, GALLERY_FORGIVEN_COUNT = 10, GALLERY_NAME_SIZE = 64 };

struct gallery {
    const struct pairing *pairing; /* borrowed, like the next */
    const struct edition *edition;
    uint64_t frames_left; /* of the budget, like the next two */
    int64_t bytes_left, pixels_left;
    uint64_t forgiven_left;
    uint64_t spread;    /* how many frames of a capture to take */
    struct buffer kept; /* the size_t indices of the pairs within the budget */
    struct gallery_entry {
        size_t index;
        float delta_e;
    } worst[GALLERY_WORST_COUNT]; /* beyond the budget, by falling Delta E; 0 for a free one */
};

/* Reads the option "pictures". The edition may be opened later. Finish the gallery even if this
 * fails. */
bool gallery_init(struct gallery *gallery, const struct pairing *pairing,
                  const struct edition *edition, const struct arguments *arguments,
                  struct error *error);
void gallery_finish(struct gallery *gallery);

/* Whether a pair that fails by at least `*least_delta_e` might still be taken. */
bool gallery_wants(const struct gallery *gallery, size_t index, float *least_delta_e);
/* Call in the order of the pairs. A frame that is `*taken` may yet be dropped for a worse one. */
bool gallery_offer(struct gallery *gallery, const struct comparison *comparison,
                   const struct buffer *script, bool *taken, struct error *error);
/* What the copy of a decoded file is called. */
void gallery_copy_name(const struct gallery *gallery, const struct comparison *comparison,
                       enum side side, char name[GALLERY_NAME_SIZE]);
/* The array of the indices that it holds. */
void gallery_write_json(const struct gallery *gallery, struct json_out *out, const char *key);

#endif
