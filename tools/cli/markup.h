/* Users' text inside XML or HTML. */
#ifndef HDRSINK_TOOLS_CLI_MARKUP_H
#define HDRSINK_TOOLS_CLI_MARKUP_H

#include "core/base/buffer.h"

/* Fit for content and for quoted attributes. What XML cannot hold becomes U+FFFD. */
void markup_append_text(struct buffer *buffer, const char *text);

#endif
