#include "core/base/json_in.h"

#include <math.h>
#include <string.h>

#include "core/base/file.h"
#include "core/base/text.h"
#include "core/base/text_reader.h"

json_t *json_in_parse(const void *text, size_t size, struct error *error)
{
    json_error_t fault;
    const locale_t host = uselocale(text_c_locale());
    json_t *root = json_loadb(text ? text : "", size, JSON_DECODE_INT_AS_REAL, &fault);
    uselocale(host);
    if (!root)
        error_set(error, "line %d, column %d: not valid JSON: %s", fault.line, fault.column,
                  fault.text);
    return root;
}

/* Text that is not UTF-8 comes from an editor that saves in a Western code page. */
static void latin1_to_utf8(struct buffer *text)
{
    struct buffer utf8 = {0};
    const char *next = buffer_text(text);
    for (const char *end = text->failed ? next : next + text->size; next < end;) {
        const char *start = next;
        const uint32_t c = text_next_character(&next);
        char bytes[4];
        buffer_append(&utf8, bytes,
                      text_put_character(next == start + 1 ? (uint8_t)*start : c, bytes));
    }
    utf8.failed |= text->failed;
    buffer_finish(text);
    *text = utf8;
}

json_t *json_in_decode(const void *data, size_t size, struct error *error)
{
    struct buffer text = {0};
    json_t *root = NULL;
    if (text_decode(data, size, &text, error)) {
        latin1_to_utf8(&text);
        if (text.failed)
            error_no_memory(error);
        else
            root = json_in_parse(text.data, text.size, error);
    }
    buffer_finish(&text);
    return root;
}

json_t *json_in_file(const char *path, struct error *error)
{
    struct buffer contents = {0};
    json_t *root = NULL;
    if (file_read(path, JSON_FILE_LIMIT, &contents, error)) {
        root = json_in_decode(contents.data, contents.size, error);
        if (!root)
            error_context(error, "%s", path);
    }
    buffer_finish(&contents);
    return root;
}

bool json_in_float(const json_t *value, float *out)
{
    const struct span word = span_of(json_is_string(value) ? json_string_value(value) : "");
    if (json_is_number(value))
        *out = (float)json_number_value(value);
    else if (span_is(word, "nan"))
        *out = NAN;
    else if (span_is(word, "inf"))
        *out = INFINITY;
    else if (span_is(word, "-inf"))
        *out = -INFINITY;
    else
        return false;
    return true;
}

bool json_in_uint(const json_t *value, uint64_t *out)
{
    const double number = json_number_value(value);
    if (!json_is_number(value) || number < 0 || number > 0x1p53 || number != floor(number))
        return false;
    *out = (uint64_t)number;
    return true;
}

static bool is_listed(const char *key, const char *const *keys, struct error *error)
{
    const char *nearest = keys[0];
    for (; *keys; keys++) {
        if (strcmp(*keys, key) == 0)
            return true;
        if (text_distance(*keys, key) < text_distance(nearest, key))
            nearest = *keys;
    }
    return error_set(error, "unknown key \"%.100s\"; the nearest is \"%s\"", key, nearest);
}

bool json_in_only_keys(const json_t *object, const char *const *keys, struct error *error)
{
    /* Jansson's iterators change nothing, but take no const. */
    json_t *members = (json_t *)(uintptr_t)object;
    for (void *at = json_object_iter(members); at; at = json_object_iter_next(members, at))
        if (!is_listed(json_object_iter_key(at), keys, error))
            return false;
    return true;
}

#ifdef HDRSINK_STATIC_JANSSON
/* The linker points Jansson's one use of stdin here; cmake/Dependencies.cmake says why. */
extern FILE *const jansson_stdin __asm__("__wrap_stdin");
FILE *const jansson_stdin = NULL;
#endif
