#include "tools/compare/update.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/file.h"
#include "encoders/capture_list.h"
#include "tools/compare/whole_file.h"

enum { JOURNAL_SIZE_LIMIT = 1 << 30 };

const char *const update_action_names[] = {"none", "added", "replaced", "removed", "kept"};

static bool has_capture_name(const char *name, const char *extension)
{
    char file[NAME_MAX + 1];
    uint64_t number = 0;
    text_format(file, sizeof file, "%s.%s", path_name(name), extension);
    return capture_frame_number(file, &number);
}

void update_init(struct update *update, const struct pairing *pairing)
{
    const struct name_list *frames = &pairing->listings[ACTUAL].frames;
    *update = (struct update){.pairing = pairing};
    for (size_t i = 0; i < frames->count && !update->free_names; i++)
        update->free_names =
            !has_capture_name(frames->names[i], listing_extension(frames->names[i]));
}

static bool put_file(const char *path, const struct buffer *bytes, struct error *error)
{
    char *folder = path_parent(path);
    const bool ok = (folder ? file_make_folders(folder, error) : error_no_memory(error)) &&
                    file_replace(path, bytes->data, bytes->size, error);
    free(folder);
    return ok;
}

/* A golden file that the user named must not come to hold another format than its name says. */
static bool check_name(const char *path, const struct compared_file *actual, struct error *error)
{
    const char *suffix = listing_frame_suffix(path);
    return (suffix && span_is(span_of(suffix + 1), actual->image.container)) ||
           error_set(error, "cannot update %s: %s is in %s format, and the name does not say so",
                     path, actual->path, actual->image.container);
}

static bool write_frame(const struct update *update, const struct comparison *comparison,
                        struct update_step *step, struct error *error)
{
    const struct pair *pair = comparison->pair;
    const struct compared_file *actual = &comparison->files[ACTUAL];
    const char *old_path = comparison->files[GOLDEN].path;
    step->path = pairing_path(update->pairing, GOLDEN, pair->name, pair->extensions[ACTUAL]);
    if (!step->path)
        return error_no_memory(error);
    if (!update->pairing->of_folders && !check_name(step->path, actual, error))
        return false;
    /* Contents first and the extension second: at no moment is the frame gone, or there twice. */
    if (!put_file(old_path ? old_path : step->path, &actual->bytes, error))
        return false;
    if (old_path && strcmp(old_path, step->path) != 0 && rename(old_path, step->path) != 0)
        return error_from_errno(error, "cannot rename %s to %s", old_path, step->path);
    step->action = old_path ? UPDATE_REPLACED : UPDATE_ADDED;
    return true;
}

/* Beside the goldens of a capture, a picture with another kind of name is not ours to remove. */
static bool remove_frame(const struct update *update, const struct comparison *comparison,
                         struct update_step *step, struct error *error)
{
    const struct compared_file *golden = &comparison->files[GOLDEN];
    const bool is_frame =
        has_capture_name(comparison->pair->name, comparison->pair->extensions[GOLDEN]) ||
        (update->free_names && whole_file_is_image(&golden->bytes));
    step->path = strdup(golden->path);
    if (!step->path)
        return error_no_memory(error);
    if (is_frame && unlink(golden->path) != 0)
        return error_from_errno(error, "cannot remove %s", golden->path);
    step->action = is_frame ? UPDATE_REMOVED : UPDATE_KEPT;
    return true;
}

static bool holds(const char *path, const struct buffer *bytes)
{
    struct buffer held = {0};
    struct error unheard;
    const bool same = file_read(path, bytes->size, &held, &unheard) && held.size == bytes->size &&
                      memcmp(held.data, bytes->data, held.size) == 0;
    buffer_finish(&held);
    return same;
}

/* The journal tells who drew the goldens. It follows only where a frame has changed, so that it
 * alone never shows up in version control. */
static bool copy_journal(const struct update *update, const char *name, struct update_step *step,
                         struct error *error)
{
    char *from = pairing_journal_path(update->pairing, ACTUAL, name);
    char *to = pairing_journal_path(update->pairing, GOLDEN, name);
    struct buffer bytes = {0};
    bool ok = from && to;
    if (!ok) {
        error_no_memory(error);
    } else if (file_exists(from)) {
        ok = file_read(from, JOURNAL_SIZE_LIMIT, &bytes, error);
        if (ok && !holds(to, &bytes) && (ok = put_file(to, &bytes, error))) {
            step->journal = to;
            to = NULL;
        }
    }
    buffer_finish(&bytes);
    free(from);
    free(to);
    return ok;
}

bool update_apply(struct update *update, const struct comparison *comparison,
                  struct update_step *step, struct error *error)
{
    const char *name = comparison->pair->name;
    const struct compared_file *files = comparison->files;
    *step = (struct update_step){0};
    /* Of the faults, only an unreadable golden is one that an update mends. */
    const bool mendable = !comparison->fault || (files[GOLDEN].failed && files[ACTUAL].decoded);
    if (comparison->status == FRAME_SAME || !mendable)
        return true;
    if (comparison->status == FRAME_MISSING ? !remove_frame(update, comparison, step, error)
                                            : !write_frame(update, comparison, step, error))
        return false;
    if (step->action == UPDATE_KEPT || !update->pairing->of_folders ||
        (update->last_changed && pairing_same_folder(update->last_changed, name)))
        return true;
    update->last_changed = name;
    return copy_journal(update, name, step, error);
}

void update_step_finish(struct update_step *step)
{
    free(step->path);
    free(step->journal);
    *step = (struct update_step){0};
}
