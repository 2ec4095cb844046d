/* A display from a name or a file. */
#include <stdlib.h>
#include <string.h>

#include "core/base/choice.h"
#include "core/base/file.h"
#include "core/base/log.h"
#include "core/base/text_reader.h"
#include "core/display/display.h"
#include "core/display/edid.h"

static bool decode_profile(const struct buffer *contents, struct display *display,
                           struct error *error)
{
    json_t *profile = json_in_decode(contents->data, contents->size, error);
    const bool ok = profile && display_check_json_keys(profile, error) &&
                    display_read_json(profile, display, error);
    json_decref(profile);
    return ok;
}

static bool decode_text(const struct buffer *contents, const char *path, struct span text,
                        struct display *display, struct error *error)
{
    struct buffer bytes = {0};
    const struct edid_hex found = edid_from_hex(text, &bytes);
    bool ok = false;
    if (bytes.failed)
        error_no_memory(error);
    else if (found.count > 0)
        ok = edid_read(bytes.data, bytes.size, path, display, error) ||
             error_context(error, "lines %zu to %zu", found.first_line, found.last_line);
    else if (span_count(text, '{') > 0 && !memchr(text.data, '\0', text.size))
        ok = decode_profile(contents, display, error);
    else
        error_set(error, "neither a JSON profile nor an EDID, which starts with "
                         "00 ff ff ff ff ff ff 00 in binary or in hex");
    if (ok && found.differ)
        log_warn_once("%s holds %zu EDIDs; using the first, at line %zu", path, found.count,
                      found.first_line);
    buffer_finish(&bytes);
    return ok;
}

static void name_after_file(struct display *display, const char *path)
{
    const char *name = path_name(path);
    const char *dot = strrchr(name, '.');
    const struct span stem = {name, dot && dot > name ? (size_t)(dot - name) : strlen(name)};
    text_format(display->name, sizeof display->name, "%.*s", SPAN_ARGS(stem));
    text_make_printable(display->name);
}

bool display_decode(const struct buffer *contents, const char *path, struct display *display,
                    struct error *error)
{
    struct buffer text = {0};
    bool ok = false;
    if (contents->size == 0)
        error_set(error, "the file is empty");
    else if (edid_has_header(contents->data, contents->size))
        ok = edid_read(contents->data, contents->size, path, display, error);
    else if (text_decode(contents->data, contents->size, &text, error))
        ok = decode_text(contents, path, (struct span){buffer_text(&text), text.size}, display,
                         error);
    buffer_finish(&text);
    if (ok && !display->name[0])
        name_after_file(display, path);
    return ok || error_context(error, "%s", path);
}

static bool refuse_name(const char *path, struct error *error)
{
    struct buffer names = {0};
    for (size_t i = 0; display_builtin_names[i]; i++)
        buffer_printf(&names, "%s, ", display_builtin_names[i]);
    error_set(error, "expected %sor the file of a JSON profile or an EDID; cannot find %s",
              buffer_text(&names), path);
    buffer_finish(&names);
    return false;
}

static bool load_file(const char *path, struct display *display, struct error *error)
{
    struct buffer contents = {0};
    const bool ok = file_read(path, JSON_FILE_LIMIT, &contents, error) &&
                    display_decode(&contents, path, display, error);
    buffer_finish(&contents);
    return ok;
}

bool display_load(struct span name, const char *base, struct display *display, struct error *error)
{
    uint32_t index = 0;
    if (span_to_choice(name, display_builtin_names, &index, error)) {
        display_builtin(index, display);
        return true;
    }
    char *typed = strndup(name.data, name.size);
    char *path = typed ? path_absolute(base, typed) : NULL;
    bool ok = false;
    if (!path)
        error_no_memory(error);
    else if (name.size == 0 || !file_exists(path))
        refuse_name(path, error);
    else
        ok = load_file(path, display, error);
    free(typed);
    free(path);
    return ok;
}
