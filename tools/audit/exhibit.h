/* A judged pair as HTML that needs no other file: both pictures, the offending pixels, and the plot
 * of HDR against SDR light. */
#ifndef HDRSINK_TOOLS_AUDIT_EXHIBIT_H
#define HDRSINK_TOOLS_AUDIT_EXHIBIT_H

#include "tools/audit/pictures.h"

/* `aspect` is the one whose offenders are shown, or ASPECT_COUNT for none. */
void exhibit_append(struct buffer *html, const struct judged_pair *judged, const struct shot *shot,
                    enum aspect aspect);

#endif
