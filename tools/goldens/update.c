#include "tools/goldens/update.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/file.h"
#include "encoders/journal/journal_reader.h"
#include "tools/cli/containment.h"
#include "tools/difference/whole_file.h"
#include "tools/goldens/nesting.h"

enum { JOURNAL_SIZE_LIMIT = 1 << 30 };

const char *const update_action_names[] = {"none", "added", "replaced", "removed", "kept"};

static bool check_complete(const char *journal, struct error *error)
{
    struct journal_reader reader;
    bool ended = false;
    bool failed = false;
    bool ok = journal_reader_open(&reader, journal, error);
    for (const struct journal_entry *entry; ok && (entry = journal_reader_next(&reader, error));) {
        ended = entry->event == JOURNAL_END || (ended && entry->event != JOURNAL_FRAME);
        failed |= entry->event == JOURNAL_ERROR;
    }
    ok = ok && !reader.failed;
    journal_reader_close(&reader);
    return ok && ((ended && !failed) ||
                  error_set(error, "%s %s", journal,
                            failed ? "tells that a frame could not be written"
                                   : "has no end: the run crashed, or is still going"));
}

bool update_init(struct update *update, const struct pairing *pairing, bool dry_run,
                 struct error *error)
{
    const struct listing *actual = &pairing->listings[ACTUAL];
    *update = (struct update){
        .pairing = pairing,
        .dry_run = dry_run,
        .removed = {.golden = pairing->roots[GOLDEN], .dry_run = dry_run},
    };
    for (size_t i = 0; i < actual->frames.count && !update->free_names; i++) {
        const char *name = actual->frames.names[i];
        update->free_names =
            !nesting_is_numbered(name, listing_extension(name)) && !nesting_is_in_surface(name);
    }
    bool ok = true;
    for (size_t i = 0; ok && i < actual->journals.count; i++) {
        char *journal = pairing_journal_path(pairing, ACTUAL, actual->journals.names[i]);
        ok = journal ? check_complete(journal, error) : error_no_memory(error);
        free(journal);
    }
    return ok || error_context(error, "the capture is incomplete, so %s stays as it is",
                               pairing->roots[GOLDEN]);
}

void update_finish(struct update *update)
{
    removed_finish(&update->removed);
}

/* A file that is itself a link is replaced or moved as a link, so only its folder counts. */
static bool leads_out(const struct update *update, const char *path)
{
    const char *golden = update->pairing->roots[GOLDEN];
    if (!update->pairing->of_folders || !file_exists(golden))
        return false;
    char *folder = path_parent(path);
    const bool is_within = folder && containment_holds(golden, folder);
    free(folder);
    return !is_within;
}

/* Through a link within the goldens, a missing frame may be another name of one that is wanted. */
static bool is_alias(const struct update *update, const struct pair *pair, const char *path)
{
    char *root = realpath(update->pairing->roots[GOLDEN], NULL);
    char *folder = path_parent(path);
    char *resolved = folder ? realpath(folder, NULL) : NULL;
    char *direct = root ? path_join(root, pair->name) : NULL;
    char *direct_folder = direct ? path_parent(direct) : NULL;
    const bool is_direct = resolved && direct_folder && strcmp(resolved, direct_folder) == 0;
    char *actual = path_join(update->pairing->roots[ACTUAL], pair->name);
    char *actual_folder = actual ? path_parent(actual) : NULL;
    const bool is_wanted = actual_folder && file_is_folder(actual_folder);
    char *const owned[] = {root, folder, resolved, direct, direct_folder, actual, actual_folder};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        free(owned[i]);
    return !is_direct && !is_wanted;
}

/* A frame that was given a name is known by its folder and its JSON. */
static bool is_from_capture(const struct comparison *comparison)
{
    const struct pair *pair = comparison->pair;
    const struct compared_file *golden = &comparison->files[GOLDEN];
    if (nesting_is_numbered(pair->name, pair->extensions[GOLDEN]))
        return true;
    if (!nesting_is_in_surface(pair->name) || golden->failed)
        return false;
    if (golden->decoded)
        return golden->image.has_json;
    struct decoded_image image;
    struct error unheard;
    const bool has_json =
        image_decode(golden->bytes.data, golden->bytes.size, &image, &unheard) && image.has_json;
    image_finish(&image);
    return has_json;
}

/* NULL if the update may go ahead. */
static const char *reason_to_keep(const struct update *update, const struct comparison *comparison,
                                  const char *path)
{
    const struct pair *pair = comparison->pair;
    if (leads_out(update, path))
        return "which lies behind a link that leads out of the goldens";
    if (comparison->status != FRAME_MISSING)
        return NULL;
    if (nesting_is_foreign(update->pairing->roots[ACTUAL], pair->name, pair->extensions[GOLDEN]))
        return "since its whole capture is missing; if that is meant, remove its folder";
    if (is_alias(update, pair, path))
        return "which lies behind a link; if that is not needed, remove the link";
    /* Beside the goldens of a capture, a picture with another kind of name is not ours. */
    if (!is_from_capture(comparison) &&
        !(update->free_names && whole_file_is_image(&comparison->files[GOLDEN].bytes)))
        return "which does not seem to be a frame; move it out of the goldens";
    return NULL;
}

static bool put_file(const char *path, const struct buffer *bytes, struct error *error)
{
    return file_make_parent(path, error) && file_replace(path, bytes->data, bytes->size, error);
}

/* A golden file that the user named must not come to hold another format than its name says. */
static bool check_name(const char *path, const struct compared_file *actual, struct error *error)
{
    const char *suffix = listing_frame_suffix(path);
    return (suffix && span_is(span_of(suffix + 1), actual->image.container)) ||
           error_set(error, "cannot update %s: %s is in %s format, and the name does not say so",
                     path, actual->path, actual->image.container);
}

static bool write_frame(struct update *update, const struct comparison *comparison,
                        const char *path, struct error *error)
{
    const struct compared_file *actual = &comparison->files[ACTUAL];
    const char *old_path = comparison->files[GOLDEN].path;
    const bool of_folders = update->pairing->of_folders;
    if (!of_folders && !check_name(path, actual, error))
        return false;
    /* What no capture made may be somebody's only copy. */
    if (of_folders && old_path && !is_from_capture(comparison) &&
        !removed_take(&update->removed, old_path, true, error))
        return false;
    if (update->dry_run)
        return true;
    /* Contents first and the extension second: at no moment is the frame gone, or there twice. */
    return put_file(old_path ? old_path : path, &actual->bytes, error) &&
           (!old_path || strcmp(old_path, path) == 0 || rename(old_path, path) == 0 ||
            error_from_errno(error, "cannot rename %s to %s", old_path, path));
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
        if (ok && !holds(to, &bytes) && (ok = update->dry_run || put_file(to, &bytes, error))) {
            step->journal = to;
            to = NULL;
        }
    }
    buffer_finish(&bytes);
    free(from);
    free(to);
    return ok;
}

bool update_can_mend(const struct comparison *comparison)
{
    const struct compared_file *files = comparison->files;
    return comparison->status != FRAME_SAME &&
           (!comparison->fault || (files[GOLDEN].failed && files[ACTUAL].decoded));
}

bool update_apply(struct update *update, const struct comparison *comparison,
                  struct update_step *step, struct error *error)
{
    const char *name = comparison->pair->name;
    const struct compared_file *files = comparison->files;
    *step = (struct update_step){0};
    if (!update_can_mend(comparison))
        return true;
    const bool is_missing = comparison->status == FRAME_MISSING;
    step->path = pairing_path(update->pairing, GOLDEN, name,
                              comparison->pair->extensions[is_missing ? GOLDEN : ACTUAL]);
    if (!step->path)
        return error_no_memory(error);
    step->reason = reason_to_keep(update, comparison, step->path);
    if (step->reason) {
        step->action = UPDATE_KEPT;
        return true;
    }
    if (is_missing ? !removed_take(&update->removed, step->path, false, error)
                   : !write_frame(update, comparison, step->path, error))
        return false;
    step->action = is_missing           ? UPDATE_REMOVED
                   : files[GOLDEN].path ? UPDATE_REPLACED
                                        : UPDATE_ADDED;
    if (!update->pairing->of_folders ||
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
