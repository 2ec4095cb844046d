/* Inflates (RFC 1951) the pieces that our writer makes of a dense picture. Those are nearly all
 * short literals, of which this takes up to six a step, where ISA-L takes three. Each step waits
 * for the last, so two pieces take little longer than one. */
#ifndef HDRSINK_ENCODERS_PNG_INFLATE_H
#define HDRSINK_ENCODERS_PNG_INFLATE_H

#include "core/base/cursor.h"

/* A step may write this far beyond the data. */
enum { INFLATE_SLACK = 512 };

struct inflate_job {
    /* Blocks that are not final, end on a byte boundary and refer to nothing before them. */
    struct cursor piece;
    uint8_t *out; /* has `size` bytes and the slack */
    size_t size;  /* becomes the number that were made */
    /* False for any other piece, for more data than fits, for fixed codes, and for so many blocks
     * that their tables would not pay. */
    bool ok;
};

/* A piece may be empty. */
void inflate_two(struct inflate_job jobs[2]);

#endif
