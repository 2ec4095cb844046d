/* ICC profiles, which we name but do not apply. */
#ifndef HDRSINK_ENCODERS_ICC_PROFILE_H
#define HDRSINK_ENCODERS_ICC_PROFILE_H

#include "core/cursor.h"

enum { ICC_PROFILE_LIMIT = 16 << 20 };

/* Writes the profile's description as printable text, or `fallback` where it has none. */
void icc_profile_name(struct cursor profile, const char *fallback, char *name, size_t size);

#endif
