#include "tools/cli/terminal.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/text.h"

#define CLEAR_LINE "\r\033[K"

static bool progress_shown;

static bool is_capable_terminal(FILE *stream)
{
    const char *term = getenv("TERM");
    return isatty(fileno(stream)) && !(term && strcmp(term, "dumb") == 0);
}

static void put(FILE *stream, enum style style, const char *format, va_list arguments)
    PRINTF_LIKE(3, 0);

static void put(FILE *stream, enum style style, const char *format, va_list arguments)
{
    static const char *const codes[] = {"", "1", "2", "1;31", "1;33", "1;32", "1;34"};
    const char *no_color = getenv("NO_COLOR");
    char *text = NULL;
    if (vasprintf(&text, format, arguments) < 0)
        return;
    text_make_printable(text);
    if (style != STYLE_PLAIN && !(no_color && no_color[0]) && is_capable_terminal(stream))
        fprintf(stream, "\033[%sm%s\033[0m", codes[style], text);
    else
        fputs(text, stream);
    free(text);
}

void terminal_put(FILE *stream, enum style style, const char *format, ...)
{
    terminal_progress_clear();
    va_list arguments;
    va_start(arguments, format);
    put(stream, style, format, arguments);
    va_end(arguments);
}

void terminal_line(FILE *stream, const char *format, ...)
{
    terminal_progress_clear();
    va_list arguments;
    va_start(arguments, format);
    put(stream, STYLE_PLAIN, format, arguments);
    va_end(arguments);
    fputc('\n', stream);
}

bool terminal_shows_progress(void)
{
    return is_capable_terminal(stderr);
}

void terminal_progress(const char *format, ...)
{
    if (!terminal_shows_progress())
        return;
    fputs(CLEAR_LINE, stderr);
    va_list arguments;
    va_start(arguments, format);
    put(stderr, STYLE_DIM, format, arguments);
    va_end(arguments);
    /* Whatever else writes to the terminal starts at the margin. */
    fputc('\r', stderr);
    progress_shown = true;
}

void terminal_progress_clear(void)
{
    if (progress_shown)
        fputs(CLEAR_LINE, stderr);
    progress_shown = false;
}

bool terminal_drain(FILE *stream, struct buffer *buffer)
{
    if (buffer->failed)
        return false;
    if (buffer->size > 0)
        fwrite(buffer->data, 1, buffer->size, stream);
    buffer_clear(buffer);
    return true;
}

const char *terminal_plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}
