/* One surfaceN folder of a capture, open for writing. For one thread at a time. */
#ifndef HDRSINK_ENCODERS_JOURNAL_SURFACE_FOLDER_H
#define HDRSINK_ENCODERS_JOURNAL_SURFACE_FOLDER_H

#include <sys/types.h>
#include <sys/uio.h>

#include "core/base/buffer.h"

struct surface_folder {
    char *path;
    uint32_t number;
    int folder, journal;
    uint64_t inode, journal_size; /* of the journal */
};

/* The live process that writes this journal, or 0. Not for use within that process. */
pid_t surface_folder_writer(const char *journal);

/* Close the folder even if one of these two fails. */

/* Takes the lowest number in `output` that is free: for named frames, of every image. */
bool surface_folder_claim(struct surface_folder *folder, const char *output, bool for_names,
                          struct error *error);
/* Takes over from a process that has gone, and cuts its journal back to `journal_size`. */
bool surface_folder_reopen(struct surface_folder *folder, const char *output, uint32_t number,
                           uint64_t inode, uint64_t journal_size, struct error *error);
void surface_folder_close(struct surface_folder *folder);
/* These two write all or nothing. */
bool surface_folder_put_file(const struct surface_folder *folder, const char *name,
                             const struct iovec *parts, size_t count, struct error *error);
bool surface_folder_put_line(struct surface_folder *folder, const struct buffer *line,
                             struct error *error);

#endif
