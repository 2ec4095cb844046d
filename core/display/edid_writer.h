/* A display as an EDID, which is how window systems tell of a monitor. */
#ifndef HDRSINK_CORE_DISPLAY_EDID_WRITER_H
#define HDRSINK_CORE_DISPLAY_EDID_WRITER_H

#include "core/base/buffer.h"
#include "core/display/display.h"

/* Appends the EDID that the display was read from, or else one that comes as near as EDID can. */
void edid_write(struct buffer *out, const struct display *display);

#endif
