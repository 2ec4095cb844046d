#include "tools/report/link.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static void append_escaped(struct buffer *url, const char *path)
{
    for (; *path; path++) {
        const char c = *path;
        if ((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || strchr("0123456789/-._", c))
            buffer_append(url, path, 1);
        else
            buffer_printf(url, "%%%02X", (unsigned char)c);
    }
}

bool link_append(struct buffer *url, const char *folder, const char *path)
{
    char from[PATH_MAX + 1];
    char to[PATH_MAX];
    if (!realpath(folder, from) || !realpath(path, to))
        return false;
    if (from[1] != '\0')
        memcpy(from + strlen(from), "/", 2);
    size_t shared = 0;
    for (size_t i = 0; from[i] && from[i] == to[i]; i++)
        if (from[i] == '/')
            shared = i + 1;
    for (const char *rest = from + shared; *rest; rest++)
        if (*rest == '/')
            buffer_append_text(url, "../");
    append_escaped(url, to + shared);
    return true;
}
