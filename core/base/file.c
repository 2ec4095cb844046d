#include "core/base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/text.h"

#define TEMPORARY_PREFIX ".hdrsink-"
#define TEMPORARY_SUFFIX ".tmp"

char *path_join(const char *folder, const char *name)
{
    char *path = NULL;
    const char *slash = folder[0] == '\0' || text_ends_with(folder, "/") ? "" : "/";
    return asprintf(&path, "%s%s%s", folder, slash, name) < 0 ? NULL : path;
}

char *path_absolute(const char *base, const char *path)
{
    char current[PATH_MAX];
    if (path[0] == '/')
        return strdup(path);
    if (!base)
        base = getcwd(current, sizeof current);
    return path_join(base ? base : ".", path);
}

char *path_parent(const char *path)
{
    const char *slash = strrchr(path, '/');
    if (!slash)
        return strdup(".");
    return strndup(path, slash == path ? 1 : (size_t)(slash - path));
}

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

bool file_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool file_make_folders(const char *path, struct error *error)
{
    char prefix[PATH_MAX];
    const size_t length = text_format(prefix, sizeof prefix, "%s/", path);
    if (length >= sizeof prefix) {
        errno = ENAMETOOLONG;
        return error_from_errno(error, "%s", path);
    }
    for (size_t i = 1; i < length; i++) {
        if (prefix[i] != '/')
            continue;
        prefix[i] = '\0';
        if (mkdir(prefix, 0777) != 0) {
            const int cause = errno == EEXIST ? ENOTDIR : errno;
            if (!file_is_folder(prefix)) {
                errno = cause;
                return error_from_errno(error, "cannot create %s", path);
            }
        }
        prefix[i] = '/';
    }
    return true;
}

static bool read_to_end(int descriptor, size_t limit, struct buffer *contents, struct error *error)
{
    struct stat status;
    const bool sized = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
    const uint64_t announced = sized ? (uint64_t)status.st_size : 0;
    size_t step = (size_t)announced + 1;
    for (size_t total = 0; total <= limit && announced <= limit;) {
        uint8_t *end = buffer_reserve(contents, step);
        if (!end)
            return error_no_memory(error);
        const ssize_t got = read(descriptor, end, step);
        if (got == 0)
            return true;
        if (got < 0 && errno != EINTR)
            return error_from_errno(error, "cannot read");
        contents->size += got > 0 ? (size_t)got : 0;
        total += got > 0 ? (size_t)got : 0;
        step = total <= announced ? (size_t)announced - total + 1 : 65536;
    }
    return error_set(error, "larger than the limit of %zu bytes", limit);
}

bool file_make_parent(const char *path, struct error *error)
{
    char *folder = path_parent(path);
    const bool ok = folder ? file_make_folders(folder, error) : error_no_memory(error);
    free(folder);
    return ok;
}

bool file_read(const char *path, size_t limit, struct buffer *contents, struct error *error)
{
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return error_from_errno(error, "%s", path);
    const bool ok = read_to_end(descriptor, limit, contents, error);
    close(descriptor);
    return ok || error_context(error, "%s", path);
}

int file_above_streams(int descriptor)
{
    if (descriptor < 0 || descriptor > STDERR_FILENO)
        return descriptor;
    const int moved = fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    const int cause = errno;
    close(descriptor);
    errno = cause;
    return moved;
}

int file_open_at(int folder, const char *name, int flags)
{
    const int first = openat(folder, name, flags | O_CLOEXEC, 0666);
    const int moved = file_above_streams(first);
    /* Another thread may have printed in between. */
    if (moved >= 0 && moved != first && (flags & O_CREAT) && ftruncate(moved, 0) == 0)
        lseek(moved, 0, SEEK_SET);
    return moved;
}

bool file_write_all(int descriptor, const void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t written = write(descriptor, (const char *)data + done, size - done);
        if (written < 0 && errno != EINTR)
            return false;
        done += written > 0 ? (size_t)written : 0;
    }
    return true;
}

/* Writes at most `room` bytes, from `skipped` bytes into the first part. */
static ssize_t write_some(int descriptor, const struct iovec *parts, size_t count, size_t skipped,
                          size_t room)
{
    struct iovec some[64];
    size_t used = 0;
    for (; used < count && used < COUNT_OF(some) && room > 0; used++, skipped = 0) {
        const size_t left = parts[used].iov_len - skipped;
        some[used] = parts[used];
        some[used].iov_len = left < room ? left : room;
        if (skipped > 0)
            some[used].iov_base = (char *)some[used].iov_base + skipped;
        room -= some[used].iov_len;
    }
    return writev(descriptor, some, (int)used);
}

/* The kernel takes less time for blocks that are asked for at once, and for large aligned writes.
 * Still larger ones take huge pages, which a virtual machine may have to get back from its host. */
static bool write_parts(int descriptor, const struct iovec *parts, size_t count)
{
    enum { LARGE = 256 * 1024, STRIDE = 512 * 1024 };
    size_t size = 0;
    for (size_t i = 0; i < count; i++)
        size += parts[i].iov_len;
    if (size >= LARGE)
        (void)fallocate(descriptor, FALLOC_FL_KEEP_SIZE, 0, (off_t)size);
    for (size_t done = 0, skipped = 0; done < size;) {
        for (; skipped >= parts->iov_len; parts++, count--)
            skipped -= parts->iov_len;
        const ssize_t written =
            write_some(descriptor, parts, count, skipped, STRIDE - done % STRIDE);
        if (written < 0 && errno != EINTR)
            return false;
        done += written > 0 ? (size_t)written : 0;
        skipped += written > 0 ? (size_t)written : 0;
    }
    return true;
}

bool file_replace_at(int folder, const char *name, const struct iovec *parts, size_t count)
{
    char temporary[64];
    text_format(temporary, sizeof temporary, TEMPORARY_PREFIX "%d" TEMPORARY_SUFFIX, gettid());
    const int descriptor =
        file_open_at(folder, temporary, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW);
    if (descriptor < 0)
        return false;
    int cause = write_parts(descriptor, parts, count) ? 0 : errno;
    if (close(descriptor) != 0 && cause == 0)
        cause = errno;
    if (cause == 0 && renameat(folder, temporary, folder, name) != 0)
        cause = errno;
    if (cause != 0)
        unlinkat(folder, temporary, 0);
    errno = cause;
    return cause == 0;
}

bool file_replace(const char *path, const void *data, size_t size, struct error *error)
{
    char *parent = path_parent(path);
    if (!parent)
        return error_no_memory(error);
    const int folder = open(parent, O_PATH | O_DIRECTORY | O_CLOEXEC);
    const struct iovec part = {(void *)(uintptr_t)data, size};
    const bool ok = (folder >= 0 && file_replace_at(folder, path_name(path), &part, 1)) ||
                    error_from_errno(error, "cannot write %s", path);
    if (folder >= 0)
        close(folder);
    free(parent);
    return ok;
}

bool file_is_temporary(const char *name)
{
    return strncmp(name, TEMPORARY_PREFIX, strlen(TEMPORARY_PREFIX)) == 0 &&
           text_ends_with(name, TEMPORARY_SUFFIX);
}
