#include "tools/goldens/listing.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "core/base/file.h"
#include "encoders/journal/journal.h"

struct walk {
    struct listing *listing;
    struct buffer path;
    size_t root_size;
    /* What is not to be entered: the skipped paths, then the folders that the walk is in. */
    struct file_identity {
        dev_t device;
        ino_t inode;
    } closed[2 + LISTING_DEPTH_LIMIT];
    size_t closed_count;
    struct error *error;
};

const char *listing_extension(const char *name)
{
    return name + strlen(name) + 1;
}

const char *listing_frame_suffix(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && (strcasecmp(dot, ".png") == 0 || strcasecmp(dot, ".avif") == 0) ? dot : NULL;
}

/* Every entry is two strings: a name and an extension. */
static void add_name(struct name_list *list, const char *name, size_t size, const char *extension)
{
    buffer_append(&list->text, name, size);
    buffer_append(&list->text, "", 1);
    buffer_append(&list->text, extension, strlen(extension) + 1);
    list->count++;
}

static void close_off(struct walk *walk, const struct stat *status)
{
    walk->closed[walk->closed_count++] = (struct file_identity){status->st_dev, status->st_ino};
}

static bool is_closed(const struct walk *walk, const struct stat *status)
{
    for (size_t i = 0; i < walk->closed_count; i++)
        if (walk->closed[i].device == status->st_dev && walk->closed[i].inode == status->st_ino)
            return true;
    return false;
}

static bool walk_folder(struct walk *walk, const struct stat *status);

static bool visit(struct walk *walk, const char *name)
{
    const size_t folder_size = walk->path.size;
    buffer_append_text(&walk->path, name);
    const char *path = buffer_text(&walk->path);
    if (walk->path.failed)
        return error_no_memory(walk->error);
    const char *relative = path + walk->root_size;
    const char *suffix = listing_frame_suffix(relative);
    struct stat status;
    /* A broken link is listed, so that reading it fails aloud. */
    const bool found = stat(path, &status) == 0;
    if (found && is_closed(walk, &status))
        return true;
    if (found && S_ISDIR(status.st_mode))
        return strcmp(name, REPORT_FILES_FOLDER) == 0 || walk_folder(walk, &status);
    if (found && !S_ISREG(status.st_mode))
        return true;
    if (suffix)
        add_name(&walk->listing->frames, relative, (size_t)(suffix - relative), suffix + 1);
    else if (strcmp(name, JOURNAL_NAME) == 0)
        add_name(&walk->listing->journals, relative, folder_size - walk->root_size, "");
    return true;
}

static bool walk_folder(struct walk *walk, const struct stat *status)
{
    const char *path = buffer_text(&walk->path);
    if (walk->closed_count == COUNT_OF(walk->closed))
        return error_set(walk->error, "%s: folders nest deeper than the limit of %d", path,
                         LISTING_DEPTH_LIMIT);
    DIR *folder = opendir(path);
    if (!folder)
        return error_from_errno(walk->error, "%s", path);
    if (!text_ends_with(path, "/"))
        buffer_append_text(&walk->path, "/");
    const size_t size = walk->path.size;
    walk->root_size = walk->root_size ? walk->root_size : size;
    close_off(walk, status);
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(folder));) {
        walk->path.size = size;
        ok = entry->d_name[0] == '.' || visit(walk, entry->d_name);
    }
    walk->closed_count--;
    closedir(folder);
    return ok;
}

static int by_name(const void *a, const void *b)
{
    return strverscmp(*(const char *const *)a, *(const char *const *)b);
}

static bool sort_names(struct name_list *list, struct error *error)
{
    list->names = calloc(list->count + 1, sizeof *list->names);
    if (!list->names || list->text.failed) {
        error_no_memory(error);
        return false;
    }
    const char *name = (const char *)list->text.data;
    for (size_t i = 0; i < list->count; i++) {
        list->names[i] = name;
        name = listing_extension(listing_extension(name));
    }
    qsort((void *)list->names, list->count, sizeof *list->names, by_name);
    return true;
}

static bool check_unique(const struct name_list *frames, const char *folder, struct error *error)
{
    for (size_t i = 1; i < frames->count; i++) {
        const char *first = frames->names[i - 1];
        const char *second = frames->names[i];
        if (strcmp(first, second) == 0)
            return error_set(error, "%s: %s.%s and %s.%s are the same frame; remove one", folder,
                             first, listing_extension(first), second, listing_extension(second));
    }
    return true;
}

bool listing_read(struct listing *listing, const char *folder, const char *const skipped[2],
                  struct error *error)
{
    *listing = (struct listing){0};
    struct walk walk = {.listing = listing, .error = error};
    struct stat status;
    for (size_t i = 0; i < 2; i++) {
        if (!skipped[i] || stat(skipped[i], &status) != 0)
            status = (struct stat){0};
        close_off(&walk, &status);
    }
    if (stat(folder, &status) != 0)
        return error_from_errno(error, "%s", folder);
    buffer_append_text(&walk.path, folder);
    const bool ok = walk_folder(&walk, &status) && sort_names(&listing->frames, error) &&
                    sort_names(&listing->journals, error) &&
                    check_unique(&listing->frames, folder, error);
    buffer_finish(&walk.path);
    return ok;
}

static void finish_names(struct name_list *list)
{
    buffer_finish(&list->text);
    free((void *)list->names);
    *list = (struct name_list){0};
}

void listing_finish(struct listing *listing)
{
    finish_names(&listing->frames);
    finish_names(&listing->journals);
}
