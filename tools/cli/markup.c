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
