#include "encoders/surface_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/file.h"
#include "encoders/journal.h"

static bool make_numbered(struct surface_folder *folder, const char *output, struct error *error)
{
    for (;; folder->number++) {
        char name[32];
        text_format(name, sizeof name, SURFACE_FOLDER_PREFIX "%" PRIu32, folder->number);
        free(folder->path);
        folder->path = path_join(output, name);
        if (!folder->path)
            return error_no_memory(error);
        /* mkdir succeeds for just one of the processes that race for a number. */
        if (mkdir(folder->path, 0777) == 0)
            return true;
        if (errno != EEXIST)
            return error_from_errno(error, "cannot create %s", folder->path);
    }
}

bool surface_folder_claim(struct surface_folder *folder, const char *output, struct error *error)
{
    *folder = (struct surface_folder){.folder = -1, .journal = -1};
    if (!file_make_folders(output, error) || !make_numbered(folder, output, error))
        return false;
    folder->folder = open(folder->path, O_PATH | O_DIRECTORY | O_CLOEXEC);
    if (folder->folder >= 0)
        folder->journal = openat(folder->folder, JOURNAL_NAME,
                                 O_WRONLY | O_CREAT | O_EXCL | O_APPEND | O_CLOEXEC, 0666);
    if (folder->journal >= 0)
        return true;
    error_from_errno(error, "cannot write %s/" JOURNAL_NAME, folder->path);
    rmdir(folder->path);
    return false;
}

void surface_folder_close(struct surface_folder *folder)
{
    if (folder->journal >= 0)
        close(folder->journal);
    if (folder->folder >= 0)
        close(folder->folder);
    free(folder->path);
    *folder = (struct surface_folder){.folder = -1, .journal = -1};
}

bool surface_folder_put_file(const struct surface_folder *folder, const char *name,
                             const struct iovec *parts, size_t count, struct error *error)
{
    return file_replace_at(folder->folder, name, parts, count) ||
           error_from_errno(error, "cannot write %s/%s", folder->path, name);
}

bool surface_folder_put_line(struct surface_folder *folder, const struct buffer *line,
                             struct error *error)
{
    struct stat status;
    if (line->failed) {
        errno = ENOMEM;
    } else if (fstat(folder->journal, &status) == 0 && status.st_nlink == 0) {
        errno = ENOENT; /* writing to a deleted file would succeed */
    } else if (file_write_all(folder->journal, line->data, line->size)) {
        folder->journal_size += (off_t)line->size;
        return true;
    }
    error_from_errno(error, "cannot write %s/" JOURNAL_NAME, folder->path);
    if (ftruncate(folder->journal, folder->journal_size) != 0)
        log_line(LOG_DEBUG, "the journal in %s may end in a torn line", folder->path);
    return false;
}
