/* Output for people. Whatever a format's arguments hold is shown as text: control characters, line
 * ends among them, become '?'. Colour is for terminals only, and honours NO_COLOR. */
#ifndef HDRSINK_TOOLS_CLI_TERMINAL_H
#define HDRSINK_TOOLS_CLI_TERMINAL_H

#include <stdio.h>

#include "core/base/buffer.h"

enum style { STYLE_PLAIN, STYLE_BOLD, STYLE_DIM, STYLE_RED, STYLE_YELLOW, STYLE_GREEN, STYLE_BLUE };

/* Part of a line. */
void terminal_put(FILE *stream, enum style style, const char *format, ...) PRINTF_LIKE(3, 4);
/* Plain text, then the end of the line. */
void terminal_line(FILE *stream, const char *format, ...) PRINTF_LIKE(2, 3);
/* A line on standard error that the next one replaces; nothing unless that is a terminal. */
void terminal_progress(const char *format, ...) PRINTF_LIKE(1, 2);
void terminal_progress_clear(void);
bool terminal_shows_progress(void);

/* Writes a buffer's bytes, such as JSON, as they are, and empties it. False if it had failed. */
bool terminal_drain(FILE *stream, struct buffer *buffer);
/* "s" unless `count` is 1. */
const char *terminal_plural(uint64_t count);

#endif
