/* Where an update puts the files that it takes out of the goldens: a numbered folder of its own in
 * GOLDEN/.hdrsink-removed, which git ignores and listings skip. */
#ifndef HDRSINK_TOOLS_GOLDENS_REMOVED_H
#define HDRSINK_TOOLS_GOLDENS_REMOVED_H

#include "core/base/buffer.h"

#define REMOVED_FOLDER ".hdrsink-removed"

/* Start with `{.golden = folder}`. Nothing is created until a file comes. */
struct removed {
    const char *golden; /* borrowed */
    bool dry_run;       /* only counts, and names the folder */
    char *folder;       /* NULL until then */
    uint64_t count;
};

/* `path` is `golden` joined with a relative path, which the file keeps. With `is_replaced` it may
 * also stay where it is, for the caller to rename another over it. */
bool removed_take(struct removed *removed, const char *path, bool is_replaced, struct error *error);
void removed_finish(struct removed *removed);

#endif
