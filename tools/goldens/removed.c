#include "tools/goldens/removed.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/file.h"
#include "core/base/text.h"

static bool make_root(const char *root, bool dry_run, struct error *error)
{
    static const char everything[] = "*\n";
    struct stat status;
    if (lstat(root, &status) == 0 && !S_ISDIR(status.st_mode))
        return error_set(error, "%s is a link or a file, so nothing can be moved there", root);
    if (dry_run)
        return true;
    char *ignore = path_join(root, ".gitignore");
    const bool ok = (ignore ? file_make_folders(root, error) : error_no_memory(error)) &&
                    file_replace(ignore, everything, strlen(everything), error);
    free(ignore);
    return ok;
}

/* mkdir gives a number to one process only, so shards may update side by side. */
static bool claim_folder(struct removed *removed, const char *root, struct error *error)
{
    for (uint64_t number = 1;; number++) {
        char name[24];
        struct stat status;
        text_format(name, sizeof name, "%" PRIu64, number);
        char *folder = path_join(root, name);
        if (!folder)
            return error_no_memory(error);
        if (removed->dry_run ? lstat(folder, &status) != 0 : mkdir(folder, 0777) == 0) {
            removed->folder = folder;
            return true;
        }
        const bool is_taken = removed->dry_run || errno == EEXIST ||
                              error_from_errno(error, "cannot create %s", folder);
        free(folder);
        if (!is_taken)
            return false;
    }
}

static bool open_folder(struct removed *removed, struct error *error)
{
    char *root = path_join(removed->golden, REMOVED_FOLDER);
    const bool ok =
        root ? make_root(root, removed->dry_run, error) && claim_folder(removed, root, error)
             : error_no_memory(error);
    free(root);
    return ok;
}

static bool move(const struct removed *removed, const char *path, bool may_stay,
                 struct error *error)
{
    const char *relative = path + strlen(removed->golden);
    char *target = path_join(removed->folder, relative + strspn(relative, "/"));
    char *parent = target ? path_parent(target) : NULL;
    const bool ok = parent
                        ? file_make_folders(parent, error) &&
                              ((may_stay && link(path, target) == 0) || rename(path, target) == 0 ||
                               error_from_errno(error, "cannot move %s to %s", path, target))
                        : error_no_memory(error);
    free(parent);
    free(target);
    return ok;
}

bool removed_take(struct removed *removed, const char *path, bool is_replaced, struct error *error)
{
    const bool ok = (removed->folder || open_folder(removed, error)) &&
                    (removed->dry_run || move(removed, path, is_replaced, error));
    removed->count += ok;
    return ok;
}

void removed_finish(struct removed *removed)
{
    free(removed->folder);
    *removed = (struct removed){0};
}
