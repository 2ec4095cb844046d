#include "tools/report/edition.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/file.h"
#include "core/base/text.h"
#include "tools/goldens/listing.h"

const char *const edition_endings[EDITION_ENDING_COUNT] = {".js", "-golden.png", "-golden.avif",
                                                           "-actual.png", "-actual.avif"};

/* A page opened from disk can read no file but a script. */
static const char state_name[] = "state.js";
static const char state_current[] = "document.currentScript.outdated = false;\n";
static const char state_outdated[] = "document.currentScript.outdated = true;\n";

static bool write_state(const char *folder, const char *state, struct error *error)
{
    char *path = path_join(folder, state_name);
    const bool ok = path ? file_replace(path, state, strlen(state), error) : error_no_memory(error);
    free(path);
    return ok;
}

static void outdate(const char *folder)
{
    struct error unheard;
    char *path = path_join(folder, state_name);
    if (path && file_exists(path))
        (void)write_state(folder, state_outdated, &unheard);
    free(path);
}

static bool is_ours(const char *name)
{
    const size_t digits = strspn(name, "0123456789");
    for (size_t i = 0; digits > 0 && i < EDITION_ENDING_COUNT; i++)
        if (strcmp(name + digits, edition_endings[i]) == 0)
            return true;
    return strcmp(name, state_name) == 0 || file_is_temporary(name);
}

/* The folder goes too, if that leaves it empty. */
static void remove_files(const char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (is_ours(entry->d_name))
            unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
    rmdir(path);
}

/* Visits the editions that are numbered below `limit`, and returns the highest such number. */
static uint64_t visit_editions(const char *root, uint64_t limit, void (*visit)(const char *folder))
{
    uint64_t highest = 0;
    DIR *folder = root ? opendir(root) : NULL;
    if (!folder)
        return 0;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        uint64_t number = 0;
        if (!span_to_uint(span_of(entry->d_name), 10, limit - 1, &number))
            continue;
        highest = number > highest ? number : highest;
        char *path = entry->d_type == DT_LNK ? NULL : path_join(root, entry->d_name);
        if (path)
            visit(path);
        free(path);
    }
    closedir(folder);
    return highest;
}

static uint64_t outdate_all(const char *report_folder)
{
    char *root = path_join(report_folder, REPORT_FILES_FOLDER);
    const uint64_t highest = visit_editions(root, UINT64_MAX, outdate);
    free(root);
    return highest;
}

void edition_outdate_all(const char *report_folder)
{
    (void)outdate_all(report_folder);
}

bool edition_open(struct edition *edition, const char *report_folder, struct error *error)
{
    *edition = (struct edition){.number = outdate_all(report_folder) + 1};
    text_format(edition->link, sizeof edition->link, REPORT_FILES_FOLDER "/%" PRIu64,
                edition->number);
    edition->folder = path_join(report_folder, edition->link);
    if (!edition->folder)
        return error_no_memory(error);
    return file_make_folders(edition->folder, error) &&
           write_state(edition->folder, state_current, error);
}

void edition_publish(struct edition *edition)
{
    char *root = path_parent(edition->folder);
    edition->published = true;
    (void)visit_editions(root, edition->number, remove_files);
    /* Version 0.1.0 kept its files there. */
    if (root)
        remove_files(root);
    free(root);
}

void edition_finish(struct edition *edition)
{
    if (edition->folder && !edition->published)
        remove_files(edition->folder);
    free(edition->folder);
    *edition = (struct edition){0};
}
