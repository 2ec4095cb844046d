#include "core/base/text_reader.h"

#include <string.h>

#include "core/base/text.h"

void text_reader_init(struct text_reader *reader, FILE *file)
{
    *reader = (struct text_reader){.file = file};
    const uint8_t *start = reader->ahead;
    reader->ahead_count = fread(reader->ahead, 1, sizeof reader->ahead, file);
    if (reader->ahead_count < 2)
        return;
    if (memcmp(start, "\xEF\xBB\xBF", 3) == 0) {
        reader->ahead_next = 3;
    } else if (memcmp(start, "\xFF\xFE", 2) == 0 || memcmp(start, "\xFE\xFF", 2) == 0) {
        reader->encoding = start[0] == 0xFF ? TEXT_UTF16_LE : TEXT_UTF16_BE;
        reader->ahead_next = 2;
    } else if ((start[0] == 0) != (start[1] == 0)) {
        reader->encoding = start[1] == 0 ? TEXT_UTF16_LE : TEXT_UTF16_BE;
    }
}

static int32_t next_byte(struct text_reader *reader)
{
    if (reader->ahead_next < reader->ahead_count)
        return reader->ahead[reader->ahead_next++];
    return getc_unlocked(reader->file);
}

static int32_t next_utf16_unit(struct text_reader *reader)
{
    const int32_t first = next_byte(reader);
    const int32_t second = next_byte(reader);
    if (first == EOF || second == EOF)
        return EOF;
    return reader->encoding == TEXT_UTF16_LE ? second << 8 | first : first << 8 | second;
}

/* A byte of UTF-8, or a whole character of UTF-16. */
static int32_t next(struct text_reader *reader)
{
    if (reader->encoding == TEXT_UTF8)
        return next_byte(reader);
    const int32_t unit = next_utf16_unit(reader);
    if (unit < 0xD800 || unit > 0xDBFF)
        return unit;
    const int32_t low = next_utf16_unit(reader);
    return low >= 0xDC00 && low <= 0xDFFF ? 0x10000 + ((unit - 0xD800) << 10) + low - 0xDC00
                                          : 0xFFFD;
}

enum text_read text_reader_line(struct text_reader *reader, size_t limit, struct buffer *line,
                                struct error *error)
{
    buffer_clear(line);
    reader->line_number++;
    int32_t c = next(reader);
    if (c == '\n' && reader->after_return)
        c = next(reader);
    for (; c != EOF && c != '\n' && c != '\r'; c = next(reader)) {
        if (line->size >= limit) {
            error_set(error, "a line is longer than the limit of %zu bytes", limit);
            return TEXT_READ_FAILED;
        }
        if (line->size + 4 > line->capacity && !buffer_reserve(line, 4)) {
            error_no_memory(error);
            return TEXT_READ_FAILED;
        }
        if (reader->encoding == TEXT_UTF8)
            line->data[line->size++] = (uint8_t)c;
        else
            line->size += text_put_character((uint32_t)c, (char *)line->data + line->size);
    }
    reader->after_return = c == '\r';
    reader->line_ended = c != EOF;
    if (ferror(reader->file)) {
        error_from_errno(error, "cannot read");
        return TEXT_READ_FAILED;
    }
    return c == EOF && line->size == 0 ? TEXT_READ_END : TEXT_READ_LINE;
}

bool text_decode(const void *data, size_t size, struct buffer *text, struct error *error)
{
    if (size == 0)
        return true;
    FILE *file = fmemopen((void *)(uintptr_t)data, size, "r");
    if (!file)
        return error_no_memory(error);
    struct text_reader reader;
    text_reader_init(&reader, file);
    struct buffer line = {0};
    enum text_read status;
    while ((status = text_reader_line(&reader, SIZE_MAX, &line, error)) == TEXT_READ_LINE) {
        buffer_append(text, line.data, line.size);
        buffer_append_text(text, reader.line_ended ? "\n" : "");
    }
    buffer_finish(&line);
    fclose(file);
    return status == TEXT_READ_END && (!text->failed || error_no_memory(error));
}
