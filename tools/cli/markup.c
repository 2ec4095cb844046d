#include "tools/cli/markup.h"

#include <inttypes.h>
#include <string.h>

#include "core/base/text.h"

void markup_append_text(struct buffer *buffer, const char *text)
{
    while (*text) {
        const uint32_t c = text_next_character(&text);
        const bool forbidden = c < 0x20 || (c >= 0x7F && c < 0xA0) || c == 0xFFFE || c == 0xFFFF;
        char bytes[4];
        if (c < 0x80 && strchr("<>&\"'\t\n\r", (int)c))
            buffer_printf(buffer, "&#%" PRIu32 ";", c);
        else
            buffer_append(buffer, bytes, text_put_character(forbidden ? 0xFFFD : c, bytes));
    }
}

void markup_append_shell_word(struct buffer *buffer, const char *word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=%@:,./";
    if (word[0] && word[0] != '=' && word[strspn(word, plain)] == '\0') {
        buffer_append_text(buffer, word);
        return;
    }
    buffer_append_text(buffer, "'");
    while (*word) {
        const char *start = word;
        const uint32_t c = text_next_character(&word);
        if (c == '\'')
            buffer_append_text(buffer, "'\\''");
        else if (c >= 0x20 && (c < 0x7F || c >= 0xA0) && c != 0xFFFD)
            buffer_append(buffer, start, (size_t)(word - start));
        else
            for (; start < word; start++)
                buffer_printf(buffer, "'$'\\%03o''", (uint8_t)*start);
    }
    buffer_append_text(buffer, "'");
}
