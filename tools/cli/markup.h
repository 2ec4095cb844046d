/* Users' text inside XML, HTML or a shell command. */
#ifndef HDRSINK_TOOLS_CLI_MARKUP_H
#define HDRSINK_TOOLS_CLI_MARKUP_H

#include "core/base/buffer.h"

/* Fit for content and for quoted attributes. What XML cannot hold becomes U+FFFD. */
void markup_append_text(struct buffer *buffer, const char *text);
/* One word for a shell, on one line, quoted if it needs to be. Control characters and bad UTF-8 are
 * spelt as in $'\012', which POSIX has had since 2024. */
void markup_append_shell_word(struct buffer *buffer, const char *word);

#endif
