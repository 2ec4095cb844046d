/* Reads text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, with LF, CRLF
 * or CR line ends. Yields UTF-8, in memory that is bounded by the longest line. */
#ifndef HDRSINK_CORE_BASE_TEXT_READER_H
#define HDRSINK_CORE_BASE_TEXT_READER_H

#include <stdio.h>

#include "core/base/buffer.h"

enum text_encoding { TEXT_UTF8, TEXT_UTF16_LE, TEXT_UTF16_BE };

struct text_reader {
    FILE *file; /* borrowed */
    enum text_encoding encoding;
    uint8_t ahead[3]; /* read while finding the encoding */
    size_t ahead_next, ahead_count;
    bool after_return;
    uint64_t line_number; /* of the line last read, from 1 */
    bool line_ended;      /* false if the file stopped within that line */
};

enum text_read { TEXT_READ_LINE, TEXT_READ_END, TEXT_READ_FAILED };

void text_reader_init(struct text_reader *reader, FILE *file);
/* Replaces `line` with the next line, without its end. Fails on one of more than `limit` bytes. */
enum text_read text_reader_line(struct text_reader *reader, size_t limit, struct buffer *line,
                                struct error *error);
/* Appends all of `data` to `text`, with LF line ends. */
bool text_decode(const void *data, size_t size, struct buffer *text, struct error *error);

#endif
