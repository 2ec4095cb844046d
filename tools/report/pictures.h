/* A frame's pixels as a script that the page loads when the frame is shown. Over file:// a page may
 * not read the pixels of an image file, and a browser would cut them to 8 bits. */
#ifndef HDRSINK_TOOLS_REPORT_PICTURES_H
#define HDRSINK_TOOLS_REPORT_PICTURES_H

#include "tools/goldens/comparison.h"

/* Appends the script for each decoded side and for Delta E, while the comparison has its pixels.
 * page/pictures.js reads it. Safe on any thread. */
void pictures_write(const struct comparison *comparison, struct tables *tables,
                    struct buffer *script);

#endif
