/* The pairs of frames that two operands give, after --frames, --shard and --only. */
#ifndef HDRSINK_TOOLS_GOLDENS_PAIRING_H
#define HDRSINK_TOOLS_GOLDENS_PAIRING_H

#include "core/settings/frame_list.h"
#include "tools/cli/arguments.h"
#include "tools/difference/exact.h"
#include "tools/goldens/listing.h"

/* Its strings belong to the pairing. */
struct pair {
    const char *name;                   /* the relative path without the extension */
    const char *extensions[SIDE_COUNT]; /* NULL for a side that lacks the frame */
};

struct pairing {
    const char *roots[SIDE_COUNT]; /* borrowed; GOLDEN's is NULL for a capture alone */
    bool of_folders;
    struct listing listings[SIDE_COUNT];
    char *file_name; /* of two files */
    struct pair *pairs;
    size_t count;
    uint64_t foreign_count;    /* goldens of other tests' captures, which have no pair */
    const char *first_foreign; /* the name of one */
};

/* Whether "update" is given, or "dry-run", which implies it. */
bool pairing_is_for_update(const struct arguments *arguments);
/* Reads the options "frames", "shard", "only" and "mask". For an update, the golden need not exist.
 * The pairing may be empty only without a golden. Finish it even if this fails. */
bool pairing_init(struct pairing *pairing, const char *golden, const char *actual,
                  const struct arguments *arguments, struct error *error);
void pairing_finish(struct pairing *pairing);
/* Where `side` keeps the frame, or would with this extension. For the caller to free; NULL without
 * memory. */
char *pairing_path(const struct pairing *pairing, enum side side, const char *name,
                   const char *extension);
/* The journal of `side` in the folder of the frame, or in the listed folder, `name`. Likewise. */
char *pairing_journal_path(const struct pairing *pairing, enum side side, const char *name);
bool pairing_same_folder(const char *name, const char *other);
/* A frame's number is the digits that end its name. False if there are none. */
bool pairing_frame_number(const char *name, uint64_t *number);

#endif
