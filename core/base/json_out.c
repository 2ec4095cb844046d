#include "core/base/json_out.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/text.h"

static bool needs_escape(uint32_t c)
{
    return c < 0x20 || (c >= 0x7F && c < 0xA0) || c == '<' || c == '>' || c == '&' ||
           (c >= 0x2028 && c <= 0x202E) || c == 0xFFFE || c == 0xFFFF;
}

static void put_string(struct buffer *buffer, const char *text)
{
    buffer_append_text(buffer, "\"");
    while (*text) {
        const uint32_t c = text_next_character(&text);
        char bytes[4];
        if (c == '"' || c == '\\')
            buffer_printf(buffer, "\\%c", (char)c);
        else if (needs_escape(c))
            buffer_printf(buffer, "\\u%04" PRIx32, c);
        else
            buffer_append(buffer, bytes, text_put_character(c, bytes));
    }
    buffer_append_text(buffer, "\"");
}

static void begin_value(struct json_out *out, const char *key)
{
    const bool spaced = out->indented_levels > 0;
    if (out->has_members)
        buffer_append_text(out->buffer, ",");
    if (out->depth > 0 && out->depth <= out->indented_levels)
        buffer_printf(out->buffer, "\n%*s", (int)(2 * out->depth), "");
    else if (out->has_members && spaced)
        buffer_append_text(out->buffer, " ");
    if (key) {
        put_string(out->buffer, key);
        buffer_append_text(out->buffer, spaced ? ": " : ":");
    }
    out->has_members = true;
}

static void put_literal(struct json_out *out, const char *key, const char *literal)
{
    begin_value(out, key);
    buffer_append_text(out->buffer, literal);
}

static void open_level(struct json_out *out, const char *key, bool is_array)
{
    put_literal(out, key, is_array ? "[" : "{");
    out->array_levels = out->array_levels << 1 | is_array;
    out->depth++;
    out->has_members = false;
}

void json_out_object(struct json_out *out, const char *key)
{
    open_level(out, key, false);
}

void json_out_array(struct json_out *out, const char *key)
{
    open_level(out, key, true);
}

void json_out_close(struct json_out *out)
{
    if (out->has_members && out->depth <= out->indented_levels)
        buffer_printf(out->buffer, "\n%*s", (int)(2 * (out->depth - 1)), "");
    buffer_append_text(out->buffer, out->array_levels & 1 ? "]" : "}");
    out->array_levels >>= 1;
    out->depth--;
    out->has_members = true;
}

void json_out_null(struct json_out *out, const char *key)
{
    put_literal(out, key, "null");
}

void json_out_bool(struct json_out *out, const char *key, bool value)
{
    put_literal(out, key, value ? "true" : "false");
}

void json_out_uint(struct json_out *out, const char *key, uint64_t value)
{
    begin_value(out, key);
    buffer_printf(out->buffer, "%" PRIu64, value);
}

void json_out_float(struct json_out *out, const char *key, float value)
{
    char text[32];
    if (isnan(value)) {
        json_out_string(out, key, "nan");
    } else if (isinf(value)) {
        json_out_string(out, key, value > 0 ? "inf" : "-inf");
    } else if (value == truncf(value) && fabsf(value) < 1e15F) {
        /* "-0" would read back as the integer 0. */
        text_format(text, sizeof text, value == 0 && signbit(value) ? "%.1f" : "%.0f",
                    (double)value);
        put_literal(out, key, text);
    } else {
        for (int digits = 6; digits <= 9; digits++) {
            text_format(text, sizeof text, "%.*g", digits, (double)value);
            if ((float)strtod_l(text, NULL, text_c_locale()) == value)
                break;
        }
        put_literal(out, key, text);
    }
}

void json_out_pair(struct json_out *out, const char *key, float first, float second)
{
    const uint32_t levels = out->indented_levels;
    json_out_array(out, key);
    out->indented_levels = levels < out->depth ? levels : out->depth - 1;
    json_out_float(out, NULL, first);
    json_out_float(out, NULL, second);
    json_out_close(out);
    out->indented_levels = levels;
}

void json_out_string(struct json_out *out, const char *key, const char *value)
{
    if (!value) {
        json_out_null(out, key);
        return;
    }
    begin_value(out, key);
    put_string(out->buffer, value);
}

void json_out_hex(struct json_out *out, const char *key, const uint8_t *data, size_t size)
{
    static const char digits[] = "0123456789abcdef";
    if (!data) {
        json_out_null(out, key);
        return;
    }
    put_literal(out, key, "\"");
    for (size_t i = 0; i < size; i++) {
        const char pair[] = {digits[data[i] >> 4], digits[data[i] & 15]};
        buffer_append(out->buffer, pair, sizeof pair);
    }
    buffer_append_text(out->buffer, "\"");
}
