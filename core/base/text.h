/* Text handling that ignores the host's locale. Safe on any thread. */
#ifndef HDRSINK_CORE_BASE_TEXT_H
#define HDRSINK_CORE_BASE_TEXT_H

#include <locale.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* A piece of a string that someone else owns; not terminated. Print it with SPAN_ARGS and %.*s. */
struct span {
    const char *data;
    size_t size;
};
#define SPAN_ARGS(span) (int)((span).size < 200 ? (span).size : 200), (span).data

struct span span_of(const char *text);
struct span span_trim(struct span span);
/* Moves what precedes `separator` to `head` and leaves what follows in `rest`. Without a
 * separator it moves everything and returns false. */
bool span_cut(struct span *rest, char separator, struct span *head);
size_t span_count(struct span span, char wanted);
/* Compares without regard to ASCII letter case or surrounding spaces. */
bool span_is(struct span span, const char *word);
/* Trims `span`, and takes `prefix` off it where it starts so in any letter case. */
struct span span_without_prefix(struct span span, const char *prefix);
/* Each takes the whole span but for surrounding spaces. Doubles must be finite. */
bool span_to_uint(struct span span, uint32_t base, uint64_t max, uint64_t *value);
bool span_to_double(struct span span, double *value);

locale_t text_c_locale(void);
/* snprintf in the C locale. Returns the length that the whole text needs. */
size_t text_format(char *out, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
size_t text_vformat(char *out, size_t size, const char *format, va_list arguments)
    PRINTF_LIKE(3, 0);
bool text_ends_with(const char *text, const char *suffix);
/* Reads one UTF-8 character and moves `*text` past it. A bad byte reads as U+FFFD. */
uint32_t text_next_character(const char **text);
/* Writes at most four bytes and returns their number. */
size_t text_put_character(uint32_t character, char *out);
/* Replaces control characters and bad UTF-8 with '?', so that a terminal only displays them. */
void text_make_printable(char *text);
/* The edits that turn one into the other, ignoring case; only the first 63 bytes count. */
uint32_t text_distance(const char *a, const char *b);

#endif
