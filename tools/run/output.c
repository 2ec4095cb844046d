#include "tools/run/output.h"

#include <dirent.h>
#include <errno.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/file.h"
#include "encoders/journal/capture_list.h"
#include "encoders/journal/journal_reader.h"
#include "encoders/journal/surface_folder.h"

static bool is_of_capture(const char *name)
{
    uint64_t frame = 0;
    return strcmp(name, JOURNAL_NAME) == 0 || capture_frame_number(name, &frame) ||
           file_is_temporary(name);
}

static bool remove_matching(const char *folder, bool (*matches)(const char *name),
                            struct error *error)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return error_from_errno(error, "%s", folder);
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(listing));)
        if (matches(entry->d_name) && unlinkat(dirfd(listing), entry->d_name, 0) != 0 &&
            errno != EISDIR)
            ok = error_from_errno(error, "cannot remove %s/%s", folder, entry->d_name);
    closedir(listing);
    return ok;
}

/* What a journal shows to be its capture's. */
struct inventory {
    void *files; /* a tsearch tree of names */
    bool is_journal, ended;
    uint64_t next_frame;
};

static int by_name(const void *a, const void *b)
{
    return strcmp(a, b);
}

static bool add_file(struct inventory *inventory, const char *name, struct error *error)
{
    char *copy = strdup(name);
    char *const *held = copy ? (char *const *)tsearch(copy, &inventory->files, by_name) : NULL;
    if (!held || *held != copy)
        free(copy);
    return held || error_no_memory(error);
}

static bool read_inventory(const char *journal, struct inventory *inventory, struct error *error)
{
    struct stat status;
    if (stat(journal, &status) != 0)
        return true;
    /* A process may die before its first line. */
    inventory->is_journal = status.st_size == 0;
    struct journal_reader reader;
    bool ok = journal_reader_open(&reader, journal, error);
    for (const struct journal_entry *entry; ok && (entry = journal_reader_next(&reader, error));) {
        inventory->is_journal |= entry->event == JOURNAL_SURFACE;
        inventory->ended = entry->event == JOURNAL_END;
        if (entry->event == JOURNAL_FRAME)
            inventory->next_frame = entry->place.frame + 1;
        ok = !entry->file || add_file(inventory, entry->file, error);
    }
    ok = ok && !reader.failed;
    journal_reader_close(&reader);
    return ok;
}

static bool is_stranger(const struct inventory *inventory, const char *name)
{
    uint64_t frame = 0;
    if (strcmp(name, JOURNAL_NAME) == 0)
        return !inventory->is_journal;
    if (!capture_frame_number(name, &frame) || tfind(name, &inventory->files, by_name))
        return false;
    /* A frame's file comes before its line, and the process may have died in between. */
    return !inventory->is_journal || inventory->ended || frame != inventory->next_frame;
}

/* A new capture could not share the folder with such a file, so none is left behind in silence. */
static bool check_no_stranger(const char *folder, const struct inventory *inventory,
                              struct error *error)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return error_from_errno(error, "%s", folder);
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(listing));)
        if (is_stranger(inventory, entry->d_name))
            ok = error_set(error, "no journal shows %s/%s to be part of a capture", folder,
                           entry->d_name);
    closedir(listing);
    return ok;
}

static bool may_remove(const struct listed_surface *surface, struct error *error)
{
    struct stat status;
    if (lstat(surface->folder, &status) == 0 && S_ISLNK(status.st_mode))
        return error_set(error, "%s is a link, so it is not overwritten", surface->folder);
    const pid_t writer = surface_folder_writer(surface->journal);
    if (writer != 0)
        return error_set(error, "process %d is still capturing to %s", writer, surface->folder);
    struct inventory inventory = {0};
    const bool ok = read_inventory(surface->journal, &inventory, error) &&
                    check_no_stranger(surface->folder, &inventory, error);
    tdestroy(inventory.files, free);
    return ok || error_context(error, "nothing was overwritten; choose another folder, or empty "
                                      "this one yourself");
}

static bool remove_listed(const struct listed_surface *surface, struct error *error)
{
    struct journal_reader reader;
    bool ok = journal_reader_open(&reader, surface->journal, error);
    for (const struct journal_entry *entry; ok && (entry = journal_reader_next(&reader, error));) {
        if (!entry->file || !capture_is_image(entry->file))
            continue;
        char *path = path_join(surface->folder, entry->file);
        ok = (path && (unlink(path) == 0 || errno == ENOENT || errno == EISDIR)) ||
             error_from_errno(error, "cannot remove %s/%s", surface->folder, entry->file);
        free(path);
    }
    journal_reader_close(&reader);
    return ok;
}

static bool remove_capture(const struct capture_list *list, struct error *error)
{
    for (size_t i = 0; i < list->count; i++)
        if (!may_remove(&list->surfaces[i], error))
            return false;
    for (size_t i = 0; i < list->count; i++) {
        const char *folder = list->surfaces[i].folder;
        if ((file_exists(list->surfaces[i].journal) && !remove_listed(&list->surfaces[i], error)) ||
            !remove_matching(folder, is_of_capture, error))
            return false;
        if (rmdir(folder) != 0)
            log_line(LOG_INFO, "%s holds other files, which stay", folder);
    }
    return true;
}

bool output_prepare(const char *output, enum output_mode mode, struct error *error)
{
    if (mode == OUTPUT_APPEND || !file_is_folder(output))
        return true;
    struct capture_list list;
    bool ok = capture_list_children(output, &list, error);
    if (ok && mode == OUTPUT_OVERWRITE)
        ok = remove_capture(&list, error);
    else if (ok && list.count > 0)
        ok = error_set(error, "%s already holds a capture; add --overwrite or --append", output);
    capture_list_finish(&list);
    return ok;
}

bool output_make(const char *output, struct error *error)
{
    return file_make_folders(output, error) &&
           (access(output, W_OK | X_OK) == 0 ||
            error_from_errno(error, "cannot write to %s", output));
}

void output_tidy(const char *folder)
{
    struct error ignored;
    (void)remove_matching(folder, file_is_temporary, &ignored);
}
