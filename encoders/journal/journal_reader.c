#include "encoders/journal/journal_reader.h"

#include <inttypes.h>
#include <string.h>

#include "core/frame/code_survey.h"

bool journal_reader_open(struct journal_reader *reader, const char *path, struct error *error)
{
    *reader = (struct journal_reader){.path = path};
    FILE *file = fopen(path, "re");
    if (!file)
        return error_from_errno(error, "%s", path);
    text_reader_init(&reader->text, file);
    return true;
}

static void forget_entry(struct journal_reader *reader)
{
    hdr_state_finish(&reader->entry.hdr);
    json_decref(reader->json);
    reader->json = NULL;
    reader->entry = (struct journal_entry){0};
}

void journal_reader_close(struct journal_reader *reader)
{
    forget_entry(reader);
    buffer_finish(&reader->line);
    if (reader->text.file)
        fclose(reader->text.file);
    reader->text.file = NULL;
}

const char *journal_entry_text(const struct journal_entry *entry, const char *key)
{
    const char *text = json_string_value(json_object_get(entry->json, key));
    return text ? text : "";
}

static bool read_number(const struct journal_entry *entry, const char *key, uint64_t *number,
                        struct error *error)
{
    return json_in_uint(json_object_get(entry->json, key), number) ||
           error_set(error, "\"%s\": expected a whole number", key);
}

static bool read_surface(const struct journal_entry *entry, struct error *error)
{
    uint64_t version = 0;
    return read_number(entry, "version", &version, error) &&
           (version <= JOURNAL_VERSION ||
            error_set(error, "journal version %" PRIu64 " needs a newer hdrsink", version));
}

static bool read_swapchain(struct journal_entry *entry, struct error *error)
{
    uint64_t width = 0;
    uint64_t height = 0;
    if (!read_number(entry, "width", &width, error) ||
        !read_number(entry, "height", &height, error))
        return false;
    if (width > UINT32_MAX || height > UINT32_MAX)
        return error_set(error, "\"width\" or \"height\" is too large");
    entry->extent = (struct extent){(uint32_t)width, (uint32_t)height};
    entry->format_known =
        pixel_format_from_name(journal_entry_text(entry, "format"), &entry->format.format) &&
        color_space_from_name(journal_entry_text(entry, "color_space"), &entry->format.color_space);
    return true;
}

static bool read_frame(struct journal_entry *entry, struct error *error)
{
    const json_t *file = json_object_get(entry->json, "file");
    const json_t *measured = json_object_get(entry->json, "measured");
    entry->file = json_string_value(file);
    if (entry->file ? !entry->file[0] || strchr(entry->file, '/') : file && !json_is_null(file))
        return error_set(error, "\"file\": expected a name within the folder, or null");
    entry->has_measured = measured && !json_is_null(measured);
    if (entry->has_measured && !measured_read_json(measured, &entry->measured))
        return error_set(error,
                         "\"measured\": expected \"max_nits\" and \"average_nits\", or null");
    entry->measured.codes = code_survey_read_json(entry->json);
    return read_number(entry, "frame", &entry->place.frame, error) &&
           hdr_state_read_json(entry->json, &entry->hdr, error);
}

enum line_kind { LINE_ENTRY, LINE_SKIPPED, LINE_FAULTY };

static enum line_kind read_entry(struct journal_entry *entry, struct error *error)
{
    const char *name = journal_entry_text(entry, "event");
    if (!name[0]) {
        error_set(error, "expected an object with an \"event\"");
        return LINE_FAULTY;
    }
    while (journal_event_names[entry->event] &&
           strcmp(name, journal_event_names[entry->event]) != 0)
        entry->event++;
    if (!journal_event_names[entry->event])
        return LINE_SKIPPED;
    json_in_uint(json_object_get(entry->json, "frame"), &entry->place.frame);
    json_in_uint(json_object_get(entry->json, "swapchain"), &entry->place.swapchain);
    bool ok = true;
    if (entry->event == JOURNAL_SURFACE)
        ok = read_surface(entry, error);
    else if (entry->event == JOURNAL_SWAPCHAIN)
        ok = read_swapchain(entry, error);
    else if (entry->event == JOURNAL_FRAME)
        ok = read_frame(entry, error);
    return ok ? LINE_ENTRY : LINE_FAULTY;
}

static enum line_kind parse_line(struct journal_reader *reader, struct error *error)
{
    const struct span line = span_trim((struct span){(char *)reader->line.data, reader->line.size});
    if (line.size == 0)
        return LINE_SKIPPED;
    reader->json = json_in_parse(line.data, line.size, error);
    if (!reader->json && !reader->text.line_ended)
        return LINE_SKIPPED;
    if (!reader->json) {
        /* Its own line number is always 1. */
        const struct error fault = *error;
        const struct span cause = span_without_prefix(span_of(fault.text), "line 1,");
        error_set(error, "%.*s", SPAN_ARGS(span_trim(cause)));
        return LINE_FAULTY;
    }
    reader->entry.json = reader->json;
    return read_entry(&reader->entry, error);
}

const struct journal_entry *journal_reader_next(struct journal_reader *reader, struct error *error)
{
    enum line_kind kind = LINE_SKIPPED;
    while (kind == LINE_SKIPPED) {
        forget_entry(reader);
        const enum text_read status =
            text_reader_line(&reader->text, JOURNAL_LINE_LIMIT, &reader->line, error);
        if (status == TEXT_READ_END)
            return NULL;
        kind = status == TEXT_READ_LINE ? parse_line(reader, error) : LINE_FAULTY;
    }
    if (kind == LINE_ENTRY)
        return &reader->entry;
    reader->failed = true;
    error_context(error, "%s: line %" PRIu64, reader->path, reader->text.line_number);
    return NULL;
}
