/* Goldens may hold the captures of several tests, one within another's folder. Names are those of
 * a listing, and `actual` is the folder that the goldens are compared with. */
#ifndef HDRSINK_TOOLS_GOLDENS_NESTING_H
#define HDRSINK_TOOLS_GOLDENS_NESTING_H

#include "tools/goldens/listing.h"

/* Whether a listed frame has a name such as "000012.png". */
bool nesting_is_numbered(const char *name, const char *extension);
/* Whether its own folder has a name such as "surface0". */
bool nesting_is_in_surface(const char *name);
/* Whether `name` is in a subfolder of the goldens that holds a capture which `actual` lacks. */
bool nesting_is_foreign(const char *actual, const char *name, const char *extension);
/* Whether the frames are those of one run: there are some, and all are in surfaceN. */
bool nesting_is_one_capture(const struct name_list *frames);

#endif
