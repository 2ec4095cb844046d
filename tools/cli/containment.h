/* Whether one path lies within another, wherever links lead. */
#ifndef HDRSINK_TOOLS_CLI_CONTAINMENT_H
#define HDRSINK_TOOLS_CLI_CONTAINMENT_H

#include <stdbool.h>

/* Whether `path` is the existing `folder`, or is or would be created within it. */
bool containment_holds(const char *folder, const char *path);

#endif
