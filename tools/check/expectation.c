#include "tools/check/expectation.h"

#include "core/base/choice.h"
#include "core/base/log.h"
#include "tools/check/fields.h"

static bool parse_color_space(const char *value, struct expectation *expected, struct error *error)
{
    expected->has_color_space = true;
    if (color_space_from_name(value, &expected->color_space))
        return true;
    struct buffer labels = {0};
    for (enum color_space space = 0; space < COLOR_SPACE_COUNT; space++)
        buffer_printf(&labels, "%s, ", color_spaces[space].label);
    error_set(error, "expected %sor Vulkan's name for one", buffer_text(&labels));
    buffer_finish(&labels);
    return false;
}

static bool parse_peak(const char *value, struct expectation *expected, struct error *error)
{
    struct span most = span_of(value);
    struct span least;
    expected->has_peak = true;
    expected->most_peak = COLOR_PQ_PEAK_NITS;
    return (span_cut(&most, '-', &least) && span_to_double(least, &expected->least_peak) &&
            (span_is(most, "") || span_to_double(most, &expected->most_peak)) &&
            expected->least_peak <= expected->most_peak) ||
           error_set(error, "expected a rising range of nits, such as 900-1100 or 600-");
}

static bool parse_local_dimming(const char *value, struct expectation *expected,
                                struct error *error)
{
    static const char *const words[] = {"off", "on", "no", "yes", "false", "true", "0", "1", NULL};
    uint32_t index = 0;
    if (!span_to_choice(span_of(value), words, &index, error))
        return error_set(error, "expected on or off");
    expected->has_local_dimming = true;
    expected->local_dimming = index % 2 == 1;
    return true;
}

static void list_dxgi_keys(const char *keys[static FIELD_COUNT])
{
    for (size_t row = 0; row < FIELD_COUNT && metadata_dxgi_fields[row].name; row++)
        keys[row] = metadata_dxgi_fields[row].name;
}

static bool read_dxgi_fields(const json_t *object, struct expectation *expected,
                             struct error *error)
{
    const char *keys[FIELD_COUNT + 1] = {0};
    list_dxgi_keys(keys);
    for (size_t row = 0; keys[row]; row++) {
        for (size_t i = 0; i < FIELD_COUNT; i++)
            if (json_object_get(object, keys[row]) &&
                field_is_within(i, &metadata_dxgi_fields[row]))
                expected->metadata_fields |= 1U << i;
    }
    return json_in_only_keys(object, keys, error) &&
           metadata_dxgi_read_json(object, &expected->metadata, error);
}

static bool read_journal_keys(const json_t *object, struct expectation *expected,
                              struct error *error)
{
    /* DXGI's names cannot be here, but one of them may be the nearest to a misspelt key. */
    const char *keys[2 * FIELD_COUNT + 1] = {0};
    list_dxgi_keys(keys + FIELD_COUNT);
    for (size_t i = 0; i < FIELD_COUNT; i++) {
        keys[i] = fields[i].key;
        if (json_object_get(object, keys[i]))
            expected->metadata_fields |= 1U << i;
    }
    return json_in_only_keys(object, keys, error) &&
           metadata_read_json(object, &expected->metadata, error);
}

/* The values stand alone, or within a journal's line or what `hdrsink info --json` prints. */
static bool read_metadata(const json_t *root, struct expectation *expected, struct error *error)
{
    const json_t *dxgi = metadata_dxgi_find(root);
    const json_t *member = json_object_get(root, "metadata");
    const bool ok = dxgi ? read_dxgi_fields(dxgi, expected, error)
                         : read_journal_keys(member ? member : root, expected, error);
    return ok && (expected->metadata_fields != 0 || error_set(error, "the file states no value"));
}

static bool parse_metadata(const char *path, struct expectation *expected, struct error *error)
{
    json_t *root = json_in_file(path, error);
    const bool ok =
        root && (read_metadata(root, expected, error) || error_context(error, "%s", path));
    json_decref(root);
    return ok;
}

static bool parse_frames(const char *value, struct expectation *expected, struct error *error)
{
    return frame_list_parse(span_of(value), &expected->frames, error) &&
           (expected->frames.count > 0 || !expectation_is_stated(expected) ||
            error_set(error, "an expectation needs at least one frame"));
}

bool expectation_parse(const struct arguments *arguments, struct expectation *expected,
                       struct error *error)
{
    static const struct {
        const char *name;
        bool (*parse)(const char *value, struct expectation *expected, struct error *error);
    } options[] = {
        {"expect-color-space", parse_color_space},
        {"expect-peak", parse_peak},
        {"expect-local-dimming", parse_local_dimming},
        {"expect-metadata", parse_metadata},
        {"frames", parse_frames},
    };
    *expected = (struct expectation){0};
    if (!parse_frames("all", expected, error))
        return false;
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        const char *value = arguments_value(arguments, options[i].name);
        if (!value || options[i].parse(value, expected, error))
            continue;
        if (options[i].parse == parse_metadata)
            return error_context(error, "--%s", options[i].name);
        return error_context(error, "--%s \"%s\"", options[i].name, value);
    }
    if (arguments_has(arguments, "frames") && !expectation_is_stated(expected))
        log_line(LOG_WARN, "--frames limits only the --expect options; the rules see every frame");
    return true;
}

void expectation_finish(struct expectation *expected)
{
    frame_list_finish(&expected->frames);
}

bool expectation_is_stated(const struct expectation *expected)
{
    return expected->has_color_space || expected->has_peak || expected->has_local_dimming ||
           expected->metadata_fields != 0;
}

bool expectation_find_absent(const struct expectation *expected, uint64_t count,
                             struct frame_range *absent)
{
    bool found = false;
    *absent = (struct frame_range){UINT64_MAX, 0, 1};
    for (size_t i = 0; i < expected->frames.count; i++) {
        const struct frame_range *range = &expected->frames.ranges[i];
        const uint64_t length = range->last == UINT64_MAX ? 0 : range->last - range->first;
        const uint64_t last = range->first + length / range->step * range->step;
        if (last < count)
            continue;
        const uint64_t first =
            range->first >= count ? range->first : count + (last - count) % range->step;
        absent->first = first < absent->first ? first : absent->first;
        absent->last = last > absent->last ? last : absent->last;
        found = true;
    }
    return found;
}
