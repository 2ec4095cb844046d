#include "encoders/journal/capture_list.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/file.h"
#include "encoders/journal/journal.h"

/* Takes `folder` and `journal`, either of which may be NULL for want of memory. */
static bool add(struct capture_list *list, uint32_t number, char *folder, char *journal,
                struct error *error)
{
    struct listed_surface *grown =
        folder && journal ? reallocarray(list->surfaces, list->count + 1, sizeof *grown) : NULL;
    if (!grown) {
        free(folder);
        free(journal);
        return error_no_memory(error);
    }
    list->surfaces = grown;
    list->surfaces[list->count++] = (struct listed_surface){number, folder, journal};
    return true;
}

bool capture_list_add(struct capture_list *list, const char *output, uint32_t number,
                      struct error *error)
{
    char *folder = capture_surface_path(output, number);
    return add(list, number, folder, folder ? path_join(folder, JOURNAL_NAME) : NULL, error);
}

static int by_number(const void *a, const void *b)
{
    const uint32_t first = ((const struct listed_surface *)a)->number;
    const uint32_t second = ((const struct listed_surface *)b)->number;
    return (first > second) - (first < second);
}

bool capture_list_children(const char *output, struct capture_list *list, struct error *error)
{
    *list = (struct capture_list){0};
    DIR *listing = opendir(output);
    if (!listing)
        return error_from_errno(error, "%s", output);
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(listing));) {
        uint32_t number = 0;
        if (!capture_surface_number(entry->d_name, &number))
            continue;
        char *folder = path_join(output, entry->d_name);
        if (folder && !file_is_folder(folder))
            free(folder);
        else
            ok = add(list, number, folder, folder ? path_join(folder, JOURNAL_NAME) : NULL, error);
    }
    closedir(listing);
    if (list->count > 0)
        qsort(list->surfaces, list->count, sizeof *list->surfaces, by_number);
    return ok;
}

static bool add_alone(struct capture_list *list, char *folder, char *journal, struct error *error)
{
    uint32_t number = 0;
    char *resolved = folder ? realpath(folder, NULL) : NULL;
    if (resolved)
        capture_surface_number(path_name(resolved), &number);
    free(resolved);
    return add(list, number, folder, journal, error);
}

bool capture_list_read(const char *path, struct capture_list *list, struct error *error)
{
    *list = (struct capture_list){0};
    if (file_exists(path) && !file_is_folder(path))
        return add_alone(list, path_parent(path), strdup(path), error);
    char *journal = path_join(path, JOURNAL_NAME);
    if (!journal || file_exists(journal))
        return add_alone(list, strdup(path), journal, error);
    free(journal);
    return capture_list_children(path, list, error);
}

void capture_list_finish(struct capture_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->surfaces[i].folder);
        free(list->surfaces[i].journal);
    }
    free(list->surfaces);
    *list = (struct capture_list){0};
}
