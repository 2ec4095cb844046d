#include "tools/goldens/pairing.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/file.h"
#include "encoders/journal/journal.h"
#include "tools/goldens/nesting.h"

struct selection {
    const char *frames_text; /* NULL for every frame, with or without a number */
    bool only_named;
    struct frame_list frames;
    uint64_t shard, shard_count;
};

static bool parse_selection(const struct arguments *arguments, struct selection *selection,
                            struct error *error)
{
    const char *frames = arguments_value(arguments, "frames");
    const char *shard = arguments_value(arguments, "shard");
    struct span count = span_of(shard ? shard : "1/1");
    struct span index;
    if (!span_cut(&count, '/', &index) || !span_to_uint(index, 10, UINT32_MAX, &selection->shard) ||
        !span_to_uint(count, 10, UINT32_MAX, &selection->shard_count) || selection->shard == 0 ||
        selection->shard > selection->shard_count)
        return error_set(error, "--shard %s: expected I/N with I from 1 to N, such as 1/4", shard);
    if (!frames || span_is(span_of(frames), "all"))
        return true;
    selection->frames_text = frames;
    selection->only_named = span_is(span_of(frames), "named");
    return selection->only_named || frame_list_parse(span_of(frames), &selection->frames, error) ||
           error_context(error, "--frames");
}

bool pairing_frame_number(const char *name, uint64_t *number)
{
    struct span digits = {name + strlen(name), 0};
    while (digits.data > name && digits.data[-1] >= '0' && digits.data[-1] <= '9')
        digits = (struct span){digits.data - 1, digits.size + 1};
    return span_to_uint(digits, 10, UINT64_MAX, number);
}

static bool is_chosen(const struct selection *selection, const char *name)
{
    uint64_t number = 0;
    if (selection->only_named)
        return !span_to_uint(span_of(path_name(name)), 10, UINT64_MAX, &number);
    return !selection->frames_text ||
           (pairing_frame_number(name, &number) && frame_list_has(&selection->frames, number));
}

/* Takes the first name of the two sorted lists, from both if both have it. */
static struct pair next_pair(const struct listing listings[SIDE_COUNT], size_t next[SIDE_COUNT])
{
    const char *names[SIDE_COUNT];
    for (size_t side = 0; side < SIDE_COUNT; side++) {
        const struct name_list *frames = &listings[side].frames;
        names[side] = next[side] < frames->count ? frames->names[next[side]] : NULL;
    }
    const int order = names[GOLDEN] && names[ACTUAL] ? strverscmp(names[GOLDEN], names[ACTUAL]) : 0;
    if (order != 0)
        names[order < 0 ? ACTUAL : GOLDEN] = NULL;
    struct pair pair = {0};
    for (size_t side = 0; side < SIDE_COUNT; side++) {
        if (names[side]) {
            pair.name = names[side];
            pair.extensions[side] = listing_extension(names[side]);
            next[side]++;
        }
    }
    return pair;
}

/* Actual frames are dealt to the shards in turn. A missing one goes with the next of them and takes
 * no turn, so that updating one shard moves no frame between the others. */
static bool pair_listings(struct pairing *pairing, const struct selection *selection,
                          struct error *error)
{
    const size_t golden_count = pairing->listings[GOLDEN].frames.count;
    const size_t most = golden_count + pairing->listings[ACTUAL].frames.count;
    size_t next[SIDE_COUNT] = {0};
    uint64_t turn = 0;
    uint64_t chosen = 0;
    const bool is_one_capture = nesting_is_one_capture(&pairing->listings[ACTUAL].frames);
    pairing->pairs = calloc(most + 1, sizeof *pairing->pairs);
    if (!pairing->pairs)
        return error_no_memory(error);
    for (struct pair pair; (pair = next_pair(pairing->listings, next)).name;) {
        if (!is_chosen(selection, pair.name))
            continue;
        /* One run cannot have made a nested capture; a tree of runs may have lost one. */
        if (is_one_capture && !pair.extensions[ACTUAL] &&
            nesting_is_foreign(pairing->roots[ACTUAL], pair.name, pair.extensions[GOLDEN])) {
            if (pairing->foreign_count++ == 0)
                pairing->first_foreign = pair.name;
            continue;
        }
        if (turn % selection->shard_count == selection->shard - 1)
            pairing->pairs[pairing->count++] = pair;
        turn += pair.extensions[ACTUAL] != NULL;
        chosen++;
    }
    if (pairing->count > 0 || !pairing->roots[GOLDEN])
        return true;
    if (most == 0)
        return error_set(error, "nothing to compare: no PNG or AVIF file in %s or %s",
                         pairing->roots[GOLDEN], pairing->roots[ACTUAL]);
    if (chosen == 0)
        return error_set(error, "nothing to compare: --frames %s picks none of the frames",
                         selection->frames_text);
    return error_set(error,
                     "nothing to compare: shard %" PRIu64 "/%" PRIu64 " gets none of the %" PRIu64
                     " frames",
                     selection->shard, selection->shard_count, chosen);
}

static bool list_side(struct pairing *pairing, enum side side, const char *mask,
                      struct error *error)
{
    const char *const skipped[] = {mask, pairing->roots[side == GOLDEN ? ACTUAL : GOLDEN]};
    return listing_read(&pairing->listings[side], pairing->roots[side], skipped, error);
}

static bool pair_files(struct pairing *pairing, bool has_golden, struct error *error)
{
    const char *name = path_name(pairing->roots[ACTUAL]);
    const char *suffix = listing_frame_suffix(name);
    pairing->file_name = strndup(name, suffix ? (size_t)(suffix - name) : strlen(name));
    pairing->pairs = calloc(1, sizeof *pairing->pairs);
    if (!pairing->file_name || !pairing->pairs)
        return error_no_memory(error);
    pairing->pairs[pairing->count++] =
        (struct pair){pairing->file_name, {has_golden ? "" : NULL, ""}};
    return true;
}

bool pairing_is_for_update(const struct arguments *arguments)
{
    return arguments_has(arguments, "update") || arguments_has(arguments, "dry-run");
}

static bool pair_operands(struct pairing *pairing, const struct arguments *arguments,
                          const struct selection *selection, struct error *error)
{
    const char *golden = pairing->roots[GOLDEN];
    const char *actual = pairing->roots[ACTUAL];
    const char *mask = arguments_value(arguments, "mask");
    const bool updates = pairing_is_for_update(arguments);
    if (!file_exists(actual))
        return error_from_errno(error, "%s", actual);
    const bool has_golden = golden && file_exists(golden);
    if (golden && !has_golden && errno != ENOENT)
        return error_from_errno(error, "%s", golden);
    if (golden && !has_golden && !updates)
        return error_set(error, "%s: %s; --update creates it", golden, strerror(ENOENT));
    pairing->of_folders = file_is_folder(actual);
    if (has_golden && file_is_folder(golden) != pairing->of_folders)
        return error_set(error, "%s is a folder, but %s is not; give two folders or two images",
                         pairing->of_folders ? actual : golden,
                         pairing->of_folders ? golden : actual);
    if (!pairing->of_folders)
        return pair_files(pairing, has_golden, error);
    if ((has_golden && !list_side(pairing, GOLDEN, mask, error)) ||
        !list_side(pairing, ACTUAL, mask, error))
        return false;
    if (updates && pairing->listings[ACTUAL].frames.count == 0)
        return error_set(error, "%s holds no frame, so %s stays as it is", actual, golden);
    return pair_listings(pairing, selection, error);
}

static int by_name(const void *name, const void *pair)
{
    return strverscmp(name, ((const struct pair *)pair)->name);
}

/* A name may be given with its extension, as a shell completes it. */
static const struct pair *find_pair(const struct pairing *pairing, const char *name)
{
    const struct pair *pair = bsearch(name, pairing->pairs, pairing->count, sizeof *pair, by_name);
    const char *suffix = listing_frame_suffix(name);
    char *stem = !pair && suffix ? strndup(name, (size_t)(suffix - name)) : NULL;
    if (stem)
        pair = bsearch(stem, pairing->pairs, pairing->count, sizeof *pair, by_name);
    free(stem);
    return pair;
}

static bool keep_only_named(struct pairing *pairing, const struct arguments *arguments,
                            struct error *error)
{
    if (!arguments_has(arguments, "only"))
        return true;
    bool *is_named = calloc(pairing->count, sizeof *is_named);
    bool ok = true;
    if (!is_named)
        return error_no_memory(error);
    size_t cursor = 0;
    for (const char *name; ok && (name = arguments_next(arguments, "only", &cursor));) {
        const struct pair *pair = find_pair(pairing, name);
        if (pair)
            is_named[pair - pairing->pairs] = true;
        else
            ok = error_set(error, "--only %s: there is no such frame; names are like %s", name,
                           pairing->pairs[0].name);
    }
    size_t kept = 0;
    for (size_t i = 0; i < pairing->count; i++)
        if (is_named[i])
            pairing->pairs[kept++] = pairing->pairs[i];
    pairing->count = kept;
    free(is_named);
    return ok;
}

bool pairing_init(struct pairing *pairing, const char *golden, const char *actual,
                  const struct arguments *arguments, struct error *error)
{
    struct selection selection = {0};
    *pairing = (struct pairing){.roots = {golden, actual}};
    if (!actual[0] || (golden && !golden[0]))
        return error_set(error, "an empty argument names no image or folder");
    const bool ok = parse_selection(arguments, &selection, error) &&
                    pair_operands(pairing, arguments, &selection, error) &&
                    keep_only_named(pairing, arguments, error);
    frame_list_finish(&selection.frames);
    return ok;
}

void pairing_finish(struct pairing *pairing)
{
    for (size_t side = 0; side < SIDE_COUNT; side++)
        listing_finish(&pairing->listings[side]);
    free(pairing->file_name);
    free(pairing->pairs);
    *pairing = (struct pairing){0};
}

/* Takes `relative`. */
static char *join(const char *root, struct buffer *relative)
{
    const char *text = buffer_text(relative);
    char *path = root && !relative->failed ? path_join(root, text) : NULL;
    buffer_finish(relative);
    return path;
}

char *pairing_path(const struct pairing *pairing, enum side side, const char *name,
                   const char *extension)
{
    if (!pairing->of_folders)
        return strdup(pairing->roots[side]);
    struct buffer relative = {0};
    buffer_printf(&relative, "%s.%s", name, extension);
    return join(pairing->roots[side], &relative);
}

static size_t folder_size(const char *name)
{
    return (size_t)(path_name(name) - name);
}

bool pairing_same_folder(const char *name, const char *other)
{
    return folder_size(name) == folder_size(other) && strncmp(name, other, folder_size(name)) == 0;
}

char *pairing_journal_path(const struct pairing *pairing, enum side side, const char *name)
{
    const char *root = pairing->roots[side];
    char *parent = pairing->of_folders ? NULL : path_parent(root);
    struct buffer relative = {0};
    buffer_printf(&relative, "%.*s" JOURNAL_NAME, (int)folder_size(name), name);
    char *path = join(pairing->of_folders ? root : parent, &relative);
    free(parent);
    return path;
}
