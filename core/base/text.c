#include "core/base/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { REPLACEMENT_CHARACTER = 0xFFFD };

static bool is_space(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static int lower(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

struct span span_of(const char *text)
{
    return (struct span){text, strlen(text)};
}

struct span span_trim(struct span span)
{
    while (span.size > 0 && is_space(span.data[0])) {
        span.data++;
        span.size--;
    }
    while (span.size > 0 && is_space(span.data[span.size - 1]))
        span.size--;
    return span;
}

bool span_cut(struct span *rest, char separator, struct span *head)
{
    const char *found = memchr(rest->data, separator, rest->size);
    *head = (struct span){rest->data, found ? (size_t)(found - rest->data) : rest->size};
    const size_t taken = head->size + (found ? 1 : 0);
    rest->data += taken;
    rest->size -= taken;
    return found != NULL;
}

size_t span_count(struct span span, char wanted)
{
    size_t count = 0;
    for (size_t i = 0; i < span.size; i++)
        count += span.data[i] == wanted;
    return count;
}

bool span_is(struct span span, const char *word)
{
    span = span_trim(span);
    if (span.size != strlen(word))
        return false;
    for (size_t i = 0; i < span.size; i++)
        if (lower(span.data[i]) != lower(word[i]))
            return false;
    return true;
}

struct span span_without_prefix(struct span span, const char *prefix)
{
    const size_t size = strlen(prefix);
    span = span_trim(span);
    if (span.size >= size && span_is((struct span){span.data, size}, prefix))
        return (struct span){span.data + size, span.size - size};
    return span;
}

bool span_to_uint(struct span span, uint32_t base, uint64_t max, uint64_t *value)
{
    static const char digits[] = "0123456789abcdef";
    span = span_trim(span);
    uint64_t sum = 0;
    for (size_t i = 0; i < span.size; i++) {
        const char *digit = memchr(digits, lower(span.data[i]), base);
        if (!digit || __builtin_mul_overflow(sum, base, &sum) ||
            __builtin_add_overflow(sum, (uint64_t)(digit - digits), &sum))
            return false;
    }
    if (span.size == 0 || sum > max)
        return false;
    *value = sum;
    return true;
}

bool span_to_double(struct span span, double *value)
{
    char copy[64];
    span = span_trim(span);
    if (span.size == 0 || span.size >= sizeof copy)
        return false;
    memcpy(copy, span.data, span.size);
    copy[span.size] = '\0';
    char *end = NULL;
    *value = strtod_l(copy, &end, text_c_locale());
    return end == copy + span.size && isfinite(*value);
}

locale_t text_c_locale(void)
{
    /* glibc and musl answer with a static object: this neither fails nor needs freeing. */
    return newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

size_t text_vformat(char *out, size_t size, const char *format, va_list arguments)
{
    const locale_t host = uselocale(text_c_locale());
    const int length = vsnprintf(out, size, format, arguments);
    uselocale(host);
    return length < 0 ? 0 : (size_t)length;
}

size_t text_format(char *out, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t length = text_vformat(out, size, format, arguments);
    va_end(arguments);
    return length;
}

bool text_ends_with(const char *text, const char *suffix)
{
    const size_t length = strlen(text);
    const size_t suffix_length = strlen(suffix);
    return length >= suffix_length && strcmp(text + length - suffix_length, suffix) == 0;
}

uint32_t text_next_character(const char **text)
{
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)*text;
    *text += 1;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4)
        return REPLACEMENT_CHARACTER;
    const uint32_t following = 1U + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t character = bytes[0] & (0x3FU >> following);
    for (uint32_t i = 1; i <= following; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return REPLACEMENT_CHARACTER;
        character = character << 6 | (bytes[i] & 0x3FU);
    }
    if (character < smallest[following] || character > 0x10FFFF || character >> 11 == 0x1B)
        return REPLACEMENT_CHARACTER;
    *text += following;
    return character;
}

size_t text_put_character(uint32_t character, char *out)
{
    static const uint32_t lead[] = {0, 0xC0, 0xE0, 0xF0};
    const uint32_t following =
        0U + (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    out[0] = (char)(lead[following] | character >> (6 * following));
    for (uint32_t i = 1; i <= following; i++)
        out[i] = (char)(0x80 | (character >> (6 * (following - i)) & 0x3F));
    return following + 1;
}

void text_make_printable(char *text)
{
    const char *next = text;
    while (*next) {
        const uint32_t c = text_next_character(&next);
        const bool control = c < 0x20 || (c >= 0x7F && c < 0xA0);
        const bool reorders = (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
        text +=
            text_put_character(control || reorders || c == REPLACEMENT_CHARACTER ? '?' : c, text);
    }
    *text = '\0';
}

uint32_t text_distance(const char *a, const char *b)
{
    uint32_t row[64];
    const size_t a_length = strnlen(a, COUNT_OF(row) - 1);
    const size_t b_length = strnlen(b, COUNT_OF(row) - 1);
    for (uint32_t j = 0; j < COUNT_OF(row); j++)
        row[j] = j;
    for (size_t i = 0; i < a_length; i++) {
        uint32_t diagonal = row[0]++;
        for (size_t j = 0; j < b_length; j++) {
            const uint32_t replaced = diagonal + (lower(a[i]) != lower(b[j]));
            const uint32_t inserted = 1 + (row[j] < row[j + 1] ? row[j] : row[j + 1]);
            diagonal = row[j + 1];
            row[j + 1] = replaced < inserted ? replaced : inserted;
        }
    }
    return row[b_length];
}
