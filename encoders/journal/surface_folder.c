#include "encoders/journal/surface_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/file.h"
#include "encoders/journal/capture_names.h"
#include "encoders/journal/journal.h"

pid_t surface_folder_writer(const char *journal)
{
    struct flock lock = {.l_type = F_RDLCK};
    const int file = open(journal, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return 0;
    const bool is_held = fcntl(file, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
    close(file);
    return is_held ? lock.l_pid : 0;
}

/* An overwritten capture leaves its folder where that holds other files, such as a video. */
static bool is_vacant(const char *path, bool for_names)
{
    char *journal = path_join(path, JOURNAL_NAME);
    DIR *listing = journal && !file_exists(journal) ? opendir(path) : NULL;
    free(journal);
    if (!listing)
        return false;
    uint64_t frame = 0;
    const struct dirent *entry = readdir(listing);
    while (entry && !capture_frame_number(entry->d_name, &frame) &&
           !(for_names && capture_is_image(entry->d_name)))
        entry = readdir(listing);
    closedir(listing);
    return !entry;
}

/* With O_EXCL, this succeeds for just one of the processes that race for a folder. Sets errno on
 * failure. */
static bool open_journal(struct surface_folder *folder, int flags)
{
    struct stat status;
    if (folder->folder >= 0)
        close(folder->folder);
    folder->folder = file_open_at(AT_FDCWD, folder->path, O_PATH | O_DIRECTORY | O_NOFOLLOW);
    if (folder->folder >= 0)
        folder->journal = file_open_at(folder->folder, JOURNAL_NAME, O_WRONLY | O_APPEND | flags);
    if (folder->journal < 0 || fstat(folder->journal, &status) != 0)
        return false;
    folder->inode = status.st_ino;
    folder->journal_size = (uint64_t)status.st_size;
    /* It is only a sign of life, so a file system without locks does no harm. */
    (void)fcntl(folder->journal, F_SETLK, &(struct flock){.l_type = F_WRLCK});
    return true;
}

bool surface_folder_claim(struct surface_folder *folder, const char *output, bool for_names,
                          struct error *error)
{
    *folder = (struct surface_folder){.folder = -1, .journal = -1};
    if (!file_make_folders(output, error))
        return false;
    for (;; folder->number++) {
        free(folder->path);
        folder->path = capture_surface_path(output, folder->number);
        if (!folder->path)
            return error_no_memory(error);
        const bool is_new = mkdir(folder->path, 0777) == 0;
        if (!is_new && errno != EEXIST)
            return error_from_errno(error, "cannot create %s", folder->path);
        if ((is_new || is_vacant(folder->path, for_names)) &&
            open_journal(folder, O_CREAT | O_EXCL))
            return true;
        if (is_new && errno != EEXIST) {
            error_from_errno(error, "cannot write %s/" JOURNAL_NAME, folder->path);
            rmdir(folder->path);
            return false;
        }
    }
}

bool surface_folder_reopen(struct surface_folder *folder, const char *output, uint32_t number,
                           uint64_t inode, uint64_t journal_size, struct error *error)
{
    *folder = (struct surface_folder){capture_surface_path(output, number), number, -1, -1};
    if (!folder->path)
        return error_no_memory(error);
    if (!open_journal(folder, O_NOFOLLOW | O_NONBLOCK))
        return error_from_errno(error, "cannot write %s/" JOURNAL_NAME, folder->path);
    if (folder->inode != inode || folder->journal_size < journal_size)
        return error_set(error, "%s/" JOURNAL_NAME " is not the one that was begun", folder->path);
    folder->journal_size = journal_size;
    return ftruncate(folder->journal, (off_t)journal_size) == 0 ||
           error_from_errno(error, "cannot write %s/" JOURNAL_NAME, folder->path);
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
        folder->journal_size += line->size;
        return true;
    }
    error_from_errno(error, "cannot write %s/" JOURNAL_NAME, folder->path);
    if (ftruncate(folder->journal, (off_t)folder->journal_size) != 0)
        log_line(LOG_DEBUG, "the journal in %s may end in a torn line", folder->path);
    return false;
}
