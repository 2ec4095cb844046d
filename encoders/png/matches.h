/* Finds what repeats in rows of filtered pixels. It looks only where a pixel starts, and at ever
 * fewer pixels while looking does not pay, so that noise costs next to no time. */
#ifndef HDRSINK_ENCODERS_PNG_MATCHES_H
#define HDRSINK_ENCODERS_PNG_MATCHES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MATCH_SHORTEST = 4,
    MATCH_LONGEST = 258, /* that deflate can spell */
    MATCH_WINDOW = 32768,
    MATCH_LIST_LIMIT = 16384,
    MATCH_HASH_BITS = 12,
};

/* Less than 2 GiB, in rows of less than 256 MiB. */
struct match_source {
    const uint8_t *data;
    size_t size;
    size_t row_size;   /* with the one byte that leads each row; 0 if there are no such rows */
    size_t pixel_size; /* the step between the places where a match is likely to start */
    bool runs_only;
};

/* Literals, then a copy. It may be longer than MATCH_LONGEST. */
struct match {
    uint32_t literals, length, distance;
};

struct match_finder {
    struct match_source source;
    size_t done; /* the bytes that the lists so far cover */
    uint32_t literal_cost;
    uint16_t seen[2][1 << MATCH_HASH_BITS];
    struct match list[MATCH_LIST_LIMIT];
};

void match_finder_init(struct match_finder *finder, const struct match_source *source);
/* Fills `list` for the next part of the source, and returns its count. The last entry of all may
 * have only literals. */
size_t match_finder_next(struct match_finder *finder, bool has_avx2);

#endif
