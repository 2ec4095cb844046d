/* The frames in a folder and its subfolders: the PNG and AVIF files that are not hidden. */
#ifndef HDRSINK_TOOLS_GOLDENS_LISTING_H
#define HDRSINK_TOOLS_GOLDENS_LISTING_H

#include "core/base/buffer.h"

/* Where a report keeps its copies of frames. No folder of this name is listed. */
#define REPORT_FILES_FOLDER "hdrsink-report-files"

enum { LISTING_DEPTH_LIMIT = 64 };

/* Strings in natural order: "surface2" before "surface10". */
struct name_list {
    struct buffer text;
    const char **names;
    size_t count;
};

/* Paths are relative to the folder. A zeroed listing is empty. */
struct listing {
    struct name_list frames;   /* without their extensions */
    struct name_list journals; /* the folders that hold one, each "" or ending in a slash */
};

/* `skipped` are two paths, or NULLs, that are not to be listed or entered. Two frames that differ
 * only in their extensions are an error. Finish the listing even if this fails. */
bool listing_read(struct listing *listing, const char *folder, const char *const skipped[2],
                  struct error *error);
void listing_finish(struct listing *listing);
/* Of a listed frame, without the dot. */
const char *listing_extension(const char *name);
/* Where the dot of a frame's extension is in `path`, or NULL if it has no such extension. */
const char *listing_frame_suffix(const char *path);

#endif
