/* What the code points of ITU-T H.273 mean. */
#ifndef HDRSINK_TOOLS_IMAGE_CICP_H
#define HDRSINK_TOOLS_IMAGE_CICP_H

#include "core/frame/frame.h"

enum { CICP_MATRIX_IDENTITY = 0, CICP_UNSPECIFIED = 2 };

/* From the primaries and the transfer. The error names a code that is not supported. */
bool cicp_meaning(struct cicp cicp, double sdr_white, struct signal_meaning *meaning,
                  struct error *error);
/* Each is NULL for a code that is not supported. */
const char *cicp_primaries_name(uint32_t code);
const char *cicp_transfer_name(uint32_t code);
const char *cicp_matrix_name(uint32_t code);

#endif
