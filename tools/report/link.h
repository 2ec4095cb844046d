/* Relative links, which hold when a report and its frames are moved together. */
#ifndef HDRSINK_TOOLS_REPORT_LINK_H
#define HDRSINK_TOOLS_REPORT_LINK_H

#include "core/base/buffer.h"

/* Appends the URL of the file `path` as seen from `folder`. False if either does not exist. */
bool link_append(struct buffer *url, const char *folder, const char *path);

#endif
