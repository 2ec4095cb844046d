/* ICC profiles, which we name and take a label from, but whose curves we do not apply. */
#ifndef HDRSINK_TOOLS_IMAGE_ICC_PROFILE_H
#define HDRSINK_TOOLS_IMAGE_ICC_PROFILE_H

#include "core/base/cursor.h"
#include "core/color/color_space.h"

enum { ICC_PROFILE_LIMIT = 16 << 20 };

/* Writes the profile's description as printable text, or `fallback` where it has none. */
void icc_profile_name(struct cursor profile, const char *fallback, char *name, size_t size);
/* The code points of its cicp tag, or else of a well-known PQ profile that has its description or
 * `label`. False if there are none. */
bool icc_profile_cicp(struct cursor profile, const char *label, struct cicp *cicp);

#endif
