/* One pair of frames, and what comparing them showed. */
#ifndef HDRSINK_TOOLS_GOLDENS_COMPARISON_H
#define HDRSINK_TOOLS_GOLDENS_COMPARISON_H

#include "tools/difference/change.h"
#include "tools/goldens/pairing.h"

enum frame_status { FRAME_SAME, FRAME_DIFFERS, FRAME_MISSING, FRAME_NEW, FRAME_STATUS_COUNT };

/* Hashes, by which frames of different pairs are found to be alike; 0 where there is none. */
struct fingerprint {
    uint64_t bytes, samples;
};

struct compared_file {
    char *path; /* NULL for a side that lacks the frame */
    struct buffer bytes;
    bool decoded; /* `image` describes it, though its samples go once it has been judged */
    struct decoded_image image;
    bool failed;
    struct error error;
    struct fingerprint print;
};

struct comparison {
    const struct pair *pair;
    const struct criteria *criteria;
    bool is_in_sequence; /* its files get fingerprints */
    struct compared_file files[SIDE_COUNT];

    enum frame_status status;
    const char *fault; /* why it could not be judged, and so does not pass; or NULL */
    bool identical;    /* byte for byte, so that neither file needs decoding */
    bool measured;     /* both were decoded, and have one size */
    struct difference_summary summary;
    uint32_t changed_fields;    /* as from compared_fields_changed; 0 under --ignore-metadata */
    struct change change;       /* of a pair that differs */
    struct buffer diff_picture; /* a PNG file, if one was drawn */
    bool has_levels;
    struct measured levels; /* of the actual file */

    struct difference difference; /* from comparison_begin until the pixels are released */
    struct error error;
};

/* The steps, in order. Those that take a side may run for both at once. */
void comparison_init(struct comparison *comparison, const struct pairing *pairing,
                     const struct pair *pair, const struct criteria *criteria);
void comparison_read(struct comparison *comparison, enum side side);
/* False if the bytes have settled it, and the steps up to comparison_judge can be left out. */
bool comparison_needs_decoding(struct comparison *comparison);
void comparison_decode(struct comparison *comparison, enum side side);
/* True if the bands of `difference` are now to be measured. */
bool comparison_begin(struct comparison *comparison, struct tables *tables);
void comparison_judge(struct comparison *comparison);
/* Optional, and does nothing unless the actual file was decoded. */
void comparison_measure_levels(struct comparison *comparison);
void comparison_release_pixels(struct comparison *comparison);
void comparison_finish(struct comparison *comparison);

bool comparison_mean_fails(const struct comparison *comparison);
/* Whether it does, or more pixels are over the threshold than may be. */
bool comparison_pixels_fail(const struct comparison *comparison);

#endif
