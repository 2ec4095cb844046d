#include "tools/cli/containment.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/file.h"

/* The real path of `path`, or of the nearest folder above it that exists. */
static char *resolve_nearest(const char *path)
{
    char *resolved = realpath(path, NULL);
    char *above = strdup(path);
    while (!resolved && above && strcmp(above, ".") != 0 && strcmp(above, "/") != 0) {
        char *parent = path_parent(above);
        free(above);
        above = parent;
        resolved = above ? realpath(above, NULL) : NULL;
    }
    free(above);
    return resolved;
}

bool containment_holds(const char *folder, const char *path)
{
    char *outer = realpath(folder, NULL);
    char *inner = resolve_nearest(path);
    const size_t length = outer && strcmp(outer, "/") != 0 ? strlen(outer) : 0;
    const bool holds = outer && inner && strncmp(inner, outer, length) == 0 &&
                       (inner[length] == '\0' || inner[length] == '/');
    free(outer);
    free(inner);
    return holds;
}
