/* Values as short phrases for people. Each appends to a buffer. */
#ifndef HDRSINK_TOOLS_CLI_DESCRIBE_H
#define HDRSINK_TOOLS_CLI_DESCRIBE_H

#include "core/frame/image_description.h"

/* "P3", or the eight numbers where the primaries have no name. */
void describe_primaries(struct buffer *text, const struct primaries *primaries);
/* "P3, 0.001 to 1000 nits, MaxCLL 2000, MaxFALL 500"; "none" for NULL. */
void describe_metadata(struct buffer *text, const struct metadata *metadata);
/* "HDR10", or "gamma2.2 with P3, 1.0 at 600 nits" where no colour space means the same. */
void describe_image_description(struct buffer *text, const struct image_description *description);

#endif
